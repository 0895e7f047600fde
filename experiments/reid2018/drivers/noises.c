/* The first T1 under other kinds of noise, against its truth: what in the data decides the order of
 * the methods. A real scan has no truth, and gets no row.
 *
 * Words: step=N as for `score`, noises=NAME,... methods=NAME,... */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "reid2018/simulation.h"
#include "reid2018/target.h"

typedef struct {
    const char *name;
    double share;     /* of the protocol's sigma, as a root mean square over the brain */
    double neighbour; /* the weight of each, along x and y; 0.22 makes them correlate by 0.4 */
    double rise;      /* of sigma, from the faces of the grid to its centre, in multiples */
    bool has_channel;
} noise;

static const noise NOISES[] = {{"white", 1, 0, 0, true},
                               {"half", 0.5, 0, 0, true},
                               {"quarter", 0.25, 0, 0, true},
                               {"correlated", 1, 0.22, 0, false},
                               {"varying", 1, 0, 2, false}};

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
    must(d, mdn_volume_like(&d->context, t->truth, &field));
    const size_t count = mdn_volume_count(field);
    memset(field->voxels, 0, count * sizeof *field->voxels);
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

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    target t = load_target(&d, 1, false);
    mdn_volume *channel = load_channel(&d, &t, 1, false);
    score_only(&t, 0, whole_word(&d, "step"));
    puts(SUBJECT_HEADER "noise,method,channels,mse");
    mdn_text name;
    for (const char *rest = required_word(&d, "noises"); t.truth && next_item(&rest, &name);) {
        const noise *kind = noise_named(name.text);
        rescan(&d, &t, kind);
        print_scores(&d, &t, kind->name, t.truth, kind->has_channel ? channel : NULL);
    }
    mdn_volume_free(channel);
    free_target(t);
    return finish_driver();
}
