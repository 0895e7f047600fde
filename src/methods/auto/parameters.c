#include "methods/auto/auto.h"

enum { PRESET, FRAMES };
enum { SEPARATE, JOINT };

/* Fewer frames leave too few eigenvalues to tell noise from signal. */
enum { JOINT_FROM = 8, FEWEST_VOXELS = 1000 };

static const mdn_parameter parameters[] = {
    [PRESET] = {.name = "preset",
                .summary = "speed against accuracy",
                .kind = MDN_CHOICE,
                .choices = (const char *const[]){"fast", "default", "best", NULL},
                .default_rule = "default",
                .effect = "hardly changes the smoothing: the slower ones keep more detail"},
    [FRAMES] = {.name = "frames",
                .summary = "whether the frames of a series help to denoise each other",
                .kind = MDN_CHOICE,
                .choices = (const char *const[]){"separate", "joint", NULL},
                .default_rule = "joint from 8 frames on; fewer are always separate",
                .effect = "joint removes more noise"},
};

mdn_auto mdn_auto_of(const mdn_settings *settings, const mdn_volume *input)
{
    const double *values = settings->values;
    return (mdn_auto){.preset =
                          isnan(values[PRESET]) ? MDN_PRESET_DEFAULT : (mdn_preset)values[PRESET],
                      .is_joint = values[FRAMES] != SEPARATE && input->frames >= JOINT_FROM &&
                                  mdn_shape_count(input->shape) >= FEWEST_VOXELS};
}

static mdn_status complete(mdn_context *context, mdn_settings *settings, const mdn_volume *input)
{
    if (mdn_uses_device(context))
        return MDN_FAIL(context, MDN_UNAVAILABLE,
                        "auto has no kernels for %s; use the back end cpu, or another method",
                        mdn_backend_name((int)context->backend));
    const mdn_auto f = mdn_auto_of(settings, input);
    settings->values[PRESET] = f.preset;
    settings->values[FRAMES] = f.is_joint ? JOINT : SEPARATE;
    return MDN_OK;
}

static mdn_status reference(mdn_task task, const mdn_settings *settings, const mdn_frame *frame)
{
    return mdn_auto_slab(task, settings, frame, NULL);
}

static mdn_text job(const mdn_settings *settings)
{
    return mdn_text_of("auto preset=%s", parameters[PRESET].choices[(int)settings->values[PRESET]]);
}

const mdn_method mdn_auto_method = {
    .name = "auto",
    .summary = "denoise with nothing to set",
    .details =
        "Measures the noise, also where it varies or is correlated. Shrinks small blocks in\n"
        "their cosine transform, then groups of like patches in their principal components,\n"
        "and removes the Rician bias. Zeros stay zero. Negative values select the Gaussian\n"
        "noise model. Denoise before you resample, register or smooth. It runs on the CPU\n"
        "alone: the options for devices are for the other methods.",
    .parameter_count = MDN_LENGTH(parameters),
    .parameters = parameters,
    .code = &(const mdn_method_code){.complete = complete,
                                     .reference = reference,
                                     .cpu = mdn_auto_slab,
                                     .job = job,
                                     .demand = mdn_auto_demand,
                                     .kept_size = sizeof(mdn_known_noise),
                                     .own_sigma = mdn_auto_sigma,
                                     .whole = mdn_auto_filter,
                                     .is_automatic = true},
};
