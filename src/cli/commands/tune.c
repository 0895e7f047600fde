#include <stdio.h>

#include "cli/command.h"

/* The stencil filters' defaults, and the sizes of Howison and Bethel (2014). */
static const char *const JOBS[] = {
    "bilateral radius=1",        "bilateral radius=2",        "diffusion scheme=perona-malik",
    "diffusion scheme=26-point", "diffusion scheme=weickert", "nlm window=2 patch=1",
    "nlm window=3 patch=2",      "collateral radius=1",       NULL};

static const mdn_shape SCAN_SIZE = {181, 217, 181};
/* OpenCL on a CPU would take hours over a whole scan. */
static const mdn_shape SMALL_SIZE = {32, 16, 8};

typedef struct {
    int layouts;
    double default_seconds;
} tally;

static void count_trial(const mdn_trial *trial, void *untyped)
{
    tally *so_far = untyped;
    if (so_far->layouts++ == 0)
        so_far->default_seconds = trial->seconds;
}

/* The filters' time hardly depends on what an image shows. */
static mdn_status make_noise(cli_call *call, const mdn_device_info *device, mdn_volume **volume)
{
    mdn_shape size = call->context.device && !device->is_gpu ? SMALL_SIZE : SCAN_SIZE;
    TRY(option_size(call, &size));
    TRY(mdn_volume_create(&call->context, size, 1, NULL, volume));
    return mdn_add_noise(&call->context, *volume, MDN_NOISE_GAUSSIAN, 1, 1);
}

static void report_job(cli_call *call, const mdn_trial *best, tally so_far)
{
    const mdn_text layout = mdn_layout_text(best->report.layout);
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddItemToArray(cJSON_GetObjectItem(call->result, "jobs"), entry);
    cJSON_AddStringToObject(entry, "job", best->report.job.text);
    cJSON_AddStringToObject(entry, "layout", layout.text);
    cJSON_AddNumberToObject(entry, "seconds", best->seconds);
    cJSON_AddNumberToObject(entry, "default_seconds", so_far.default_seconds);
    cJSON_AddNumberToObject(entry, "layouts", so_far.layouts);
    say(call, "%s: %s, %.3g s against the default's %.3g s; %d layouts tried",
        best->report.job.text, layout.text, best->seconds, so_far.default_seconds, so_far.layouts);
}

/* The file is read anew and written after each job, so a search that is cut short keeps its
 * finished jobs, and one that runs beside another keeps the other's. */
static mdn_status store(cli_call *call, const mdn_trial *best)
{
    mdn_tuning_free(call->tuning);
    TRY(mdn_tuning_read(&call->context, NULL, &call->tuning));
    if (best)
        TRY(mdn_tuning_set(&call->context, call->tuning, best->report.job.text,
                           best->report.layout));
    return mdn_tuning_write(&call->context, call->tuning);
}

static mdn_status tune_job(cli_call *call, const char *job, const mdn_volume *input)
{
    mdn_settings settings;
    TRY(mdn_settings_from_text(&call->context, job, &settings));
    settings.sigma = option_text(call, "image") ? 0 : 1;
    tally so_far = {0};
    mdn_trial best;
    const mdn_tune_plan plan = {
        .settings = &settings, .input = input, .tried = count_trial, .user = &so_far};
    TRY(mdn_tune(&call->context, &plan, &best));
    TRY(store(call, &best));
    report_job(call, &best, so_far);
    return MDN_OK;
}

static mdn_status run(cli_call *call)
{
    const char *image = option_text(call, "image");
    const char *const chosen[] = {option_text(call, "job"), NULL};
    mdn_volume **input = &call->volumes[0];
    mdn_settings settings;
    mdn_device_info device;
    if (call->context.backend == MDN_BACKEND_REFERENCE)
        return wrong_call(call, "--backend reference has no layouts to tune");
    if (chosen[0])
        TRY(mdn_settings_from_text(&call->context, chosen[0], &settings));
    TRY(open_device(call));
    TRY(mdn_device_in_use(&call->context, &device));
    TRY(image ? read_volume(call, image, input) : make_noise(call, &device, input));
    TRY(store(call, NULL)); /* a file that cannot be kept should stop the search now */

    cJSON_AddStringToObject(call->result, "backend", mdn_backend_name((int)call->context.backend));
    add_device(call->result, &device);
    cJSON_AddStringToObject(call->result, "file", mdn_tuning_path(call->tuning));
    cJSON_AddArrayToObject(call->result, "jobs");
    say(call, "tuning %s%s on %dx%dx%d voxels; keep other work off it", device.name,
        call->context.device && !device.is_gpu ? " (not a GPU)" : "", (*input)->shape.nx,
        (*input)->shape.ny, (*input)->shape.nz);
    for (const char *const *job = chosen[0] ? chosen : JOBS; *job; job++)
        TRY(tune_job(call, *job, *input));
    say(call, "stored in %s", mdn_tuning_path(call->tuning));
    return MDN_OK;
}

const cli_command tune_command = {
    .name = "tune",
    .summary = "find each filter's fastest layout on a device, and store it",
    .details =
        "Tries the CPU's tile sizes, or a device's kernels and blocks. Each one's output is\n"
        "checked before it is timed. Later runs on that device use the winners. They are stored\n"
        "in $MRIDENOISE_CACHE, or else in ~/.cache/mridenoise. Without --image it times a volume\n"
        "of noise, whose size --size may give.",
    .options =
        (const cli_option *const[]){
            &(const cli_option){"job", "TEXT", "tune only this, such as 'nlm window=4 patch=1'"},
            &(const cli_option){"image", "FILE", "time this image, which should be like yours"},
            &backend_option, &isa_option, &device_option, &device_memory_option, NULL},
    .run = run,
};
