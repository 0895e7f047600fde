/* The bilateral filter for a sweep. The range weights of a shell are summed once; each radius and
 * sigma_d is then a short weighted sum of shells. */
#include "cpu/bilateral_shells.h"

#include "cpu/bilateral_rows.h"
#include "cpu/entry_points.h"

enum { ROWS = MDN_SHELL_ROWS };

typedef struct {
    vfloat weights[ROWS], change[ROWS];
} sums;

/* `planes[dz]` points at the block's place in that plane. */
static inline sums sum_shell(const mdn_shell *shell, const float *const *planes, ptrdiff_t stride,
                             const vfloat centre[ROWS])
{
    sums total = {0};
    for (const mdn_tap *tap = shell->taps; tap < shell->taps + shell->tap_count; tap++) {
        const float *values = planes[tap->dz] + tap->dy * stride + tap->dx;
#pragma GCC unroll 4
        for (int row = 0; row < ROWS; row++) {
            const vfloat difference = v_load(values + row * stride) - centre[row];
            const vfloat weight = v_exp2(-difference * difference);
            total.weights[row] += weight;
            total.change[row] += weight * difference;
        }
    }
    return total;
}

static void filter_block(const mdn_bilateral_shells_job *job, const float *const *planes,
                         ptrdiff_t stride, mdn_tile block)
{
    vfloat centre[ROWS];
    for (int row = 0; row < ROWS; row++)
        centre[row] = v_load(planes[0] + row * stride);
    sums totals[MDN_SHELL_MAX_WIDTHS];
    memset(totals, 0, (size_t)job->width_count * sizeof *totals);

    const mdn_shell *shell = job->shells;
    for (int i = 0; i < job->output_count; i++) {
        const mdn_shell_output output = job->outputs[i];
        for (; shell < job->shells + output.shells; shell++) {
            const sums part = sum_shell(shell, planes, stride, centre);
            for (int width = 0; width < job->width_count; width++)
#pragma GCC unroll 4
                for (int row = 0; row < ROWS; row++) {
                    totals[width].weights[row] += shell->weights[width] * part.weights[row];
                    totals[width].change[row] += shell->weights[width] * part.change[row];
                }
        }
        const sums *total = &totals[output.width];
        for (int row = 0; row < block.size.ny; row++) {
            const size_t at = mdn_index(job->shape, block.x, block.y + row, block.z);
            store_filtered(output.voxels + at, job->input + at, total->weights[row],
                           total->change[row], job->range_scale, block.size.nx);
        }
    }
}

static void filter_plane(const mdn_bilateral_shells_job *job, mdn_tile tile, mdn_shape ring,
                         const float *scratch, int z)
{
    const int radius = job->radius;
    const float *planes[2 * MDN_SHELL_MAX_RADIUS + 1] = {0};
    for (int y = 0; y < tile.size.ny; y += ROWS)
        for (int x = 0; x < tile.size.nx; x += LANES) {
            for (int plane = 0; plane < ring.nz; plane++)
                planes[plane] =
                    scratch + mdn_index(ring, x + radius, y + radius, (z + plane) % ring.nz);
            const mdn_tile block = {.x = tile.x + x,
                                    .y = tile.y + y,
                                    .z = tile.z + z,
                                    .size = {tile.size.nx - x, mdn_min(tile.size.ny - y, ROWS), 1}};
            filter_block(job, planes + radius, ring.nx, block);
        }
}

void ISA_NAME(mdn_bilateral_shells_tile)(const void *untyped, mdn_tile tile, float *scratch)
{
    const mdn_bilateral_shells_job *job = untyped;
    const int radius = job->radius;
    const mdn_shape ring = mdn_shell_ring_for(tile.size, radius);
    const float_mode mode = flush_denormals();
    for (int z = -2 * radius; z < tile.size.nz; z++) {
        for (int y = 0; y < ring.ny; y++) {
            float *row = scratch + mdn_index(ring, 0, y, (z + 2 * radius) % ring.nz);
            copy_row(row, job->input, job->shape, tile.x - radius, tile.y - radius + y,
                     tile.z + z + radius, ring.nx);
            scale_row(row, ring.nx, job->range_scale);
        }
        if (z >= 0)
            filter_plane(job, tile, ring, scratch, z);
    }
    set_float_mode(mode);
}
