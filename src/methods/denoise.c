/* What surrounds every method: the noise estimate, the frames, the bias and the mask. */
#include <stdlib.h>
#include <string.h>

#include "core/layout.h"
#include "core/match.h"
#include "core/memory.h"
#include "core/store.h"
#include "core/volume.h"
#include "gpu/device.h"
#include "methods/method.h"
#include "noise/model.h"
#include "noise/rician.h"
#include "tuning/tuning.h"

mdn_frame mdn_frame_of(const mdn_volume *input, mdn_volume *output, size_t index)
{
    const size_t start = index * mdn_shape_count(input->shape);
    mdn_frame frame = {.shape = input->shape,
                       .input = input->voxels ? input->voxels + start : NULL,
                       .output = output ? output->voxels + start : NULL,
                       .index = index,
                       .volume = input};
    mdn_relative_spacing(input, frame.spacing);
    return frame;
}

mdn_status mdn_keep_frame(const mdn_frame *frame)
{
    memcpy(frame->output, frame->input, mdn_shape_count(frame->shape) * sizeof(float));
    return MDN_OK;
}

/* Leaves `noise` as the model of the result: Rician if the bias is to be removed. */
static mdn_status settle_noise(mdn_context *context, const mdn_volume *input, double estimate,
                               void *kept, mdn_settings *used)
{
    const bool is_left_open = used->noise == MDN_NOISE_DEFAULT;
    const bool is_automatic = used->method->code->is_automatic;
    used->is_sigma_estimated = used->sigma == 0 && !used->sigma_map;
    if (used->is_sigma_estimated || used->sigma_map) {
        if (used->method->code->own_sigma)
            MDN_TRY(used->method->code->own_sigma(context, used, input, kept, &estimate));
        else if (isnan(estimate))
            MDN_TRY(mdn_estimate_sigma(context, input, used->mask, used->noise, &estimate));
        used->sigma = estimate < MDN_SMALLEST ? 0 : estimate;
    }
    if (is_left_open && !is_automatic)
        used->noise = MDN_NOISE_GAUSSIAN;
    MDN_TRY(mdn_resolve_noise(context, input, &used->noise));
    if (is_left_open && is_automatic && used->noise == MDN_NOISE_GAUSSIAN)
        mdn_notify(context, "the image has negative values, so the Gaussian noise model is used");
    return MDN_OK;
}

typedef struct {
    const float *input, *mask;
    float *output;
    bool keeps_zeros;
} restore_job;

static void restore_span(const void *untyped, mdn_span span)
{
    const restore_job *job = untyped;
    for (size_t i = span.begin; i < span.end; i++)
        if (!mdn_is_inside(job->mask, i) || (job->keeps_zeros && job->input[i] == 0))
            job->output[i] = job->input[i];
}

void mdn_finish_voxels(const mdn_context *context, const mdn_settings *settings, const float *input,
                       const float *mask, float *output, size_t count, size_t frames)
{
    const bool is_automatic = settings->method->code->is_automatic; /* and has no bias left */
    if (settings->noise == MDN_NOISE_RICIAN && !is_automatic)
        mdn_remove_rician_bias(context, output, frames * count, settings->sigma);
    for (size_t at = 0; (mask || is_automatic) && at < frames * count; at += count)
        mdn_for_spans(context, count, MDN_SPAN, restore_span,
                      &(restore_job){input + at, mask, output + at, is_automatic});
}

void mdn_residuals(const float *input, const float *output, size_t count, float *residuals)
{
    for (size_t i = 0; i < count; i++)
        residuals[i] = isfinite(input[i]) ? input[i] - output[i] : 0;
}

void mdn_note_slices_outside(const mdn_context *context, const mdn_volume *input, size_t count)
{
    if (count > 0)
        mdn_notify(context,
                   "%zu of %zu slices lie outside what the model was trained on; their parameters "
                   "follow from sigma instead",
                   count, input->frames * (size_t)input->shape.nz);
}

static mdn_status check_sigma_map(mdn_context *context, const mdn_settings *settings,
                                  const mdn_volume *input)
{
    const mdn_volume *map = settings->sigma_map;
    if (!map)
        return MDN_OK;
    if (!settings->method->code->is_automatic)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "%s takes no map of sigma; auto does",
                        settings->method->name);
    MDN_TRY(mdn_check_overlay(context, "map of sigma", map, input));
    size_t positive = 0;
    mdn_scan scan = {.volume = map};
    for (size_t i = 0; i < mdn_shape_count(map->shape); i++) {
        const float sigma = mdn_scan_to(&scan, i);
        if (sigma < 0 || sigma > MDN_LARGEST)
            return MDN_FAIL(context, MDN_BAD_INPUT,
                            "the map of sigma must hold values from 0 to %g, but has %g",
                            MDN_LARGEST, sigma);
        positive += sigma >= MDN_SMALLEST;
    }
    return positive > 0 ? MDN_OK
                        : MDN_FAIL(context, MDN_BAD_INPUT, "the map of sigma has no value above 0");
}

mdn_status mdn_complete_settings(mdn_context *context, const mdn_volume *input, double estimate,
                                 void *kept, mdn_settings *settings)
{
    MDN_TRY(mdn_check_settings(context, settings));
    MDN_TRY(mdn_check_mask(context, settings->mask, input));
    MDN_TRY(check_sigma_map(context, settings, input));
    MDN_TRY(settle_noise(context, input, estimate, kept, settings));
    return settings->method->code->complete(context, settings, input);
}

mdn_layout mdn_layout_for(const mdn_context *context, const mdn_settings *settings)
{
    return mdn_is_default_layout(context->layout)
               ? mdn_tuned_layout(context, settings->method->code->job(settings).text)
               : context->layout;
}

static mdn_status filter_frames(mdn_task task, const mdn_settings *settings,
                                const mdn_volume *input, void *kept, mdn_volume *output,
                                const mdn_kernels *kernels)
{
    size_t outside = 0;
    for (size_t index = 0; index < input->frames; index++) {
        mdn_frame frame = mdn_frame_of(input, output, index);
        frame.layout = mdn_layout_for(task.context, settings);
        frame.slices_outside = &outside;
        frame.kept = kept;
        MDN_TRY(
            mdn_filter_frame(mdn_task_part(task, index, input->frames), settings, &frame, kernels));
    }
    mdn_note_slices_outside(task.context, input, outside);
    return MDN_OK;
}

mdn_status mdn_filter_volume(mdn_task task, const mdn_settings *settings, const mdn_volume *input,
                             void *kept, mdn_volume *output, const mdn_kernels *kernels)
{
    const mdn_method_code *code = settings->method->code;
    MDN_TRY(
        (code->whole ? code->whole : filter_frames)(task, settings, input, kept, output, kernels));
    if (!settings->method->takes_tensors)
        mdn_finish_voxels(task.context, settings, input->voxels, mdn_mask_voxels(settings->mask),
                          output->voxels, mdn_shape_count(input->shape), input->frames);
    return MDN_OK;
}

void mdn_report_means(const mdn_context *context, const mdn_kernels *kernels, mdn_report *report)
{
    report->threads = mdn_thread_count(context);
    report->job = report->used.method->code->job(&report->used);
    if (mdn_uses_device(context)) {
        report->layout = context->device->layout;
        report->work = context->device->work;
    } else if (kernels) {
        report->isa = kernels->isa;
        report->layout = mdn_layout_for(context, &report->used);
    }
}

static mdn_status filter_and_report(mdn_context *context, const mdn_volume *input, void *kept,
                                    mdn_volume *output, const mdn_kernels *kernels,
                                    mdn_report *report)
{
    const double start = mdn_seconds();
    MDN_TRY(
        mdn_filter_volume((mdn_task){context, 0, 1}, &report->used, input, kept, output, kernels));
    report->filter_seconds = mdn_seconds() - start;
    mdn_report_means(context, kernels, report);
    return MDN_OK;
}

static mdn_status measure_and_filter(mdn_context *context, const mdn_volume *input, void *kept,
                                     mdn_volume *output, const mdn_kernels *kernels,
                                     mdn_report *report)
{
    MDN_TRY(mdn_complete_settings(context, input, NAN, kept, &report->used));
    mdn_device *borrowed;
    MDN_TRY(mdn_borrow_device(context, &borrowed));
    const mdn_status status = filter_and_report(context, input, kept, output, kernels, report);
    mdn_return_device(context, borrowed);
    return status;
}

mdn_status mdn_denoise(mdn_context *context, const mdn_settings *settings, const mdn_volume *input,
                       mdn_volume *output, mdn_report *report)
{
    if (output == input || output == settings->mask || output == settings->sigma_map ||
        !mdn_same_size(input, output))
        return MDN_FAIL(context, MDN_BAD_ARGUMENT,
                        "the output must be a volume of its own, with the input's size");
    if (input->store || (settings->mask && settings->mask->store))
        return MDN_FAIL(context, MDN_BAD_ARGUMENT,
                        "a volume from mdn_open() needs mdn_load() first");
    const mdn_kernels *kernels;
    MDN_TRY(mdn_choose_kernels(context, &kernels));
    MDN_TRY(mdn_check_layout(context, context->layout));
    MDN_TRY(mdn_check_settings(context, settings));
    mdn_report done = {.used = *settings};
    void *kept = mdn_allocate_zeros(context, 1, settings->method->code->kept_size);
    const mdn_status status =
        kept ? measure_and_filter(context, input, kept, output, kernels, &done) : MDN_OUT_OF_MEMORY;
    free(kept);
    if (report && status == MDN_OK)
        *report = done;
    return status;
}
