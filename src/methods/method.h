/* What a method provides, beyond its public description. */
#ifndef MDN_METHODS_METHOD_H
#define MDN_METHODS_METHOD_H

#include "core/context.h"
#include "core/team.h"
#include "cpu/kernels.h"

/* Intensity parameters stay within what a float kernel can scale by. */
#define MDN_SMALLEST 1e-30
#define MDN_LARGEST 1e30

#define MDN_LARGER_SMOOTHS "larger smooths more"
#define MDN_SMOOTHS_ALIKE "hardly changes the smoothing"

/* One 3D frame to filter, or a slab of it. */
typedef struct {
    mdn_shape shape;
    double spacing[3]; /* see mdn_relative_spacing() */
    const float *input;
    float *output;
    mdn_layout layout; /* the caller's or the tuned one; zeros leave the choice to the method */
    size_t index;      /* in its series */
    size_t *slices_outside;   /* NULL, or a count of those that a trained model does not cover */
    const mdn_volume *volume; /* all of the input, which may not be in memory */
    int first_plane;
    void *kept; /* NULL, or the method's `kept_size` bytes, which all slabs share; zeros at first */
    float *sigmas; /* NULL, or room for the sigma that is used at each voxel */
} mdn_frame;

typedef enum {
    MDN_LOCAL,   /* a voxel depends only on a halo, and on what is measured of the whole image */
    MDN_COUPLED, /* the same in each step, but the steps share sums over all frames */
    MDN_GLOBAL,
} mdn_extent;

/* What a method asks of the memory, and of a slab. */
typedef struct {
    mdn_extent extent;
    int reach;                  /* the planes of halo, on either side, for each step */
    const mdn_parameter *steps; /* NULL: there is one */
    double copies;              /* of a frame, beside the input and the output */
    size_t scratch;             /* the floats of each thread */
} mdn_demand;

/* Settings of a sweep that share work. The method may reorder them, and hands each one's result
 * to `take`, which leaves the voxels as they are. */
typedef struct {
    mdn_settings **members;
    size_t count;
    mdn_status (*take)(void *user, const mdn_settings *member, float *result);
    void *user;
} mdn_batch;

typedef struct mdn_method_code {
    /* Fills in the values that were left out, and checks those that depend on the grid. Sigma is
     * known by then. */
    mdn_status (*complete)(mdn_context *context, mdn_settings *settings, const mdn_volume *input);
    mdn_status (*reference)(mdn_task task, const mdn_settings *settings, const mdn_frame *frame);
    mdn_status (*cpu)(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                      const mdn_kernels *kernels);
    /* For OpenCL and CUDA, on the context's device. */
    mdn_status (*gpu)(mdn_task task, const mdn_settings *settings, const mdn_frame *frame);
    /* Names the settings that decide its speed. Tuned layouts are stored under this name. */
    mdn_text (*job)(const mdn_settings *settings);
    mdn_demand (*demand)(const mdn_settings *settings, const mdn_volume *input);
    size_t kept_size; /* of what it measures of the whole image, and needs again to filter it */
    /* For sweeps; both may be NULL. A batch has at least two settings. The frame's output is
     * memory that `sweep` may use. */
    bool (*shares_work)(const mdn_settings *a, const mdn_settings *b);
    mdn_status (*sweep)(mdn_task task, const mdn_batch *batch, const mdn_frame *frame,
                        const mdn_kernels *kernels);
    /* A method that must see all frames has these. Its forms, if any, serve only for slabs. */
    mdn_status (*own_sigma)(mdn_context *context, const mdn_settings *settings,
                            const mdn_volume *input, void *kept, double *sigma);
    mdn_status (*whole)(mdn_task task, const mdn_settings *settings, const mdn_volume *input,
                        void *kept, mdn_volume *output, const mdn_kernels *kernels);
    /* For a coupled method: `whole` for volumes that hold the planes of a rank's part. */
    mdn_status (*part)(mdn_task task, const mdn_settings *settings, const mdn_volume *input,
                       mdn_volume *output, const mdn_kernels *kernels, const mdn_part *part);
    /* Unlike the papers' filters, it takes the noise as Rician unasked, takes a map of sigma, and
     * keeps exact zeros. */
    bool is_automatic;
} mdn_method_code;

static inline void mdn_default_to(double *value, double fallback)
{
    if (isnan(*value))
        *value = fallback;
}

/* Makes a Gaussian 2^-(scale * difference)^2. */
static inline float mdn_gaussian_scale(double sigma)
{
    return (float)(sqrt(M_LOG2E / 2) / sigma);
}

static inline double *mdn_value_of(mdn_settings *settings, const mdn_parameter *parameter)
{
    return &settings->values[parameter - settings->method->parameters];
}

/* Runs a method's form for the back end: the reference if `kernels` is NULL. */
static inline mdn_status mdn_filter_frame(mdn_task task, const mdn_settings *settings,
                                          const mdn_frame *frame, const mdn_kernels *kernels)
{
    const mdn_method_code *code = settings->method->code;
    if (mdn_uses_device(task.context))
        return code->gpu(task, settings, frame);
    return kernels ? code->cpu(task, settings, frame, kernels)
                   : code->reference(task, settings, frame);
}

/* The tiles of a CPU kernel whose result does not depend on where z is cut. */
static inline mdn_tiling mdn_tiles_for(mdn_task task, const mdn_frame *frame, mdn_shape largest)
{
    return mdn_tiling_for_threads(frame->shape, mdn_shape_or(frame->layout.block, largest),
                                  mdn_thread_count(task.context));
}

/* `output` may be NULL. */
mdn_frame mdn_frame_of(const mdn_volume *input, mdn_volume *output, size_t index);

/* The caller's layout, or else the tuned one. */
mdn_layout mdn_layout_for(const mdn_context *context, const mdn_settings *settings);

/* The two halves of mdn_denoise(). `estimate` is the sigma that these settings would estimate, or
 * NaN if that is not known yet. `kept` is as in a frame. */
mdn_status mdn_complete_settings(mdn_context *context, const mdn_volume *input, double estimate,
                                 void *kept, mdn_settings *settings);
mdn_status mdn_filter_volume(mdn_task task, const mdn_settings *settings, const mdn_volume *input,
                             void *kept, mdn_volume *output, const mdn_kernels *kernels);

/* The steps of the second half that slabs share with it. The first removes the bias, and restores
 * what is to be kept. */
void mdn_finish_voxels(const mdn_context *context, const mdn_settings *settings, const float *input,
                       const float *mask, float *output, size_t count, size_t frames);
void mdn_note_slices_outside(const mdn_context *context, const mdn_volume *input, size_t count);
void mdn_report_means(const mdn_context *context, const mdn_kernels *kernels, mdn_report *report);

/* Returns the frame as it is: what a filter does when there is no noise to scale it by. */
mdn_status mdn_keep_frame(const mdn_frame *frame);

/* Checks the values of settings that a caller may have written directly. */
mdn_status mdn_check_settings(mdn_context *context, const mdn_settings *settings);

#endif
