/* Drives the tuned bilateral kernel. */
#include "cpu/bilateral.h"
#include "methods/bilateral/bilateral.h"

static const mdn_shape LARGEST_TILE = {256, 32, 32};

/* Beyond this many sigma_d, all taps together hold under 1e-8 of the spatial weight. */
static const double NEGLIGIBLE_FROM = 6;

mdn_status mdn_bilateral_cpu(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                             const mdn_kernels *kernels)
{
    const double sigma_d = settings->values[MDN_BILATERAL_SIGMA_D];
    const double sigma_r = settings->values[MDN_BILATERAL_SIGMA_R];
    if (sigma_r == 0)
        return mdn_keep_frame(frame);
    const int radius =
        (int)fmin(settings->values[MDN_BILATERAL_RADIUS], ceil(NEGLIGIBLE_FROM * sigma_d));
    float exponents[2 * MDN_BILATERAL_MAX_RADIUS + 1];
    for (int offset = -radius; offset <= radius; offset++)
        exponents[radius + offset] = (float)(-M_LOG2E * offset * offset / (2 * sigma_d * sigma_d));

    const mdn_bilateral_job job = {.shape = frame->shape,
                                   .input = frame->input,
                                   .output = frame->output,
                                   .radius = radius,
                                   .exponents = exponents,
                                   .range_scale = (float)(sqrt(M_LOG2E / 2) / sigma_r)};
    mdn_tiling tiling = mdn_tiling_of(frame->shape, LARGEST_TILE);
    return mdn_for_tiles(task, &tiling, mdn_bilateral_scratch(tiling.tile, radius),
                         kernels->bilateral, &job);
}
