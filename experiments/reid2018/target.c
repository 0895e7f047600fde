#include "reid2018/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "reid2018/levels.h"

static mdn_volume *load_onto(driver *d, const char *name, nifti_dmat44 from_mean, const target *t)
{
    mdn_volume *from = load(d, name);
    mdn_volume *to = resampled(d, from, nifti_dmat44_mul(from_mean, t->to_mean), t->image);
    mdn_volume_free(from);
    return to;
}

target load_target(driver *d, int number, bool is_moved)
{
    target t = {.name = image_name("t1", number, is_moved), .truth = load_truth(d, number)};
    t.image = load(d, t.name.text);
    t.to_mean = nifti_dmat44_inverse(map_of(d, t.name.text));
    t.template = load_onto(d, "template", scaling_map(2), &t);
    t.mask = load_onto(d, "brain", scaling_map(1), &t);
    for (size_t i = 0, count = mdn_volume_count(t.mask); i < count; i++)
        t.mask->voxels[i] = (float)(t.mask->voxels[i] > 0.5F);
    must(d, mdn_volume_copy(&d->context, t.mask, &t.scored));
    return t;
}

void score_only(target *t, int first_slice, int step)
{
    const size_t area = (size_t)t->mask->shape.nx * (size_t)t->mask->shape.ny;
    for (int z = 0; z < t->mask->shape.nz; z++)
        if ((z - first_slice) % step != 0)
            memset(t->scored->voxels + z * area, 0, area * sizeof(float));
}

void free_target(target t)
{
    mdn_volume_free(t.image);
    mdn_volume_free(t.template);
    mdn_volume_free(t.mask);
    mdn_volume_free(t.scored);
    mdn_volume_free(t.truth);
}

mdn_volume *load_channel(driver *d, const target *t, int number, bool is_moved)
{
    const mdn_text name = image_name("second", number, is_moved);
    return load_onto(d, name.text, map_of(d, name.text), t);
}

static const char *after(const char *prefix, const char *method)
{
    return strncmp(method, prefix, strlen(prefix)) == 0 ? method + strlen(prefix) : NULL;
}

bool is_index(const char *method)
{
    return strcmp(method, "none") != 0 && !strchr(method, '-');
}

mdn_settings gab_settings(driver *d, const target *t, const char *index)
{
    mdn_settings settings;
    must(d, mdn_settings_init(&d->context, "gab", &settings));
    must(d, mdn_settings_parse(&d->context, &settings, "index", index));
    settings.mask = t->mask;
    return settings;
}

static mdn_settings nlm_settings(driver *d, const target *t, double strength)
{
    mdn_settings settings;
    must(d, mdn_settings_from_text(&d->context, "nlm window=4 patch=1", &settings));
    must(d, mdn_estimate_sigma(&d->context, t->image, t->mask, MDN_NOISE_RICIAN, &settings.sigma));
    must(d, mdn_settings_set(&d->context, &settings, "h", strength * settings.sigma));
    return settings;
}

static mdn_volume *by_dipy(driver *d, const target *t, const char *radius, double *seconds)
{
    const mdn_text image = image_name("dipy", getpid(), false),
                   mask = image_name("mask", getpid(), false);
    const path files[] = {path_of(d, image.text, ".nii"), path_of(d, mask.text, ".nii"),
                          path_of(d, image.text, ".seconds")};
    store(d, image.text, t->image);
    store(d, mask.text, t->scored);
    if (!run_program((const char *const[]){required_word(d, "python"),
                                           "experiments/reid2018/run_dipy.py", files[0].text,
                                           files[1].text, radius, files[2].text, NULL}))
        die("DIPY failed");
    mdn_volume *result = load(d, image.text);
    read_numbers(files[2].text, 1, seconds);
    for (int i = 0; i < 3; i++)
        unlink(files[i].text);
    return result;
}

mdn_volume *restored(driver *d, const target *t, const char *method, const mdn_volume *channel,
                     double *seconds)
{
    double unasked;
    seconds = seconds ? seconds : &unasked;
    if (after("nlm-", method))
        return by_dipy(d, t, after("nlm-", method), seconds);
    mdn_volume *result;
    must(d, mdn_volume_copy(&d->context, t->image, &result));
    const double start = mdn_seconds();
    if (strcmp(method, "none") != 0) {
        const char *strength = after("tuned-", method);
        mdn_settings settings =
            strength ? nlm_settings(d, t, strtod(strength, NULL)) : gab_settings(d, t, method);
        settings.channels = &channel;
        settings.channel_count = channel != NULL;
        must(d, mdn_denoise(&d->context, &settings, t->image, result, NULL));
    }
    *seconds = mdn_seconds() - start;
    return result;
}

void print_scores(driver *d, const target *t, const char *label, const mdn_volume *reference,
                  const mdn_volume *channel)
{
    mdn_text method;
    for (const char *rest = required_word(d, "methods"); next_item(&rest, &method);)
        for (int channels = 1; channels <= 1 + (channel && is_index(method.text)); channels++) {
            mdn_volume *result = restored(d, t, method.text, channels > 1 ? channel : NULL, NULL);
            print_subject(d);
            printf("%s,%s,%d,%.5g\n", label, method.text, channels,
                   matched_mse(d, reference, result, t->scored));
            mdn_volume_free(result);
        }
}
