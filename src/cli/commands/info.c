#include "cli/command.h"

static void add_geometry(cJSON *result, const mdn_description *about)
{
    cJSON *size = cJSON_AddArrayToObject(result, "size");
    for (int axis = 0; axis < about->axis_count; axis++)
        cJSON_AddItemToArray(size, cJSON_CreateNumber((double)about->axes[axis]));
    cJSON_AddItemToObject(result, "spacing", cJSON_CreateDoubleArray(about->spacing, 3));
    cJSON_AddStringToObject(result, "orientation",
                            about->is_oriented ? about->orientation : "unknown");
    cJSON *affine = cJSON_AddArrayToObject(result, "affine");
    for (int row = 0; row < 3; row++)
        cJSON_AddItemToArray(affine, cJSON_CreateDoubleArray(about->affine[row], 4));
}

static mdn_status run(cli_call *call)
{
    mdn_volume **input = &call->volumes[0];
    mdn_range range;
    TRY(read_volume(call, call->operands[0], input));
    TRY(mdn_volume_range(&call->context, *input, &range));
    const mdn_description about = mdn_describe(*input);
    cJSON_AddStringToObject(call->result, "format", mdn_format_name((int)about.format));
    cJSON_AddStringToObject(call->result, "datatype", about.datatype);
    add_geometry(call->result, &about);
    cJSON_AddNumberToObject(call->result, "min", range.min);
    cJSON_AddNumberToObject(call->result, "max", range.max);
    cJSON_AddNumberToObject(call->result, "not_finite", (double)range.not_finite);
    return MDN_OK;
}

const cli_command info_command = {
    .name = "info",
    .summary = "print an image's format, geometry and range",
    .details = "Reads the whole file, and so also checks it. The affine's three rows take voxel\n"
               "indices to right, anterior and superior, in mm.",
    .operands = {"IN"},
    .options = (const cli_option *const[]){NULL},
    .prints_result = true,
    .run = run,
};
