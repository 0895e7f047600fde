/* Takes the frames through the stages, one by one or together. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "methods/auto/auto.h"

/* A longer series goes in equal stretches, so that a box has more voxels than frames. */
enum { MOST_FRAMES = 96 };

static float *frames_for(mdn_context *context, mdn_shape shape, size_t frames)
{
    const size_t count = frames * mdn_shape_count(shape);
    float *voxels = mdn_allocate(context, count + MDN_MAX_LANES, sizeof *voxels);
    if (voxels)
        memset(voxels + count, 0, MDN_MAX_LANES * sizeof *voxels);
    return voxels;
}

static size_t stretch_count(mdn_auto f, size_t frames)
{
    return mdn_span_count(frames, f.is_joint ? MOST_FRAMES : 1);
}

/* `frames` frames follow each other in the memory of `first`. */
static mdn_status filter_stretches(mdn_task task, mdn_workspace *w, mdn_auto f,
                                   const mdn_frame *first, size_t frames)
{
    const size_t count = mdn_shape_count(first->shape), stretches = stretch_count(f, frames);
    for (size_t stretch = 0; stretch < stretches; stretch++) {
        const size_t start = stretch * frames / stretches;
        const size_t length = (stretch + 1) * frames / stretches - start;
        const float *from = first->input + start * count;
        const mdn_task part = mdn_task_part(task, stretch, stretches);
        for (size_t i = 0; i < length; i++)
            mdn_enter_canvas(task.context, w->canvas, from + i * count, w->noisy + i * count);
        MDN_TRY(f.is_joint ? mdn_run_series_preset(part, w, f.preset, (int)length,
                                                   mdn_series_box(first->volume))
                           : mdn_run_preset(part, w, f.preset));
        for (size_t i = 0; i < length; i++)
            mdn_leave_canvas(task.context, w->canvas, from + i * count, w->estimate + i * count,
                             first->output + (start + i) * count);
    }
    return MDN_OK;
}

static mdn_status filter_with(mdn_task task, const mdn_settings *settings, const mdn_canvas *canvas,
                              const mdn_frame *first, size_t frames, const mdn_kernels *kernels)
{
    mdn_context *context = task.context;
    if (settings->sigma == 0) {
        memcpy(first->output, first->input, frames * mdn_shape_count(first->shape) * sizeof(float));
        return mdn_report_progress(task, 1, 1);
    }
    const mdn_auto f = mdn_auto_of(settings, first->volume);
    const size_t at_once = mdn_span_count(frames, stretch_count(f, frames));
    mdn_workspace w = {.canvas = canvas,
                       .kernels = kernels,
                       .tile = mdn_layout_for(context, settings).block,
                       .noisy = frames_for(context, first->shape, at_once),
                       .estimate = frames_for(context, first->shape, at_once),
                       .spare = frames_for(context, first->shape, 1),
                       .weight = frames_for(context, first->shape, 1)};
    const mdn_status status = w.noisy && w.estimate && w.spare && w.weight
                                  ? filter_stretches(task, &w, f, first, frames)
                                  : MDN_OUT_OF_MEMORY;
    free(w.noisy);
    free(w.estimate);
    free(w.spare);
    free(w.weight);
    return status;
}

static mdn_status filter_frames(mdn_task task, const mdn_settings *settings, const mdn_frame *first,
                                size_t frames, const mdn_kernels *kernels)
{
    const mdn_planes planes = {first->first_plane, first->first_plane + first->shape.nz};
    mdn_known_noise own = {0}, *known = first->kept ? first->kept : &own;
    mdn_auto_noise noise;
    MDN_TRY(mdn_auto_survey(task.context, settings, first->volume, known));
    MDN_TRY(mdn_auto_noise_in(task.context, settings, &known->survey, planes, &noise));
    if (first->sigmas)
        mdn_copy_sigmas(&noise, mdn_shape_count(first->shape), first->sigmas);
    const mdn_canvas canvas =
        mdn_canvas_for(first->volume, planes, &noise, settings->noise == MDN_NOISE_RICIAN,
                       !mdn_auto_of(settings, first->volume).is_joint);
    const mdn_status status = filter_with(task, settings, &canvas, first, frames, kernels);
    free(noise.drawn);
    return status;
}

mdn_status mdn_auto_filter(mdn_task task, const mdn_settings *settings, const mdn_volume *input,
                           void *kept, mdn_volume *output, const mdn_kernels *kernels)
{
    mdn_frame first = mdn_frame_of(input, output, 0);
    first.kept = kept;
    return filter_frames(task, settings, &first, input->frames, kernels);
}

mdn_status mdn_auto_slab(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                         const mdn_kernels *kernels)
{
    return filter_frames(task, settings, frame, 1, kernels);
}

mdn_demand mdn_auto_demand(const mdn_settings *settings, const mdn_volume *input)
{
    const mdn_auto f = mdn_auto_of(settings, input);
    const mdn_canvas canvas =
        mdn_canvas_for(input, (mdn_planes){0, input->shape.nz}, NULL, false, !f.is_joint);
    const size_t at_once = mdn_span_count(input->frames, stretch_count(f, input->frames));
    /* The workspace and a map of sigma. A thread has two planes of doubles, or a padded tile. */
    return (mdn_demand){.extent = f.is_joint ? MDN_GLOBAL : MDN_LOCAL,
                        .reach =
                            1 + mdn_preset_reach(&canvas, f.preset), /* gaps are filled first */
                        .copies = 2 * (double)at_once + 3,
                        .scratch = 4 * mdn_index(canvas.shape, 0, 0, 1) + ((size_t)2 << 20)};
}
