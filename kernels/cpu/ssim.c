/* The structural similarity of Wang et al. (2004), with a separable window.
 *
 * With s = a + b and d = a - b, four window means suffice in place of five:
 *
 *     SSIM = (mu_s^2 - mu_d^2 + 2 C1) (var_s - var_d + 2 C2)
 *          / ((mu_s^2 + mu_d^2 + 2 C1) (var_s + var_d + 2 C2))
 */
#include "cpu/ssim.h"

#include "cpu/entry_points.h"
#include "cpu/rows.h"
#include "cpu/simd.h"

enum { RADIUS = MDN_SSIM_RADIUS, WIDTH = MDN_SSIM_WIDTH };
enum { S, D, S_SQUARED, D_SQUARED, MOMENTS };

typedef struct {
    vfloat of[MOMENTS];
} moments;

typedef struct {
    const mdn_ssim_job *job;
    mdn_tile tile;
    int vectors; /* in a row of the tile */
    float scale; /* to a range of 1 */
    vfloat window[RADIUS + 1];
    moments *ring; /* WIDTH planes, blurred along x and y */
    moments *rows; /* one plane with its halo rows, blurred along x */
    float *line;   /* one padded row of each moment */
} workspace;

static inline vfloat weight_of(const workspace *w, int tap)
{
    return w->window[tap <= RADIUS ? tap : WIDTH - 1 - tap];
}

static void blur_along_x(const workspace *w, int y, int z, moments *restrict blurred)
{
    const mdn_ssim_job *job = w->job;
    const int length = w->vectors * LANES + mdn_round_up(2 * RADIUS, LANES);
    float *line[MOMENTS];
    for (int moment = 0; moment < MOMENTS; moment++)
        line[moment] = w->line + (ptrdiff_t)moment * length;
    copy_row(line[S], job->reference, job->shape, w->tile.x - RADIUS, y, z, length);
    copy_row(line[D], job->image, job->shape, w->tile.x - RADIUS, y, z, length);
    const float baseline = job->baseline, scale = w->scale;
    for (int x = 0; x < length; x += LANES) {
        const vfloat first = v_load(line[S] + x), second = v_load(line[D] + x);
        const vfloat a = (v_where_finite(first - second, first) - baseline) * scale;
        const vfloat b = (v_where_finite(first - second, second) - baseline) * scale;
        v_store(line[S] + x, a + b);
        v_store(line[D] + x, a - b);
        v_store(line[S_SQUARED] + x, (a + b) * (a + b));
        v_store(line[D_SQUARED] + x, (a - b) * (a - b));
    }
    for (ptrdiff_t v = 0; v < w->vectors; v++) {
#pragma GCC unroll 4
        for (int moment = 0; moment < MOMENTS; moment++) {
            vfloat sum = v_all(0);
#pragma GCC unroll 11
            for (int tap = 0; tap < WIDTH; tap++)
                sum += weight_of(w, tap) * v_load(line[moment] + v * LANES + tap);
            blurred[v].of[moment] = sum;
        }
    }
}

/* The weighted sum of element `at` of WIDTH arrays. */
static inline moments blur_across(const workspace *w, const moments *const *taps, ptrdiff_t at)
{
    moments sum = {0};
#pragma GCC unroll 11
    for (int tap = 0; tap < WIDTH; tap++)
#pragma GCC unroll 4
        for (int moment = 0; moment < MOMENTS; moment++)
            sum.of[moment] += weight_of(w, tap) * taps[tap][at].of[moment];
    return sum;
}

static void blur_plane(const workspace *w, int z, moments *restrict plane)
{
    const ptrdiff_t vectors = w->vectors, height = w->tile.size.ny;
    for (int y = 0; y < height + WIDTH - 1; y++)
        blur_along_x(w, w->tile.y - RADIUS + y, z, w->rows + y * vectors);
    const moments *taps[WIDTH];
    for (int tap = 0; tap < WIDTH; tap++)
        taps[tap] = w->rows + tap * vectors;
    for (ptrdiff_t at = 0; at < height * vectors; at++)
        plane[at] = blur_across(w, taps, at);
}

static inline vfloat similarity(moments mean, float baseline_of_s)
{
    const vfloat mu_s = mean.of[S] + baseline_of_s, mu_d = mean.of[D];
    /* Rounding can take a variance just below 0. */
    const vfloat var_s = v_max(mean.of[S_SQUARED] - mean.of[S] * mean.of[S], v_all(0));
    const vfloat var_d = v_max(mean.of[D_SQUARED] - mu_d * mu_d, v_all(0));
    const vfloat level = mu_s * mu_s + (float)(2 * MDN_SSIM_C1);
    const vfloat spread = var_s + (float)(2 * MDN_SSIM_C2);
    return (level - mu_d * mu_d) / (level + mu_d * mu_d) * ((spread - var_d) / (spread + var_d));
}

static moments *ring_plane(const workspace *w, int number)
{
    return w->ring + (ptrdiff_t)(number % WIDTH) * w->tile.size.ny * w->vectors;
}

static double sum_plane(const workspace *w, int z)
{
    const mdn_tile tile = w->tile;
    const float baseline_of_s = 2 * w->job->baseline * w->scale, *mask = w->job->mask;
    const moments *taps[WIDTH];
    for (int tap = 0; tap < WIDTH; tap++)
        taps[tap] = ring_plane(w, z + tap);
    double sum = 0;
    for (int y = 0; y < tile.size.ny; y++) {
        const size_t start = mdn_index(w->job->shape, tile.x, tile.y + y, tile.z + z);
        vfloat row_sum = v_all(0);
        for (int v = 0, x = 0; v < w->vectors; v++, x += LANES) {
            const int count = tile.size.nx - x;
            const vfloat inside = mask ? v_abs(v_load_first(mask + start + x, count))
                                       : (float)count - v_lane_numbers();
            const moments mean = blur_across(w, taps, (ptrdiff_t)y * w->vectors + v);
            row_sum += v_if_less(v_all(0), inside, similarity(mean, baseline_of_s), v_all(0));
        }
        sum += v_sum(row_sum);
    }
    return sum;
}

void ISA_NAME(mdn_ssim_tile)(const void *untyped, mdn_tile tile, float *scratch)
{
    const mdn_ssim_job *job = untyped;
    workspace w = {.job = job,
                   .tile = tile,
                   .vectors = mdn_divide_up(tile.size.nx, LANES),
                   .scale = (float)(1 / job->peak),
                   .ring = (moments *)scratch};
    w.rows = w.ring + (ptrdiff_t)WIDTH * tile.size.ny * w.vectors;
    w.line = (float *)(w.rows + (ptrdiff_t)(tile.size.ny + WIDTH - 1) * w.vectors);
    for (int tap = 0; tap <= RADIUS; tap++)
        w.window[tap] = v_all((float)job->window[tap]);

    const float_mode mode = flush_denormals();
    double sum = 0;
    for (int z = 1 - WIDTH; z < tile.size.nz; z++) {
        blur_plane(&w, tile.z + z + RADIUS, ring_plane(&w, z + WIDTH - 1));
        if (z >= 0)
            sum += sum_plane(&w, z);
    }
    job->sums[tile.index] = sum;
    set_float_mode(mode);
}
