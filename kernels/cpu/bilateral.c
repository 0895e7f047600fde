/* The bilateral filter. Two voxels weigh each other equally, so each pair is computed once and
 * added to the sums of both. A tile marches along z through a ring of planes. */
#include "cpu/bilateral.h"

#include "cpu/bilateral_rows.h"
#include "cpu/entry_points.h"

enum { ROWS = MDN_BILATERAL_ROWS };

typedef struct {
    const mdn_bilateral_job *job;
    mdn_tile tile;
    mdn_bilateral_ring ring;
    float *scratch;
} window;

/* ROWS vectors, one below the other, and their sums. */
typedef struct {
    vfloat centre[ROWS], weights[ROWS], change[ROWS];
} block;

/* The intensities at (x, y, z) of the tile. Their two sums follow, a line apart. */
static inline float *voxel_at(const window *w, int x, int y, int z)
{
    const int radius = w->job->radius;
    const ptrdiff_t row =
        (ptrdiff_t)((z + radius) % w->ring.planes) * w->ring.rows + y + 2 * radius;
    return w->scratch + 3 * row * w->ring.line + w->ring.margin + radius + x;
}

static void load_plane(const window *w, int z)
{
    const mdn_bilateral_job *job = w->job;
    const int left = -w->ring.margin - job->radius, top = -2 * job->radius, line = w->ring.line;
    for (int y = top; y < top + w->ring.rows; y++) {
        float *row = voxel_at(w, left, y, z);
        copy_row(row, job->input, job->shape, w->tile.x + left, w->tile.y + y, w->tile.z + z, line);
        scale_row(row, line, job->range_scale);
        memset(row + line, 0, 2 * (size_t)line * sizeof *row);
    }
}

/* Pairs each row of the block with the rows of `partners` that lie `first_dy` to `radius` below
 * it. `across` is the spatial exponent of their distance along x and z. */
SPECIALISED void pair_with_column(block *own, float *partners, ptrdiff_t line,
                                  const float *exponents, int first_dy, int radius, float across)
{
#pragma GCC unroll 8
    for (int y = first_dy; y < radius + ROWS; y++) {
        float *partner = partners + 3 * line * y;
        const vfloat value = v_load(partner);
        vfloat weights = v_load(partner + line), change = v_load(partner + 2 * line);
#pragma GCC unroll 4
        for (int row = 0; row < ROWS; row++) {
            if (y - row < first_dy || y - row > radius)
                continue;
            const vfloat difference = value - own->centre[row];
            const vfloat weight =
                v_exp2(v_all(across + exponents[y - row]) - difference * difference);
            own->weights[row] += weight;
            own->change[row] += weight * difference;
            weights += weight;
            change -= weight * difference;
        }
        v_store(partner + line, weights);
        v_store(partner + 2 * line, change);
    }
}

/* Pairs a block with the half of its stencil that lies ahead of it. */
SPECIALISED void pair_block(const window *w, int radius, int x, int y, int z)
{
    const float *exponents = w->job->exponents + radius;
    const ptrdiff_t line = w->ring.line;
    float *here = voxel_at(w, x, y, z);
    block own = {0};
#pragma GCC unroll 4
    for (int row = 0; row < ROWS; row++)
        own.centre[row] = v_load(here + 3 * line * row);

    for (int dz = mdn_max(-z, 0); dz <= radius; dz++) { /* planes before the tile need no sums */
        float *partners = voxel_at(w, x, y, z + dz);
        if (dz == 0)
            pair_with_column(&own, partners, line, exponents, 1, radius, 0);
        for (int dx = dz == 0 ? 1 : -radius; dx <= radius; dx++)
            pair_with_column(&own, partners + dx, line, exponents, -radius, radius,
                             exponents[dz] + exponents[dx]);
    }
#pragma GCC unroll 4
    for (int row = 0; row < ROWS; row++) {
        float *weights = here + 3 * line * row + line, *change = weights + line;
        v_store(weights, v_load(weights) + own.weights[row]);
        v_store(change, v_load(change) + own.change[row]);
    }
}

static void pair_plane(const window *w, int z)
{
    const int radius = w->job->radius;
    for (int y = -radius; y < w->tile.size.ny + radius; y += ROWS)
        for (int x = -radius; x < w->tile.size.nx + radius; x += LANES)
            if (radius == 1) /* a known radius unrolls the columns, with no branch left */
                pair_block(w, 1, x, y, z);
            else if (radius == 2)
                pair_block(w, 2, x, y, z);
            else
                pair_block(w, radius, x, y, z);
}

static void store_plane(const window *w, int z)
{
    const mdn_bilateral_job *job = w->job;
    const mdn_tile tile = w->tile;
    const float scale = job->range_scale;
    for (int y = 0; y < tile.size.ny; y++) {
        const float *weights = voxel_at(w, 0, y, z) + w->ring.line,
                    *change = weights + w->ring.line;
        const size_t start = mdn_index(job->shape, tile.x, tile.y + y, tile.z + z);
        for (int x = 0; x < tile.size.nx; x += LANES)
            store_filtered(job->output + start + x, job->input + start + x, v_load(weights + x),
                           v_load(change + x), scale, tile.size.nx - x);
    }
}

void ISA_NAME(mdn_bilateral_tile)(const void *untyped, mdn_tile tile, float *scratch)
{
    const mdn_bilateral_job *job = untyped;
    const int radius = job->radius;
    const window w = {job, tile, mdn_bilateral_ring_for(tile.size, radius), scratch};
    const float_mode mode = flush_denormals();
    for (int z = -2 * radius; z < tile.size.nz; z++) {
        load_plane(&w, z + radius);
        if (z >= -radius)
            pair_plane(&w, z);
        if (z >= 0)
            store_plane(&w, z);
    }
    set_float_mode(mode);
}
