/* Samples small blocks of a frame, which may overlap, and splits each block's variance by
 * frequency. */
#ifndef MDN_NOISE_BLOCKS_H
#define MDN_NOISE_BLOCKS_H

#include "mridenoise.h"

/* Bands of spatial frequency. The first three share out all DCT coefficients but the mean; the
 * last is the upper part of MDN_FINE. Anatomy shows mostly in MDN_COARSE. */
enum { MDN_COARSE, MDN_MIDDLE, MDN_FINE, MDN_FINEST, MDN_BANDS };

typedef struct {
    double mean;
    double energy[MDN_BANDS]; /* the sum of the band's squared coefficients */
} mdn_block;

typedef struct {
    mdn_block *blocks; /* free() it */
    size_t count;
    int terms[MDN_BANDS]; /* the number of coefficients in each band */
} mdn_blocks;

/* Leaves out blocks that are zero-filled, not finite, or not wholly inside the mask. */
mdn_status mdn_measure_blocks(mdn_context *context, const mdn_volume *volume, size_t frame,
                              const mdn_volume *mask, mdn_blocks *result);

#endif
