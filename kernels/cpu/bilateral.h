#ifndef MDN_KERNELS_BILATERAL_H
#define MDN_KERNELS_BILATERAL_H

#include "core/grid.h"

/* The weight of the tap at (dx, dy, dz) is 2^(e[dx] + e[dy] + e[dz] - (range_scale * difference)^2). */
typedef struct {
    mdn_shape shape;
    const float *input;
    float *output;
    int radius;
    const float *exponents; /* e, from -radius to radius */
    float range_scale;
} mdn_bilateral_job;

/* Scratch holds a ring of 2 * radius + 1 planes: the tile's cross-section and its halo. */
typedef struct {
    int stride, rows, planes;
} mdn_bilateral_ring;

/* The most rows that any instruction set filters at once. */
enum { MDN_BILATERAL_ROWS = 4 };

static inline mdn_bilateral_ring mdn_bilateral_ring_for(mdn_shape tile, int radius)
{
    return (mdn_bilateral_ring){
        .stride = mdn_round_up(tile.nx, MDN_MAX_LANES) + mdn_round_up(2 * radius, MDN_MAX_LANES),
        .rows = mdn_round_up(tile.ny, MDN_BILATERAL_ROWS) + 2 * radius,
        .planes = 2 * radius + 1,
    };
}

static inline size_t mdn_bilateral_scratch(mdn_shape tile, int radius)
{
    const mdn_bilateral_ring ring = mdn_bilateral_ring_for(tile, radius);
    return (size_t)ring.stride * (size_t)ring.rows * (size_t)ring.planes;
}

#endif
