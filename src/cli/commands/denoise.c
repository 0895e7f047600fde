/* One command for each row of the method table. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/denoising/denoising.h"

static bool takes_model(const mdn_method *method)
{
    return strcmp(method->name, "collateral") == 0;
}

static bool takes_channels(const mdn_method *method)
{
    return strcmp(method->name, "gab") == 0;
}

static bool takes_sigma_map(const mdn_method *method)
{
    return strcmp(method->name, "auto") == 0;
}

static mdn_status read_settings(cli_call *call, mdn_settings *settings)
{
    const mdn_method *method = call->command->method;
    TRY(mdn_settings_init(&call->context, method->name, settings));
    for (int i = 0; i < method->parameter_count; i++)
        TRY(option_number(call, &method->parameters[i], &settings->values[i]));
    TRY(option_sigma(call, &settings->sigma));
    return option_noise(call, &settings->noise);
}

static void add_parameter(cJSON *result, const mdn_parameter *parameter, double value)
{
    char key[64];
    snprintf(key, sizeof key, "%s", parameter->name);
    for (char *dash = strchr(key, '-'); dash; dash = strchr(dash, '-'))
        *dash = '_';
    if (parameter->kind == MDN_CHOICE)
        cJSON_AddStringToObject(result, key, parameter->choices[(int)value]);
    else
        cJSON_AddNumberToObject(result, key, value);
}

static void add_report(cli_call *call, const mdn_report *report)
{
    cJSON *result = call->result;
    const mdn_method *method = report->used.method;
    cJSON_AddStringToObject(result, "method", method->name);
    for (int i = 0; i < method->parameter_count; i++)
        add_parameter(result, &method->parameters[i], report->used.values[i]);
    if (takes_channels(method))
        cJSON_AddNumberToObject(result, "channels", report->used.channel_count);
    cJSON_AddNumberToObject(result, "sigma", report->used.sigma);
    cJSON_AddStringToObject(result, "noise", mdn_noise_name((int)report->used.noise));
    cJSON_AddStringToObject(result, "backend", mdn_backend_name((int)call->context.backend));
    if (report->isa)
        cJSON_AddStringToObject(result, "isa", report->isa);
    if (call->context.backend != MDN_BACKEND_REFERENCE)
        cJSON_AddStringToObject(result, "layout", mdn_layout_text(report->layout).text);
    cJSON_AddNumberToObject(result, "threads", report->threads);
    cJSON_AddNumberToObject(result, "filter_seconds", report->filter_seconds);
}

/* What holds for every input of the call. */
typedef struct {
    mdn_settings settings;
    mdn_stream_plan plan;
} shared_choices;

static mdn_status prepare(cli_call *call, shared_choices *shared)
{
    TRY(open_device(call));
    use_tuning(call);
    if (option_text(call, "mask"))
        TRY(open_overlay(call, option_text(call, "mask"), &call->volumes[MASK_VOLUME]));
    shared->settings.mask = call->volumes[MASK_VOLUME];
    TRY(read_channels(call, &shared->settings));
    TRY(read_model(call, &shared->settings));
    return read_sigma_map(call, &shared->settings);
}

static mdn_status denoise_in_memory(cli_call *call, const mdn_settings *settings,
                                    const cli_job *job, const mdn_write_options *writing,
                                    mdn_report *report)
{
    mdn_volume *input = call->volumes[INPUT_VOLUME], **output = &call->volumes[OUTPUT_VOLUME];
    for (int i = MASK_VOLUME; i <= INPUT_VOLUME; i++)
        TRY(load_volume(call, call->volumes[i]));
    TRY(mdn_volume_like(&call->context, input, output));
    TRY(blame_option(call, mdn_denoise(&call->context, settings, input, *output, report)));
    /* These come first: the output may replace the input, and tells a pipeline that all is done. */
    TRY(write_byproducts(call, job, settings, report->used.sigma));
    return write_volume(call, job->paths[OUTPUT], writing, *output);
}

static void note_replacement(cli_call *call, const cli_job *job)
{
    say(call, "replaced '%s'", job->paths[OUTPUT]);
    char *sidecar = with_extension(job->paths[OUTPUT], ".json");
    if (sidecar && !job->paths[SIDECAR] && access(sidecar, F_OK) == 0)
        say(call, "'%s' still describes the image that was there; --sidecar rewrites it", sidecar);
    free(sidecar);
}

static mdn_status denoise_file(cli_call *call, const shared_choices *shared, const cli_job *job,
                               cJSON **sidecar)
{
    mdn_volume **input = &call->volumes[INPUT_VOLUME];
    mdn_settings settings = shared->settings;
    mdn_report report;
    mdn_tensor_trace trace = {0};
    settings.trace = &trace;
    if (is_folder(job->paths[INPUT])) /* and so has no name for an output */
        TRY(open_volume(call, job->paths[INPUT], input));
    TRY(mdn_check_output(&call->context, job->paths[OUTPUT], &shared->plan.writing));
    const bool replaces = access(job->paths[OUTPUT], F_OK) == 0;
    TRY(check_byproducts(call, job));
    TRY(open_volume(call, job->paths[INPUT], input));
    if (job->paths[SIDECAR])
        TRY(start_sidecar(call, job, sidecar));
    if (takes_model(settings.method))
        TRY(prepare_slices(call, *input, &settings));
    bool is_in_slabs;
    TRY(needs_slabs(call, &settings, job, shared->plan.max_memory, &is_in_slabs));
    TRY(is_in_slabs ? denoise_in_slabs(call, &settings, job, shared->plan, &report)
                    : denoise_in_memory(call, &settings, job, &shared->plan.writing, &report));

    add_report(call, &report);
    if (settings.slice_choices)
        add_slices(call, *input, &report.used);
    if (settings.method->takes_tensors) {
        cJSON_ReplaceItemInObject(call->result, "iterations", cJSON_CreateNumber(trace.iterations));
        cJSON_AddNumberToObject(call->result, "energy", trace.energy);
    }
    TRY(add_device_work(call));
    if (job->paths[SIDECAR] && speaks(call))
        TRY(write_sidecar(call, job, *sidecar));
    if (replaces)
        note_replacement(call, job);
    if (report.used.sigma == 0)
        say(call,
            "found no noise: the image has none, or no block of tissue without NaN to measure it "
            "in; the defaults then smooth nothing, unless you give --sigma");
    say(call, "%s: sigma %.4g, filtered in %.2f s", settings.method->name, report.used.sigma,
        report.filter_seconds);
    return MDN_OK;
}

static mdn_status run_job(cli_call *call, const shared_choices *shared, const cli_job *job)
{
    cJSON *sidecar = NULL;
    const mdn_status status = denoise_file(call, shared, job, &sidecar);
    cJSON_Delete(sidecar);
    for (int i = INPUT_VOLUME; i < MOST_VOLUMES; i++) {
        mdn_volume_free(call->volumes[i]);
        call->volumes[i] = NULL;
    }
    return status;
}

static mdn_status run_jobs(cli_call *call, const shared_choices *shared, const cli_batch *batch)
{
    cJSON *whole = call->result, *files = cJSON_AddArrayToObject(whole, "files");
    size_t failed = 0;
    for (const cli_job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        call->subject = job->paths[INPUT];
        cJSON_AddItemToArray(files, call->result = cJSON_CreateObject());
        const bool is_done = run_job(call, shared, job) == MDN_OK;
        cJSON_AddItemToObject(call->result, "input", json_text(job->paths[INPUT]));
        cJSON_AddItemToObject(call->result, is_done ? "output" : "error",
                              json_text(is_done ? job->paths[OUTPUT] : call->context.message));
        if (!is_done)
            print_failure(call);
        failed += !is_done;
    }
    call->subject = NULL;
    call->result = whole;
    cJSON_AddNumberToObject(whole, "failed", (double)failed);
    if (failed == 0)
        return MDN_OK;
    if (option_text(call, "json"))
        print_result(call, true);
    wrong_call(call, "%zu of %zu files failed", failed, batch->count);
    return MDN_BAD_INPUT;
}

static mdn_status run(cli_call *call)
{
    shared_choices shared = {0};
    cli_batch batch;
    TRY(read_settings(call, &shared.settings));
    TRY(option_writing(call, &shared.plan.writing));
    TRY(option_memory(call, &shared.plan.max_memory));
    mdn_status status = plan_batch(call, &batch);
    if (status == MDN_OK)
        status = prepare(call, &shared);
    if (status == MDN_OK)
        status =
            batch.folder ? run_jobs(call, &shared, &batch) : run_job(call, &shared, batch.jobs);
    release_batch(&batch);
    return status;
}

cli_command method_command(const mdn_method *method)
{
    static const cli_option mask = {"mask", "FILE", "keep the input where this image is zero"};
    static const cli_option sigma = {
        "sigma", "S",
        "the noise's standard deviation, in image units; larger smooths more; default: estimated"};
    static const cli_option noise = {
        "noise", "rician|gaussian", "rician removes the Rician bias, which only auto does unasked"};
    static const cli_option channel = {
        "channel", "FILE", "another image on the same grid that helps to match; may be repeated"};
#define OF_EVERY_METHOD                                                                            \
    &mask, &sigma, &noise, &preview_option, &sidecar_option, &output_dir_option,                   \
        &max_memory_option, &backend_option, &isa_option, &device_option, &device_memory_option,   \
        &layout_option, &datatype_option, &format_option, NULL
    static const cli_option *const with_model[] = {&model_option, OF_EVERY_METHOD};
    static const cli_option *const with_channels[] = {&channel, OF_EVERY_METHOD};
    static const cli_option *const with_byproducts[] = {&sigma_map_option, &noise_map_option,
                                                        &residual_option, OF_EVERY_METHOD};
    return (cli_command){.name = method->name,
                         .summary = method->summary,
                         .details = method->details,
                         .operands = {"IN", "OUT"},
                         .options = takes_sigma_map(method)  ? with_byproducts
                                    : takes_channels(method) ? with_channels
                                                             : with_model + !takes_model(method),
                         .method = method,
                         .takes_many = true,
                         .run = run};
}
