/* All the scores of an image against its reference. */
#include <math.h>

#include "core/context.h"
#include "core/match.h"
#include "metrics/metrics.h"

static double default_peak(mdn_range range)
{
    if (range.max > range.min)
        return (double)range.max - range.min;
    return range.max != 0 ? fabsf(range.max) : 1;
}

mdn_status mdn_compare(mdn_context *context, const mdn_volume *reference, const mdn_volume *image,
                       const mdn_volume *mask, double peak, mdn_scores *scores)
{
    if (!isfinite(peak) || peak < 0)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "the peak must be positive, not %g", peak);
    MDN_TRY(mdn_mse(context, reference, image, mask, &scores->mse));
    if (!mdn_same_place(reference, image))
        mdn_notify(context, "comparing voxel by voxel, though the positions differ: %s and %s",
                   mdn_grid_of(reference).text, mdn_grid_of(image).text);
    mdn_range range;
    MDN_TRY(mdn_volume_range(context, reference, &range));
    scores->peak = peak > 0 ? peak : default_peak(range);
    scores->psnr =
        scores->mse > 0 ? 10 * log10(scores->peak * scores->peak / scores->mse) : INFINITY;
    MDN_TRY(mdn_mssim(context, reference, image, mask, scores->peak, range.min, &scores->mssim));
    if (!isfinite(scores->mssim))
        return MDN_FAIL(context, MDN_BAD_INPUT, "MSSIM overflows: the values dwarf the peak of %g",
                        scores->peak);
    return MDN_OK;
}
