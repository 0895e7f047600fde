#include "stream/stream.h"

#include <stdlib.h>

#include "core/layout.h"
#include "core/memory.h"
#include "core/store.h"
#include "gpu/device.h"
#include "io/stored.h"

mdn_status mdn_open_draft(mdn_streaming *s, int role)
{
    const mdn_stream_plan *plan = s->plan;
    const char *const paths[] = {plan->residual, plan->noise_map, plan->output, plan->output};
    mdn_draft *draft = &s->drafts[role];
    *draft = (mdn_draft){.path = paths[role], .team = plan->team};
    if (role >= MDN_RESULT)
        draft->options = plan->writing;
    const mdn_header header =
        role == MDN_NOISE_MAP ? mdn_header_of_frames(s->input, 1) : *s->input->header;
    return draft->path ? mdn_draft_open(s->context, &header, draft) : MDN_OK;
}

/* This reads the whole image, to measure its noise. */
static mdn_status complete_settings(const mdn_streaming *s, mdn_settings *settings)
{
    const mdn_volume *const volumes[] = {s->input, settings->mask, settings->sigma_map};
    for (int i = 0; i < MDN_LENGTH(volumes); i++)
        MDN_TRY(mdn_make_seekable(s->context, volumes[i], s->plan->output));
    const mdn_status status = mdn_complete_settings(s->context, s->input, NAN, s->kept, settings);
    for (int i = 0; i < MDN_LENGTH(volumes); i++)
        MDN_TRY(mdn_check_store(s->context, volumes[i]));
    return status;
}

static mdn_status filter(mdn_streaming *s)
{
    mdn_device *borrowed;
    MDN_TRY(mdn_borrow_device(s->context, &borrowed));
    const mdn_status status =
        s->demand.extent == MDN_LOCAL ? mdn_stream_local(s) : mdn_stream_coupled(s);
    if (status == MDN_OK)
        mdn_report_means(s->context, s->kernels, s->report);
    mdn_return_device(s->context, borrowed);
    return status;
}

static mdn_status run(mdn_streaming *s)
{
    mdn_context *context = s->context;
    MDN_TRY(mdn_choose_kernels(context, &s->kernels));
    MDN_TRY(mdn_check_layout(context, context->layout));
    MDN_TRY(mdn_find_demand(context, s->settings, s->input, &s->demand));
    MDN_TRY(mdn_find_capacity(s));
    for (int role = 0; role <= MDN_RESULT; role++)
        MDN_TRY(mdn_open_draft(s, role));
    if (!(s->kept = mdn_allocate_zeros(context, 1, s->settings->method->code->kept_size)))
        return MDN_OUT_OF_MEMORY;
    MDN_TRY(complete_settings(s, &s->report->used));
    MDN_TRY(filter(s));
    for (int role = 0; role <= MDN_RESULT; role++)
        if (s->drafts[role].volume)
            MDN_TRY(mdn_draft_publish(context, &s->drafts[role]));
    return MDN_OK;
}

mdn_status mdn_stream(mdn_context *context, const mdn_settings *settings, const mdn_volume *input,
                      const mdn_stream_plan *plan, mdn_report *report)
{
    MDN_TRY(mdn_check_settings(context, settings));
    if (!plan->output || !(plan->max_memory >= 0))
        return MDN_FAIL(context, MDN_BAD_ARGUMENT,
                        "the plan needs an output, and a max_memory of at least 0");
    if ((plan->residual || plan->noise_map) && !settings->method->code->is_automatic)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "only auto writes a residual or a noise map");
    mdn_report done = {.used = *settings};
    mdn_streaming s = {
        .context = context, .settings = &done.used, .input = input, .plan = plan, .report = &done};
    if (input->store)
        input->store->team = plan->team;
    const mdn_status status = run(&s);
    free(s.kept);
    if (input->store)
        input->store->team = NULL;
    for (int role = 0; role < MDN_DRAFTS; role++)
        if (s.drafts[role].path)
            mdn_draft_release(&s.drafts[role]);
    if (plan->slabs)
        *plan->slabs = s.slabs;
    if (report && status == MDN_OK)
        *report = done;
    return status;
}
