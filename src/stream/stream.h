/* Denoising a volume that one memory does not hold.
 *
 * stream.c measures the whole image and opens the outputs. budget.c tells how many planes fit.
 * local.c then takes a local method through slabs, and coupled.c one whose ranks work in step.
 */
#ifndef MDN_STREAM_H
#define MDN_STREAM_H

#include "io/draft.h"
#include "methods/method.h"

/* In the order of their publishing. The last holds a frame between two rounds, and never is. */
enum { MDN_RESIDUAL, MDN_NOISE_MAP, MDN_RESULT, MDN_BETWEEN, MDN_DRAFTS };

typedef struct {
    mdn_context *context;
    const mdn_settings *settings; /* complete */
    const mdn_volume *input;
    const mdn_stream_plan *plan;
    const mdn_kernels *kernels;
    mdn_demand demand;
    int capacity;                 /* of a slab, in planes; the same on all ranks */
    mdn_draft drafts[MDN_DRAFTS]; /* those that are not wanted have no volume */
    void *kept;                   /* see mdn_frame */
    size_t slabs, slices_outside;
    mdn_report *report;
} mdn_streaming;

/* budget.c. It needs no sigma yet, and reads no voxel. */
mdn_status mdn_find_demand(mdn_context *context, const mdn_settings *settings,
                           const mdn_volume *input, mdn_demand *demand);
mdn_status mdn_find_capacity(mdn_streaming *s);

mdn_status mdn_stream_local(mdn_streaming *s);
mdn_status mdn_stream_coupled(mdn_streaming *s);

/* stream.c */
mdn_status mdn_open_draft(mdn_streaming *s, int role);

#endif
