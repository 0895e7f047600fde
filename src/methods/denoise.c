/* What surrounds every method: the noise estimate, the frames, the bias and the mask. */
#include <string.h>

#include "core/match.h"
#include "core/volume.h"
#include "methods/method.h"
#include "noise/model.h"
#include "noise/rician.h"

mdn_status mdn_keep_frame(const mdn_frame *frame)
{
    memcpy(frame->output, frame->input, mdn_shape_count(frame->shape) * sizeof(float));
    return MDN_OK;
}

/* Leaves `noise` as the model of the result: Rician if the bias is to be removed. */
static mdn_status settle_noise(mdn_context *context, const mdn_volume *input, mdn_settings *used)
{
    const bool is_left_open = used->noise == MDN_NOISE_DEFAULT;
    const bool is_automatic = used->method->code->is_automatic;
    if (used->sigma == 0) {
        MDN_TRY(mdn_estimate_sigma(context, input, used->mask, used->noise, &used->sigma));
        if (used->sigma < MDN_SMALLEST)
            used->sigma = 0;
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

static void restore_input(const mdn_context *context, const mdn_settings *used,
                          const mdn_volume *input, mdn_volume *output)
{
    const size_t count = mdn_shape_count(input->shape);
    const bool keeps_zeros = used->method->code->is_automatic;
    for (size_t frame = 0; (used->mask || keeps_zeros) && frame < input->frames; frame++) {
        const restore_job job = {input->voxels + frame * count, mdn_mask_voxels(used->mask),
                                 output->voxels + frame * count, keeps_zeros};
        mdn_for_spans(context, count, MDN_SPAN, restore_span, &job);
    }
}

static mdn_status check_call(mdn_context *context, const mdn_settings *settings,
                             const mdn_volume *input, const mdn_volume *output)
{
    MDN_TRY(mdn_check_settings(context, settings));
    if (output == input || output == settings->mask || !mdn_same_size(input, output))
        return MDN_FAIL(context, MDN_BAD_ARGUMENT,
                        "the output must be a volume of its own, with the input's size");
    return mdn_check_mask(context, settings->mask, input);
}

mdn_status mdn_denoise(mdn_context *context, const mdn_settings *settings, const mdn_volume *input,
                       mdn_volume *output, mdn_report *report)
{
    const mdn_kernels *kernels;
    MDN_TRY(check_call(context, settings, input, output));
    MDN_TRY(mdn_choose_kernels(context, &kernels));
    mdn_settings used = *settings;
    MDN_TRY(settle_noise(context, input, &used));
    mdn_frame frame = {.shape = input->shape};
    mdn_relative_spacing(input, frame.spacing);
    MDN_TRY(used.method->code->complete(context, &used, &frame));

    const double start = mdn_seconds();
    const mdn_task whole = {context, 0, 1};
    for (size_t index = 0; index < input->frames; index++) {
        frame.input = input->voxels + index * mdn_shape_count(frame.shape);
        frame.output = output->voxels + index * mdn_shape_count(frame.shape);
        MDN_TRY(mdn_filter_frame(mdn_task_part(whole, index, input->frames), &used, &frame, kernels));
    }
    if (used.noise == MDN_NOISE_RICIAN)
        mdn_remove_rician_bias(context, output, used.sigma);
    restore_input(context, &used, input, output);
    if (report)
        *report = (mdn_report){.used = used,
                               .isa = kernels ? kernels->isa : NULL,
                               .threads = mdn_thread_count(context),
                               .filter_seconds = mdn_seconds() - start};
    return MDN_OK;
}
