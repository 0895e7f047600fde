/* The bilateral filter. A tile marches along z through a ring of padded planes. The planes hold
 * the intensities times range_scale, so a tap costs one subtraction and one exp2. */
#include "cpu/bilateral.h"

#include "cpu/entry_points.h"
#include "cpu/rows.h"
#include "cpu/simd.h"

/* Rows filtered together, to hide latency; AVX-512 has the registers for more. */
enum { ROWS = LANES == 16 ? MDN_BILATERAL_ROWS : 2 };

/* A NaN or an infinity is stored as GAP, which is so far from every voxel that its weight is 0.
 * So is a finite voxel beyond LARGEST, since no other float lies within its range weight. */
#define LARGEST 1e17F
#define GAP 1e18F

static float *ring_plane(float *scratch, mdn_bilateral_ring ring, int number)
{
    return scratch + (ptrdiff_t)(number % ring.planes) * ring.rows * ring.stride;
}

static void load_plane(const mdn_bilateral_job *job, mdn_tile tile, int z, mdn_bilateral_ring ring,
                       float *plane)
{
    const float scale = job->range_scale;
    for (int y = 0; y < ring.rows; y++) {
        float *row = plane + (ptrdiff_t)y * ring.stride;
        copy_row(row, job->input, job->shape, tile.x - job->radius, tile.y - job->radius + y, z,
                 ring.stride);
        for (int x = 0; x < ring.stride; x += LANES) {
            const vfloat scaled = v_load(row + x) * scale;
            v_store(row + x, v_if_less(v_abs(scaled), v_all(LARGEST), scaled, v_all(GAP)));
        }
    }
}

/* Filters ROWS vectors, one below the other, from (x, y, z) of the tile. It averages differences
 * from the centre, which keeps a flat region exact and a large offset harmless. */
static void filter_block(const mdn_bilateral_job *job, mdn_tile tile, mdn_bilateral_ring ring,
                         float *scratch, int x, int y, int z)
{
    const int radius = job->radius;
    const ptrdiff_t stride = ring.stride, middle = (y + radius) * stride + x + radius;
    const float *exponents = job->exponents + radius;
    vfloat centre[ROWS], weights[ROWS], change[ROWS];
    for (int row = 0; row < ROWS; row++) {
        centre[row] = v_load(ring_plane(scratch, ring, z + radius) + middle + row * stride);
        weights[row] = change[row] = v_all(0);
    }
    for (int dz = -radius; dz <= radius; dz++) {
        const float *plane = ring_plane(scratch, ring, z + radius + dz) + middle;
        for (int dy = -radius; dy <= radius; dy++) {
            const float *taps = plane + dy * stride;
            const float across = exponents[dz] + exponents[dy];
            for (int dx = -radius; dx <= radius; dx++) {
                const vfloat spatial = v_all(across) + exponents[dx];
#pragma GCC unroll 4
                for (int row = 0; row < ROWS; row++) {
                    const vfloat difference = v_load(taps + row * stride + dx) - centre[row];
                    const vfloat weight = v_exp2(spatial - difference * difference);
                    weights[row] += weight;
                    change[row] += weight * difference;
                }
            }
        }
    }
    const int count = tile.size.nx - x;
#pragma GCC unroll 4
    for (int row = 0; row < ROWS; row++) {
        if (y + row >= tile.size.ny)
            break;
        const size_t at = mdn_index(job->shape, tile.x + x, tile.y + y + row, tile.z + z);
        const vfloat shift = change[row] / (weights[row] * job->range_scale);
        v_store_first(job->output + at, v_load_first(job->input + at, count) + shift, count);
    }
}

void ISA_NAME(mdn_bilateral_tile)(const void *untyped, mdn_tile tile, float *scratch)
{
    const mdn_bilateral_job *job = untyped;
    const mdn_bilateral_ring ring = mdn_bilateral_ring_for(tile.size, job->radius);
    const float_mode mode = flush_denormals();
    for (int z = -2 * job->radius; z < tile.size.nz; z++) {
        load_plane(job, tile, tile.z + z + job->radius, ring,
                   ring_plane(scratch, ring, z + 2 * job->radius));
        for (int y = 0; z >= 0 && y < tile.size.ny; y += ROWS)
            for (int x = 0; x < tile.size.nx; x += LANES)
                filter_block(job, tile, ring, scratch, x, y, z);
    }
    set_float_mode(mode);
}
