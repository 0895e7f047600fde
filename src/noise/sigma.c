/* Estimates sigma from the fine detail of the flattest blocks of tissue.
 *
 * The background is no safe guide, since scanners and pipelines suppress or erase it. Blocks are
 * chosen by their coarse energy and measured by their fine energy; noise leaves the two
 * independent, so the choice does not bias the estimate.
 */
#include <math.h>
#include <stdlib.h>

#include "core/context.h"
#include "core/match.h"
#include "core/memory.h"
#include "noise/blocks.h"
#include "noise/model.h"
#include "noise/rician.h"

enum { FLATTEST_PART = 8, FEWEST_BLOCKS = 64, MOST_ITERATIONS = 50, MOST_FRAMES = 32 };

static int by_value(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static int by_coarse_energy(const void *a, const void *b)
{
    return by_value(&((const mdn_block *)a)->coarse, &((const mdn_block *)b)->coarse);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, by_value);
    return count > 0 ? (values[(count - 1) / 2] + values[count / 2]) / 2 : 0;
}

/* Keeps the blocks that are at least as bright as the average and are not constant. If most of
 * the bright ones are constant the image is noiseless, and it keeps none. */
static void keep_tissue(mdn_blocks *set)
{
    double average = 0;
    for (size_t i = 0; i < set->count; i++)
        average += (set->blocks[i].mean - average) / (double)(i + 1);
    size_t bright = 0, kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        const mdn_block block = set->blocks[i];
        if (block.mean < average && set->count > FEWEST_BLOCKS)
            continue;
        bright++;
        if (block.coarse + block.fine > 0)
            set->blocks[kept++] = block;
    }
    set->count = 2 * kept > bright ? kept : 0;
}

static void keep_flattest(mdn_blocks *set)
{
    qsort(set->blocks, set->count, sizeof *set->blocks, by_coarse_energy);
    const size_t part = set->count / FLATTEST_PART;
    if (set->count > FEWEST_BLOCKS)
        set->count = part > FEWEST_BLOCKS ? part : FEWEST_BLOCKS;
}

/* A magnitude varies less than its channels where the signal is weak. How much less depends on
 * sigma, so this iterates, starting from the Gaussian estimate. `rician` is NULL to stop there. */
static double sigma_of_blocks(const mdn_blocks *set, const mdn_rician_table *rician, double *work)
{
    /* The median of chi-squared over its mean, by Wilson and Hilferty's approximation. */
    const double median_to_mean = pow(1 - 2.0 / (9 * set->fine_terms), -3);
    double sigma = 0;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        for (size_t i = 0; i < set->count; i++)
            work[i] = set->blocks[i].fine /
                      (sigma > 0 ? mdn_rician_variance(rician, set->blocks[i].mean / sigma) : 1);
        const double before = sigma;
        sigma = set->count > 0 ? sqrt(median(work, set->count) * median_to_mean) : 0;
        if (!rician || fabs(sigma - before) <= 1e-5 * sigma)
            break;
    }
    return sigma;
}

static mdn_status sigma_of_frame(mdn_context *context, const mdn_volume *volume, size_t frame,
                                 const mdn_volume *mask, const mdn_rician_table *rician,
                                 double *sigma)
{
    mdn_blocks set;
    MDN_TRY(mdn_measure_blocks(context, volume, frame, mask, &set));
    if (mask && set.count < FEWEST_BLOCKS) { /* a small or thin mask holds too few whole blocks */
        free(set.blocks);
        return sigma_of_frame(context, volume, frame, NULL, rician, sigma);
    }
    keep_tissue(&set);
    keep_flattest(&set);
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
    *sigma = median(sigmas, count);
    return MDN_OK;
}
