/* Cuts a frame into small blocks, and splits each block's variance by frequency. */
#ifndef MDN_NOISE_BLOCKS_H
#define MDN_NOISE_BLOCKS_H

#include "mridenoise.h"

/* Under white Gaussian noise the three numbers are independent, and the energies have mean
 * sigma^2. Anatomy shows mostly in `coarse`. */
typedef struct {
    double mean;
    double coarse, fine; /* mean squares of the low and the high DCT coefficients */
} mdn_block;

typedef struct {
    mdn_block *blocks; /* free() it */
    size_t count;
    int fine_terms; /* the number of coefficients behind `fine` */
} mdn_blocks;

/* Leaves out blocks that are zero-filled, not finite, or not wholly inside the mask. */
mdn_status mdn_measure_blocks(mdn_context *context, const mdn_volume *volume, size_t frame,
                              const mdn_volume *mask, mdn_blocks *result);

#endif
