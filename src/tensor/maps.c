/* What is shown of a tensor: its anisotropy, its mean, and its main direction. */
#include "core/context.h"
#include "core/parallel.h"
#include "core/volume.h"
#include "tensor/field.h"

typedef struct {
    mdn_field field;
    mdn_tensor_map map;
    mdn_turn to_scanner;
    mdn_volume *result;
} map_job;

static double mean_of(const double tensor[MDN_ENTRIES])
{
    return (tensor[MDN_XX] + tensor[MDN_YY] + tensor[MDN_ZZ]) / 3;
}

/* sqrt(3/2) |D - MD I| / |D|, which needs no eigenvalue. */
static double anisotropy_of(const double tensor[MDN_ENTRIES])
{
    double whole = 0, deviation = 0;
    for (int k = 0; k < MDN_ENTRIES; k++) {
        const double off = tensor[k] - (mdn_entry_count(k) == 1 ? mean_of(tensor) : 0);
        whole += mdn_entry_count(k) * tensor[k] * tensor[k];
        deviation += mdn_entry_count(k) * off * off;
    }
    return whole > 0 ? sqrt(1.5 * deviation / whole) : 0;
}

static void map_voxel(const map_job *job, double tensor[MDN_ENTRIES], double values[3])
{
    values[0] = job->map == MDN_MAP_MD ? mean_of(tensor) : anisotropy_of(tensor);
    if (job->result->frames == 1)
        return;
    const double anisotropy = values[0];
    mdn_turn_matrix(job->to_scanner.m, tensor);
    const mdn_eigen eigen = mdn_eigen_of(tensor);
    for (int i = 0; i < 3; i++)
        values[i] = job->map == MDN_MAP_COLOUR_FA ? fmin(anisotropy, 1) * fabs(eigen.vectors[0][i])
                    : anisotropy > 0              ? eigen.vectors[0][i]
                                                  : 0;
}

static void map_span(const void *untyped, mdn_span span)
{
    const map_job *job = untyped;
    const size_t count = mdn_shape_count(job->result->shape);
    for (size_t at = span.begin; at < span.end; at++) {
        double tensor[MDN_ENTRIES], values[3] = {NAN, NAN, NAN};
        if (mdn_tensor_at(&job->field, at, tensor))
            map_voxel(job, tensor, values);
        for (size_t frame = 0; frame < job->result->frames && frame < 3; frame++)
            job->result->voxels[frame * count + at] = (float)values[frame];
    }
}

mdn_status mdn_map_tensors(mdn_context *context, const mdn_volume *tensors, mdn_tensor_order order,
                           mdn_tensor_map map, mdn_volume **result)
{
    *result = NULL;
    if ((unsigned)map > MDN_MAP_DIRECTION)
        return MDN_FAIL(context, MDN_BAD_ARGUMENT, "map %d does not exist", map);
    MDN_TRY(mdn_settle_order(context, tensors, &order));
    MDN_TRY(mdn_frames_like(context, tensors, map >= MDN_MAP_COLOUR_FA ? 3 : 1, result));
    const map_job job = {mdn_field_of(tensors, order), map,
                         mdn_turn_between(tensors, order, MDN_ORDER_MRTRIX), *result};
    mdn_for_spans(context, mdn_shape_count(tensors->shape), 4096, map_span, &job);
    return MDN_OK;
}
