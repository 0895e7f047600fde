#ifndef MDN_KERNELS_BILATERAL_H
#define MDN_KERNELS_BILATERAL_H

#include "core/grid.h"

/* The tap at (dx, dy, dz) weighs 2^(e[dx] + e[dy] + e[dz] - (range_scale * difference)^2). */
typedef struct {
    mdn_shape shape;
    const float *input;
    float *output;
    int radius;
    const float *exponents; /* e, from -radius to radius */
    float range_scale;
} mdn_bilateral_job;

/* Scratch holds a ring of radius + 1 planes: the tile's cross-section, a halo of one radius whose
 * pairs are computed too, and a margin for the partners of that halo. */
typedef struct {
    int width, height; /* with the halo, in whole blocks */
    int margin;        /* along x */
    int line;          /* a row is three lines: intensities, sums of weights, sums of changes */
    int rows, planes;
} mdn_bilateral_ring;

/* The rows of a block, which share each partner's loads and stores. */
enum { MDN_BILATERAL_ROWS = 4 };

static inline mdn_bilateral_ring mdn_bilateral_ring_for(mdn_shape tile, int radius)
{
    mdn_bilateral_ring ring = {.width = mdn_round_up(tile.nx + 2 * radius, MDN_MAX_LANES),
                               .height = mdn_round_up(tile.ny + 2 * radius, MDN_BILATERAL_ROWS),
                               .margin = mdn_round_up(radius, MDN_MAX_LANES),
                               .planes = radius + 1};
    ring.line = ring.width + 2 * ring.margin;
    ring.rows = ring.height + 2 * radius;
    return ring;
}

static inline size_t mdn_bilateral_scratch(mdn_shape tile, int radius)
{
    const mdn_bilateral_ring ring = mdn_bilateral_ring_for(tile, radius);
    return 3 * (size_t)ring.line * (size_t)ring.rows * (size_t)ring.planes;
}

#endif
