/* The method for those who set nothing. It measures the noise (noise.c), divides the image by it
 * (filter.c, canvas.c), and runs a preset's stages (presets.c, stages.c). The kernels' headers
 * describe the stages; reference_*.c hold their formulas. */
#ifndef MDN_METHODS_AUTO_H
#define MDN_METHODS_AUTO_H

#include "methods/method.h"
#include "noise/survey.h"

typedef enum { MDN_PRESET_FAST, MDN_PRESET_DEFAULT, MDN_PRESET_BEST } mdn_preset;

typedef struct {
    mdn_preset preset;
    bool is_joint; /* the frames are filtered together */
} mdn_auto;

mdn_auto mdn_auto_of(const mdn_settings *settings, const mdn_volume *input);

/* ---- noise.c ---- */

typedef struct {
    double sigma;
    const float *map; /* NULL where one sigma holds everywhere */
    float *drawn;     /* free() it */
    double correlation[3];
} mdn_auto_noise;

typedef struct {
    bool is_measured; /* `survey` holds what the image shows */
    bool is_known;    /* and is scaled to the sigma in use */
    mdn_survey survey;
} mdn_known_noise;

mdn_status mdn_auto_sigma(mdn_context *context, const mdn_settings *settings,
                          const mdn_volume *input, void *kept, double *sigma);
/* Of the whole image, for settings that are complete. It does nothing if that is known already. */
mdn_status mdn_auto_survey(mdn_context *context, const mdn_settings *settings,
                           const mdn_volume *input, mdn_known_noise *known);
mdn_status mdn_auto_noise_in(mdn_context *context, const mdn_settings *settings,
                             const mdn_survey *survey, mdn_planes planes, mdn_auto_noise *noise);
void mdn_copy_sigmas(const mdn_auto_noise *noise, size_t count, float *sigmas);

/* ---- canvas.c ---- */

/* The stages see a frame in units of sigma, all finite, and with its thick or short axis last. */
typedef struct {
    mdn_shape shape;
    mdn_shape origin;  /* where a slab starts on the whole frame's canvas */
    size_t strides[3]; /* of its axes in the image */
    int axes[3];       /* which of the image's they are */
    bool is_flat;      /* z is too thick or too short for a patch */
    bool is_rician;
    const mdn_auto_noise *noise;
} mdn_canvas;

mdn_canvas mdn_canvas_for(const mdn_volume *input, mdn_planes planes, const mdn_auto_noise *noise,
                          bool is_rician, bool may_turn);
void mdn_enter_canvas(const mdn_context *context, const mdn_canvas *canvas, const float *input,
                      float *noisy);
/* Removes the Rician bias from `estimate` too. */
void mdn_leave_canvas(const mdn_context *context, const mdn_canvas *canvas, const float *input,
                      float *estimate, float *output);

static inline double mdn_correlation_along(const mdn_canvas *canvas, int axis)
{
    return canvas->noise->correlation[canvas->axes[axis]];
}

/* ---- stages.c, flats.c and spots.c ---- */

typedef struct {
    const mdn_canvas *canvas;
    const mdn_kernels *kernels; /* NULL for the reference */
    mdn_shape tile;             /* the caller's or the tuned one; zeros for the default */
    /* Frames with MDN_MAX_LANES zeros after them. A stage replaces the estimate. */
    float *noisy, *estimate, *spare, *weight;
} mdn_workspace;

/* The spare frame becomes the estimate. */
static inline void mdn_take_spare(mdn_workspace *w)
{
    float *former = w->estimate;
    w->estimate = w->spare;
    w->spare = former;
}

typedef struct {
    int reach; /* of the search along y and z */
    int step, members, sharpenings;
    float threshold; /* over the noise's variance */
    bool is_guided;
} mdn_grouping;

/* How far a grouping's result depends on its inputs, along the image's z. */
int mdn_groups_reach(const mdn_canvas *canvas, mdn_grouping grouping);
mdn_status mdn_shrink_cosines(mdn_task task, mdn_workspace *w, bool is_guided, double halfway);
mdn_status mdn_shrink_groups(mdn_task task, mdn_workspace *w, mdn_grouping grouping);
mdn_status mdn_average_likes(mdn_task task, mdn_workspace *w, int radius, float width, float share);
/* At a variance of `halfway`, a box is levelled by half. */
mdn_status mdn_level_flats(mdn_task task, mdn_workspace *w, int radius, double halfway);
mdn_status mdn_restore_spots(mdn_task task, mdn_workspace *w);
/* Here `noisy` and `estimate` hold `frames` frames each. */
mdn_status mdn_shrink_series(mdn_task task, mdn_workspace *w, int frames, mdn_shape box, int step);
void mdn_restore_courses(const mdn_context *context, const mdn_workspace *w, int frames);

mdn_tile_work mdn_cosines_reference, mdn_groups_reference, mdn_likes_reference,
    mdn_series_reference;
extern const size_t mdn_groups_reference_scratch;

/* ---- presets.c and filter.c ---- */

int mdn_preset_reach(const mdn_canvas *canvas, mdn_preset preset);
mdn_status mdn_run_preset(mdn_task task, mdn_workspace *w, mdn_preset preset);
mdn_status mdn_run_series_preset(mdn_task task, mdn_workspace *w, mdn_preset preset, int frames,
                                 mdn_shape box);
mdn_status mdn_auto_filter(mdn_task task, const mdn_settings *settings, const mdn_volume *input,
                           void *kept, mdn_volume *output, const mdn_kernels *kernels);
mdn_status mdn_auto_slab(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                         const mdn_kernels *kernels);
mdn_demand mdn_auto_demand(const mdn_settings *settings, const mdn_volume *input);

#endif
