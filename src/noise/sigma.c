/* Estimates sigma from the fine detail of the flattest blocks of tissue.
 *
 * The background is no safe guide, since scanners and pipelines suppress or erase it. Blocks are
 * chosen by their coarse energy and measured by the other bands; white noise leaves those
 * independent, so the choice does not bias the estimate.
 */
#include <math.h>
#include <stdlib.h>

#include "core/context.h"
#include "core/match.h"
#include "core/median.h"
#include "core/memory.h"
#include "noise/blocks.h"
#include "noise/model.h"
#include "noise/rician.h"

enum { FLATTEST_PART = 8, FEWEST_BLOCKS = 64, MOST_ITERATIONS = 50, MOST_FRAMES = 32 };

/* The finest band's variance over the fine band's, in white and in band-limited noise. */
static const double WHITE_FROM = 0.85, LIMITED_BELOW = 0.75;

static int by_coarse_energy(const void *a, const void *b)
{
    return mdn_by_value(&((const mdn_block *)a)->energy[MDN_COARSE],
                        &((const mdn_block *)b)->energy[MDN_COARSE]);
}

/* Keeps the blocks that are at least as bright as the average and are not constant. If most of
 * the bright ones are constant the image is noiseless, and it keeps none. */
static void keep_tissue(mdn_blocks *set)
{
    double average = 0;
    for (size_t i = 0; i < set->count; i++)
        average += (set->blocks[i].mean - average) / (double)(i + 1);
    const int terms = set->terms[MDN_COARSE] + set->terms[MDN_MIDDLE] + set->terms[MDN_FINE];
    size_t bright = 0, kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        const mdn_block block = set->blocks[i];
        const double energy =
            block.energy[MDN_COARSE] + block.energy[MDN_MIDDLE] + block.energy[MDN_FINE];
        /* A block must not be chosen for its noise, so its mean gets three standard errors. */
        if (block.mean + 3 * sqrt(energy) / terms < average && set->count > FEWEST_BLOCKS)
            continue;
        bright++;
        if (energy > 0)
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

typedef struct {
    const mdn_blocks *set;
    const mdn_rician_table *rician; /* NULL for Gaussian noise */
    double sigma;                   /* the estimate so far; 0 at first */
    double *work;
} estimate;

/* The noise's variance in one band. A magnitude varies less than its channels where the signal is
 * weak, by a factor that depends on sigma. */
static double band_variance(const estimate *e, int band)
{
    const mdn_blocks *set = e->set;
    const int terms = set->terms[band];
    if (terms == 0)
        return 0;
    for (size_t i = 0; i < set->count; i++) {
        const mdn_block *block = &set->blocks[i];
        const double shrinkage =
            e->rician && e->sigma > 0 ? mdn_rician_variance(e->rician, block->mean / e->sigma) : 1;
        e->work[i] = block->energy[band] / shrinkage;
    }
    /* The median of chi-squared, by Wilson and Hilferty's approximation. */
    return mdn_median(e->work, set->count) / (terms * pow(1 - 2.0 / (9 * terms), 3));
}

/* White noise is best measured in the fine band, where there is least anatomy. Zero-filled k-space
 * empties that band from the top; the variance is then the mean over the whole spectrum, with the
 * middle band standing for the coarse one. */
static double variance(const estimate *e)
{
    const int *terms = e->set->terms;
    const double fine = band_variance(e, MDN_FINE);
    if (fine == 0 || terms[MDN_MIDDLE] == 0)
        return fine;
    const double fall = band_variance(e, MDN_FINEST) / fine;
    const double limitation = fmin(fmax((WHITE_FROM - fall) / (WHITE_FROM - LIMITED_BELOW), 0), 1);
    const double lower_terms = terms[MDN_COARSE] + terms[MDN_MIDDLE];
    return fine + limitation * lower_terms / (lower_terms + terms[MDN_FINE]) *
                      (band_variance(e, MDN_MIDDLE) - fine);
}

static double sigma_of_blocks(estimate e)
{
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double before = e.sigma;
        e.sigma = sqrt(variance(&e));
        if (!e.rician || fabs(e.sigma - before) <= 1e-5 * e.sigma)
            break;
    }
    return e.sigma;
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
        *sigma = sigma_of_blocks((estimate){&set, rician, 0, work});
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
