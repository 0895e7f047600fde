/* The noise that auto works with: the caller's, or what the image shows. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/store.h"
#include "core/volume.h"
#include "methods/auto/auto.h"
#include "noise/model.h"

/* Parallel imaging raises the noise some threefold in places. */
static const double COILS_RANGE = 8;

static mdn_status measure(mdn_context *context, const mdn_settings *settings,
                          const mdn_volume *input, mdn_known_noise *known)
{
    const bool wants_field = settings->is_sigma_estimated && !settings->sigma_map;
    const mdn_volume *mask = settings->mask;
    mdn_noise noise = settings->noise;
    MDN_TRY(mdn_resolve_noise(context, input, &noise));
    known->is_measured = true;
    return mdn_auto_of(settings, input).is_joint
               ? mdn_survey_series(context, input, mask, noise, wants_field, &known->survey)
               : mdn_survey_frame(context, input, 0, mask, noise, wants_field, &known->survey);
}

mdn_status mdn_auto_sigma(mdn_context *context, const mdn_settings *settings,
                          const mdn_volume *input, void *kept, double *sigma)
{
    const mdn_volume *map = settings->sigma_map;
    if (map) {
        double sum = 0, count = 0;
        mdn_scan scan = {.volume = map};
        for (size_t i = 0; i < mdn_shape_count(map->shape); i++) {
            const float value = mdn_scan_to(&scan, i);
            if (value >= MDN_SMALLEST) {
                sum += value;
                count++;
            }
        }
        *sigma = sum / count;
        return MDN_OK;
    }
    if (input->frames > 1 && !mdn_auto_of(settings, input).is_joint)
        return mdn_estimate_sigma(context, input, settings->mask, settings->noise, sigma);
    mdn_known_noise own = {0}, *known = kept ? kept : &own;
    MDN_TRY(measure(context, settings, input, known));
    *sigma = known->survey.sigma;
    return MDN_OK;
}

mdn_status mdn_auto_survey(mdn_context *context, const mdn_settings *settings,
                           const mdn_volume *input, mdn_known_noise *known)
{
    if (known->is_known || settings->sigma == 0)
        return MDN_OK;
    if (!known->is_measured)
        MDN_TRY(measure(context, settings, input, known));
    mdn_survey *survey = &known->survey;
    known->is_known = true;
    const double *correlation = survey->correlation;
    if (correlation[0] + correlation[1] + correlation[2] > 0)
        mdn_notify(
            context,
            "allowing for noise whose neighbours correlate by %.2f, %.2f and %.2f along x, y and z",
            correlation[0], correlation[1], correlation[2]);
    if (mdn_is_uniform(&survey->field))
        return MDN_OK;
    /* One frame gave the map its shape, but all of them give its level. */
    const double scale = settings->sigma / survey->sigma;
    for (size_t i = 0; i < mdn_shape_count(survey->field.nodes); i++)
        survey->field.sigma[i] *= (float)scale;
    mdn_notify(context, "the noise varies over the image, mostly between %.3g and %.3g",
               scale * survey->field.lowest, scale * survey->field.highest);
    if (survey->field.highest > COILS_RANGE * survey->field.lowest)
        mdn_notify(context,
                   "coils seldom make it vary so much: in a scan that was smoothed or denoised "
                   "before, anatomy may be taken for noise; look at the residual, or give sigma");
    return MDN_OK;
}

mdn_status mdn_auto_noise_in(mdn_context *context, const mdn_settings *settings,
                             const mdn_survey *survey, mdn_planes planes, mdn_auto_noise *noise)
{
    const mdn_volume *map = settings->sigma_map;
    *noise = (mdn_auto_noise){.sigma = settings->sigma};
    memcpy(noise->correlation, survey->correlation, sizeof noise->correlation);
    if (!map && mdn_is_uniform(&survey->field))
        return MDN_OK;
    const mdn_shape shape = map ? map->shape : survey->field.shape;
    const size_t count = mdn_index(shape, 0, 0, mdn_plane_count(planes));
    if ((!map || map->store) && !(noise->drawn = mdn_allocate(context, count, sizeof(float))))
        return MDN_OUT_OF_MEMORY;
    if (!map)
        mdn_draw_field(context, &survey->field, planes, noise->drawn);
    noise->map = map ? mdn_voxels_at(map, mdn_index(shape, 0, 0, planes.begin), count, noise->drawn)
                     : noise->drawn;
    return MDN_OK;
}

void mdn_copy_sigmas(const mdn_auto_noise *noise, size_t count, float *sigmas)
{
    for (size_t i = 0; i < count; i++)
        sigmas[i] = noise->map ? noise->map[i] : (float)noise->sigma;
}

mdn_status mdn_map_noise(mdn_context *context, const mdn_settings *settings,
                         const mdn_volume *input, mdn_volume **map)
{
    *map = NULL;
    mdn_context quiet = {.threads = context->threads};
    mdn_settings used = *settings;
    mdn_known_noise known = {0};
    mdn_auto_noise noise = {0};
    mdn_status status = mdn_complete_settings(&quiet, input, NAN, &known, &used);
    if (status == MDN_OK && used.method->code->is_automatic)
        status = mdn_auto_survey(&quiet, &used, input, &known);
    if (status == MDN_OK)
        status = mdn_auto_noise_in(&quiet, &used, &known.survey, (mdn_planes){0, input->shape.nz},
                                   &noise);
    if (status == MDN_OK)
        status = mdn_frames_like(&quiet, input, 1, map);
    if (status == MDN_OK)
        mdn_copy_sigmas(&noise, mdn_shape_count(input->shape), (*map)->voxels);
    free(noise.drawn);
    return status == MDN_OK ? MDN_OK : MDN_FAIL(context, status, "%s", quiet.message);
}
