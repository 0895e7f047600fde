/* Settings with one sigma_r share their range weights, which are nearly all of the work. */
#include <stdlib.h>

#include "core/memory.h"
#include "cpu/bilateral_shells.h"
#include "methods/bilateral/bilateral.h"

enum { MOST_OUTPUTS = 64 };

/* A pass holds all its results at once, within this many bytes and a quarter of the free memory. */
static const double MOST_BYTES = 1.25e9;
static const mdn_shape LARGEST_TILE = {256, 32, 48};

typedef struct {
    mdn_bilateral_shells_job job;
    mdn_shell_output outputs[MOST_OUTPUTS];
    double widths[MDN_SHELL_MAX_WIDTHS];
} pass;

bool mdn_bilateral_shares_work(const mdn_settings *a, const mdn_settings *b)
{
    return a->values[MDN_BILATERAL_SIGMA_R] == b->values[MDN_BILATERAL_SIGMA_R];
}

static int by_reach(const void *a, const void *b)
{
    return mdn_bilateral_reach(*(mdn_settings *const *)a) -
           mdn_bilateral_reach(*(mdn_settings *const *)b);
}

/* The triples radius >= a >= b >= c >= 0, without the centre's. */
static int shells_within(int radius)
{
    return (radius + 1) * (radius + 2) * (radius + 3) / 6 - 1;
}

static void fill_shells(const pass *p, mdn_shell *shells)
{
    const int radius = p->job.radius;
    for (int i = 0; i < shells_within(radius); i++)
        shells[i].tap_count = 0;
    for (int dz = -radius; dz <= radius; dz++)
        for (int dy = -radius; dy <= radius; dy++)
            for (int dx = -radius; dx <= radius; dx++) {
                const int a = mdn_max(abs(dx), mdn_max(abs(dy), abs(dz)));
                const int c = mdn_min(abs(dx), mdn_min(abs(dy), abs(dz)));
                const int b = abs(dx) + abs(dy) + abs(dz) - a - c;
                if (a == 0)
                    continue;
                mdn_shell *shell = &shells[shells_within(a - 1) + b * (b + 1) / 2 + c];
                shell->taps[shell->tap_count++] =
                    (mdn_tap){(signed char)dx, (signed char)dy, (signed char)dz};
                for (int i = 0; i < p->job.width_count; i++)
                    shell->weights[i] =
                        (float)exp(-(a * a + b * b + c * c) / (2 * pow(p->widths[i], 2)));
            }
}

/* Adds the setting to the pass, unless that has no room for it. */
static bool join(pass *p, const mdn_settings *settings, int capacity)
{
    const double sigma_d = settings->values[MDN_BILATERAL_SIGMA_D];
    const int reach = mdn_bilateral_reach(settings);
    int width = 0;
    while (width < p->job.width_count && p->widths[width] != sigma_d)
        width++;
    if (p->job.output_count >= capacity || width == MDN_SHELL_MAX_WIDTHS ||
        reach > MDN_SHELL_MAX_RADIUS || settings->values[MDN_BILATERAL_SIGMA_R] == 0)
        return false;
    p->widths[width] = sigma_d;
    p->job.width_count = mdn_max(p->job.width_count, width + 1);
    p->job.radius = reach;
    p->outputs[p->job.output_count++] = (mdn_shell_output){shells_within(reach), width, NULL};
    return true;
}

static mdn_status run_pass(mdn_task task, pass *p, const mdn_batch *batch,
                           const mdn_kernels *kernels)
{
    mdn_bilateral_shells_job *job = &p->job;
    const size_t count = mdn_shape_count(job->shape);
    float *results = mdn_allocate(task.context, count, (size_t)job->output_count * sizeof *results);
    mdn_shell *shells =
        mdn_allocate(task.context, (size_t)shells_within(job->radius), sizeof *shells);
    mdn_status status = results && shells ? MDN_OK : MDN_OUT_OF_MEMORY;
    if (status == MDN_OK) {
        fill_shells(p, shells);
        for (int i = 0; i < job->output_count; i++)
            p->outputs[i].voxels = results + (size_t)i * count;
        job->shells = shells;
        job->outputs = p->outputs;
        const mdn_tiling tiling = mdn_tiling_of(job->shape, LARGEST_TILE);
        status = mdn_for_tiles(task, &tiling,
                               mdn_shape_count(mdn_shell_ring_for(tiling.tile, job->radius)),
                               kernels->bilateral_shells, job);
    }
    for (int i = 0; status == MDN_OK && i < job->output_count; i++)
        status = batch->take(batch->user, batch->members[i], p->outputs[i].voxels);
    free(shells);
    free(results);
    return status;
}

mdn_status mdn_bilateral_sweep(mdn_task task, const mdn_batch *batch, const mdn_frame *frame,
                               const mdn_kernels *kernels)
{
    const double bytes = (double)mdn_shape_count(frame->shape) * sizeof(float);
    const int capacity =
        (int)fmin(fmin(MOST_BYTES, mdn_memory_available() / 4) / bytes, MOST_OUTPUTS);
    qsort(batch->members, batch->count, sizeof(mdn_settings *), by_reach);
    for (mdn_batch rest = *batch; rest.count > 0;) {
        pass p = {.job = {.shape = frame->shape, .input = frame->input}};
        size_t taken = 0;
        while (taken < rest.count && join(&p, rest.members[taken], capacity))
            taken++;
        if (taken > 1) {
            p.job.range_scale = mdn_bilateral_range_scale(rest.members[0]);
            MDN_TRY(run_pass(task, &p, &rest, kernels));
        } else {
            MDN_TRY(mdn_bilateral_cpu(task, rest.members[0], frame, kernels));
            MDN_TRY(rest.take(rest.user, rest.members[0], frame->output));
            taken = 1;
        }
        rest.members += taken;
        rest.count -= taken;
    }
    return MDN_OK;
}
