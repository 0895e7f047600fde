/* Estimates sigma from the fine detail of the flattest blocks of tissue.
 *
 * Blocks are chosen by their coarse energy and measured by the other bands; white noise leaves
 * those independent, so the choice does not bias the estimate. The background is not used,
 * since scanners and pipelines suppress or erase it.
 */
#include <math.h>
#include <stdlib.h>

#include "core/context.h"
#include "core/match.h"
#include "core/median.h"
#include "core/memory.h"
#include "noise/flat.h"
#include "noise/model.h"

enum { MOST_FRAMES = 32, OUTLIER_PART = 50, PLATEAU_PART = 8 };

static double energy_of(const mdn_block *block)
{
    return block->energy[MDN_COARSE] + block->energy[MDN_MIDDLE] + block->energy[MDN_FINE];
}

/* Of the blocks that are not constant, without the brightest few, which one hot voxel can make. */
static double average_level(const mdn_blocks *set, double *work)
{
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        if (energy_of(&set->blocks[i]) > 0)
            work[count++] = set->blocks[i].mean;
    qsort(work, count, sizeof *work, mdn_by_value);
    double average = 0;
    for (size_t i = 0; i < count - count / OUTLIER_PART; i++)
        average += (work[i] - average) / (double)(i + 1);
    return average;
}

/* Moves the blocks that reach `level` and are not constant to the front, and returns them. */
static mdn_blocks brighter_than(const mdn_blocks *set, double level, size_t *constant)
{
    const int terms = set->terms[MDN_COARSE] + set->terms[MDN_MIDDLE] + set->terms[MDN_FINE];
    mdn_blocks front = *set;
    front.count = *constant = 0;
    for (size_t i = 0; i < set->count; i++) {
        const mdn_block block = set->blocks[i];
        const double energy = energy_of(&block);
        /* A block must not be chosen for its noise, so its mean gets three standard errors. */
        if (block.mean + 3 * sqrt(energy) / terms < level)
            continue;
        if (energy == 0) {
            ++*constant;
            continue;
        }
        set->blocks[i] = set->blocks[front.count];
        set->blocks[front.count++] = block;
    }
    return front;
}

static double sigma_of_blocks(const mdn_blocks *set, const mdn_rician_table *rician, double *work)
{
    size_t plateaus;
    const mdn_blocks tissue = brighter_than(set, average_level(set, work), &plateaus);
    mdn_flat_estimate found = mdn_estimate_from_flattest(tissue, rician, work);
    if (found.is_white || plateaus <= tissue.count / PLATEAU_PART)
        return found.sigma;
    /* That measured the edges of bright plateaus: a filled-in background, or a noiseless drawing.
     */
    found = mdn_estimate_from_flattest(brighter_than(set, -INFINITY, &plateaus), rician, work);
    return found.is_white ? found.sigma : 0;
}

static mdn_status sigma_of_frame(mdn_context *context, const mdn_volume *volume, size_t frame,
                                 const mdn_volume *mask, const mdn_rician_table *rician,
                                 double *sigma)
{
    mdn_blocks set;
    MDN_TRY(mdn_measure_blocks(context, volume, frame, mask, &set));
    if (mask &&
        set.count < MDN_FEWEST_BLOCKS) { /* a small or thin mask holds too few whole blocks */
        free(set.blocks);
        return sigma_of_frame(context, volume, frame, NULL, rician, sigma);
    }
    double *work = mdn_allocate(context, set.count, sizeof *work);
    if (work)
        *sigma = sigma_of_blocks(&set, rician, work);
    free(set.blocks);
    if (!work)
        return MDN_OUT_OF_MEMORY;
    free(work);
    return MDN_OK;
}

mdn_status mdn_estimate_sigma(mdn_context *context, const mdn_volume *volume,
                              const mdn_volume *mask, mdn_noise noise, double *sigma)
{
    MDN_TRY(mdn_check_mask(context, mask, volume));
    MDN_TRY(mdn_resolve_noise(context, volume, &noise));
    mdn_rician_table table;
    mdn_rician_tabulate(&table);

    /* One receiver made all the frames, so they share one sigma: the median of a sample. */
    const size_t sample = volume->frames < MOST_FRAMES ? volume->frames : MOST_FRAMES;
    double sigmas[MOST_FRAMES] = {0};
    size_t count = 0;
    for (size_t i = 0; i < sample; i++) {
        MDN_TRY(sigma_of_frame(context, volume, i * volume->frames / sample, mask,
                               noise == MDN_NOISE_RICIAN ? &table : NULL, &sigmas[count]));
        count += sigmas[count] > 0;
    }
    *sigma = mdn_median(sigmas, count);
    return MDN_OK;
}
