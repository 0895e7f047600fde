/* What a method provides, beyond its public description. */
#ifndef MDN_METHODS_METHOD_H
#define MDN_METHODS_METHOD_H

#include "core/context.h"
#include "cpu/kernels.h"

/* Intensity parameters stay within what a float kernel can scale by. */
#define MDN_SMALLEST 1e-30
#define MDN_LARGEST 1e30

/* One 3D frame to filter. */
typedef struct {
    mdn_shape shape;
    double spacing[3]; /* see mdn_relative_spacing() */
    const float *input;
    float *output;
} mdn_frame;

typedef struct mdn_method_code {
    /* Fills in the values that were left out, and checks those that depend on the grid. Sigma is
     * known by then, and the frame has no voxels yet. */
    mdn_status (*complete)(mdn_context *context, mdn_settings *settings, const mdn_frame *frame);
    mdn_status (*reference)(mdn_task task, const mdn_settings *settings, const mdn_frame *frame);
    mdn_status (*cpu)(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                      const mdn_kernels *kernels);
    /* Unlike the papers' filters, it removes the Rician bias unasked and keeps exact zeros. */
    bool is_automatic;
} mdn_method_code;

static inline void mdn_default_to(double *value, double fallback)
{
    if (isnan(*value))
        *value = fallback;
}

/* Runs a method's form for the back end: the reference if `kernels` is NULL. */
static inline mdn_status mdn_filter_frame(mdn_task task, const mdn_settings *settings,
                                          const mdn_frame *frame, const mdn_kernels *kernels)
{
    const mdn_method_code *code = settings->method->code;
    return kernels ? code->cpu(task, settings, frame, kernels)
                   : code->reference(task, settings, frame);
}

/* Returns the frame as it is: what a filter does when there is no noise to scale it by. */
mdn_status mdn_keep_frame(const mdn_frame *frame);

/* Checks the values of settings that a caller may have written directly. */
mdn_status mdn_check_settings(mdn_context *context, const mdn_settings *settings);

#endif
