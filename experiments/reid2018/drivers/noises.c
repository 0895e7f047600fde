/* The first T1 under other kinds of noise, against its truth: what in the data decides the order of
 * the methods. A real scan has no truth, and gets no row.
 *
 * Words: step=N as for `score`, noises=NAME,... methods=NAME,... */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/volume.h"
#include "reid2018/simulation.h"
#include "reid2018/target.h"

typedef struct {
    const char *name;
    double share;     /* of the protocol's sigma, as a root mean square over the brain */
    double neighbour; /* the weight of each, along x and y; 0.22 makes them correlate by 0.4 */
    double rise;      /* of sigma, from the faces of the grid to its centre, in multiples */
    bool has_channel;
    bool is_coarse; /* it keeps every second voxel, each of which then holds more detail */
} noise;

static const noise NOISES[] = {{"white", 1, .has_channel = true},
                               {"correlated", 1, .neighbour = 0.22},
                               {"varying", 1, .rise = 2},
                               {"half", 0.5, .has_channel = true},
                               {"quarter", 0.25, .has_channel = true},
                               {"coarse", 1, .has_channel = true, .is_coarse = true}};

static const noise *noise_named(const char *name)
{
    for (size_t i = 0; i < sizeof NOISES / sizeof *NOISES; i++)
        if (strcmp(NOISES[i].name, name) == 0)
            return &NOISES[i];
    die("there is no noise '%s'", name);
}

static void mix_neighbours(mdn_volume *field, size_t stride, double weight)
{
    const size_t count = mdn_volume_count(field);
    float *was = memcpy(zeros(count, sizeof *was), field->voxels, count * sizeof *was);
    for (size_t i = stride; i + stride < count; i++)
        field->voxels[i] += (float)(weight * (was[i - stride] + was[i + stride]));
    free(was);
}

static void raise_towards_centre(mdn_volume *field, double rise)
{
    const mdn_shape shape = field->shape;
    float *voxel = field->voxels;
    for (int z = 0; z < shape.nz; z++)
        for (int y = 0; y < shape.ny; y++)
            for (int x = 0; x < shape.nx; x++) {
                const double radius = hypot(2.0 * x / shape.nx - 1,
                                            hypot(2.0 * y / shape.ny - 1, 2.0 * z / shape.nz - 1));
                *voxel++ *= (float)(1 + rise * (1 + cos(M_PI * fmin(radius, 1))) / 2);
            }
}

/* The real or the imaginary part. */
static mdn_volume *draw(driver *d, const target *t, const noise *kind, uint64_t seed)
{
    mdn_volume *field;
    must(d, mdn_frames_like(&d->context, t->truth, 1, &field));
    const size_t count = mdn_volume_count(field);
    must(d, mdn_add_noise(&d->context, field, MDN_NOISE_GAUSSIAN, 1, seed));
    mix_neighbours(field, 1, kind->neighbour);
    mix_neighbours(field, (size_t)field->shape.nx, kind->neighbour);
    raise_towards_centre(field, kind->rise);
    double squares = 0, voxels = 0;
    for (size_t i = 0; i < count; i++) {
        squares += t->mask->voxels[i] * field->voxels[i] * field->voxels[i];
        voxels += t->mask->voxels[i];
    }
    for (size_t i = 0; i < count; i++)
        field->voxels[i] *= (float)(100 * NOISE_SHARE * kind->share / sqrt(squares / voxels));
    return field;
}

static void rescan(driver *d, const target *t, const noise *kind)
{
    mdn_volume *real = draw(d, t, kind, 1), *imaginary = draw(d, t, kind, 2);
    for (size_t i = 0, count = mdn_volume_count(real); i < count; i++)
        t->image->voxels[i] = hypotf(t->truth->voxels[i] + real->voxels[i], imaginary->voxels[i]);
    mdn_volume_free(real);
    mdn_volume_free(imaginary);
}

static void keep_every_second(driver *d, mdn_volume **volume)
{
    const mdn_shape shape = (*volume)->shape;
    mdn_volume *coarse;
    must(d, mdn_volume_create(&d->context, (mdn_shape){shape.nx / 2, shape.ny / 2, shape.nz / 2}, 1,
                              NULL, &coarse));
    const nifti_dmat44 twice = scaling_map(2);
    must(d, mdn_resample(&d->context, *volume, twice.m, coarse));
    mdn_volume_free(*volume);
    *volume = coarse;
}

static void score_under(driver *d, const noise *kind)
{
    target t = load_target(d, 1, false);
    mdn_volume *channel = kind->has_channel ? load_channel(d, &t, 1, false) : NULL;
    score_only(&t, 0, whole_word(d, "step"));
    mdn_volume **const volumes[] = {&t.truth, &t.image, &t.mask, &t.scored, &channel, NULL};
    for (int i = 0; kind->is_coarse && volumes[i] && *volumes[i]; i++)
        keep_every_second(d, volumes[i]);
    if (t.truth) {
        rescan(d, &t, kind);
        print_scores(d, &t, kind->name, t.truth, channel);
    }
    mdn_volume_free(channel);
    free_target(t);
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    puts(SUBJECT_HEADER "noise,method,channels,mse");
    mdn_text name;
    for (const char *rest = required_word(&d, "noises"); next_item(&rest, &name);)
        score_under(&d, noise_named(name.text));
    return finish_driver();
}
