/* The method for those who set nothing: whichever of the others measures best. */
#include "methods/method.h"

enum { PRESET };
enum { FAST, DEFAULT, BEST };

static const mdn_parameter parameters[] = {
    [PRESET] = {.name = "preset",
                .summary = "speed against accuracy",
                .kind = MDN_CHOICE,
                .choices = (const char *const[]){"fast", "default", "best", NULL},
                .default_rule = "default"},
};

/* Each preset is diffusion with its defaults in one of the schemes. */
static const char *const schemes[] = {
    [FAST] = "perona-malik", [DEFAULT] = "26-point", [BEST] = "26-point"};

static mdn_status complete(mdn_context *context, mdn_settings *settings, const mdn_frame *frame)
{
    (void)context;
    (void)frame;
    mdn_default_to(&settings->values[PRESET], DEFAULT);
    return MDN_OK;
}

static mdn_status run_cpu(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                          const mdn_kernels *kernels)
{
    mdn_settings chosen;
    MDN_TRY(mdn_settings_init(task.context, "diffusion", &chosen));
    MDN_TRY(mdn_settings_parse(task.context, &chosen, "scheme",
                               schemes[(int)settings->values[PRESET]]));
    chosen.sigma = settings->sigma;
    MDN_TRY(chosen.method->code->complete(task.context, &chosen, frame));
    return mdn_filter_frame(task, &chosen, frame, kernels);
}

static mdn_status run_reference(mdn_task task, const mdn_settings *settings, const mdn_frame *frame)
{
    return run_cpu(task, settings, frame, NULL);
}

const mdn_method mdn_auto_method = {
    .name = "auto",
    .summary = "denoise with nothing to set",
    .details = "Estimates the noise, runs the most accurate filter of this version, and removes the\n"
               "Rician bias. Zeros stay zero. Negative values select the Gaussian noise model.",
    .parameter_count = MDN_LENGTH(parameters),
    .parameters = parameters,
    .code = &(const mdn_method_code){.complete = complete,
                                     .reference = run_reference,
                                     .cpu = run_cpu,
                                     .is_automatic = true},
};
