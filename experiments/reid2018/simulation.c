#include "reid2018/simulation.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/random.h"
#include "reid2018/levels.h"
#include "reid2018/subject.h"

/* Of the 95th percentile. The noise's variance is then the paper's error without correction. */
const double NOISE_SHARE = 0.035;
static const double MOST_DEGREES = 5, MOST_SHIFT_MM = 3, RF_SHARE = 0.1, RF_WAVE_MM = 400;

const mdn_motion MOTIONS[2] = {
    {.degrees = {5, 1, 1}, .planes = MDN_CORONAL, .share = 81.0 / 176, .gain = 2},
    {.degrees = {1, 2, 2}, .planes = MDN_SAGITTAL, .share = 71.0 / 192, .gain = 2}};

static scan read_truth(driver *d, const char *contrast, const char *model)
{
    char subject[NAME_SIZE];
    snprintf(subject, sizeof subject, "%s_%s", contrast, model);
    return read_scan(d, (scan_name){subject, 1, 0, 0});
}

/* A look like FLAIR's, from a T1 alone: dark fluid, and grey matter brighter than white. */
static void imitate_flair(mdn_volume *t1)
{
    static const double from[] = {0, 0.3, 0.75, 1, 2.2}, to[] = {0, 0.15, 1, 0.8, 1.3};
    const double white = quantile_of(t1, NULL, 0.8);
    for (float *voxel = t1->voxels; voxel < t1->voxels + mdn_volume_count(t1); voxel++) {
        const double level = *voxel / white;
        int piece = 0;
        while (piece < 3 && level > from[piece + 1])
            piece++;
        *voxel = (float)(white * (to[piece] + (level - from[piece]) * (to[piece + 1] - to[piece]) /
                                                  (from[piece + 1] - from[piece])));
    }
}

static scan read_anatomy(driver *d, const char *model, bool is_second_contrast)
{
    scan t1 = read_truth(d, "t1", model);
    if (!t1.volume || !is_second_contrast)
        return t1;
    for (int i = 0; i < 2; i++) {
        const scan other = read_truth(d, i == 0 ? "t2" : "pd", model);
        if (other.volume) {
            mdn_volume_free(t1.volume);
            return other;
        }
    }
    imitate_flair(t1.volume);
    return (scan){t1.volume, STAND_IN};
}

static double draw(uint64_t seed, int index)
{
    return 2 * mdn_random_uniform(seed, (uint64_t)index) - 1;
}

static mdn_volume *posed(driver *d, const mdn_volume *anatomy, bool is_mirrored, uint64_t seed)
{
    const mdn_shape whole = anatomy->shape;
    const double side = d->shrink,
                 degrees[3] = {MOST_DEGREES * draw(seed, 0), MOST_DEGREES * draw(seed, 1),
                               MOST_DEGREES * draw(seed, 2)};
    nifti_dmat44 pose = scaling_map(1), mirror = scaling_map(1);
    mdn_rotation_map(anatomy, degrees,
                     (const double[]){whole.nx / 2.0, whole.ny / 2.0, whole.nz / 2.0}, pose.m);
    for (int axis = 0; axis < 3; axis++)
        pose.m[axis][3] += MOST_SHIFT_MM * draw(seed, 3 + axis);
    if (is_mirrored) {
        mirror.m[0][0] = -1;
        mirror.m[0][3] = whole.nx - 1;
    }
    const nifti_dmat44 map = nifti_dmat44_mul(mirror, nifti_dmat44_mul(pose, scaling_map(side)));
    const mdn_shape shape = {whole.nx / d->shrink, whole.ny / d->shrink, whole.nz / d->shrink};
    mdn_volume *volume;
    must(d, mdn_volume_create(&d->context, shape, 1, (const double[]){side, side, side}, &volume));
    must(d, mdn_resample(&d->context, anatomy, (const double(*)[4])map.m, volume));
    return volume;
}

/* A long wave in a random direction, which spans up to 20% across the head. */
static void apply_rf_field(mdn_volume *volume, double side, uint64_t seed)
{
    const double way[3] = {draw(seed, 6), draw(seed, 7), draw(seed, 8)};
    const double per_voxel = 2 * M_PI * side / RF_WAVE_MM / hypot(way[0], hypot(way[1], way[2]));
    const double phase = M_PI * draw(seed, 9);
    float *voxel = volume->voxels;
    for (int z = 0; z < volume->shape.nz; z++)
        for (int y = 0; y < volume->shape.ny; y++)
            for (int x = 0; x < volume->shape.nx; x++)
                *voxel++ *=
                    (float)(1 + RF_SHARE * cos(phase +
                                               per_voxel * (way[0] * x + way[1] * y + way[2] * z)));
}

/* What the protocol will scale to 100, once noise has left no voxel at zero. */
static double level_of_100(driver *d, const mdn_volume *noiseless)
{
    mdn_volume *everywhere;
    must(d, mdn_volume_like(&d->context, noiseless, &everywhere));
    for (size_t i = 0, count = mdn_volume_count(everywhere); i < count; i++)
        everywhere->voxels[i] = 1;
    const double level = quantile_of(noiseless, everywhere, 0.95);
    mdn_volume_free(everywhere);
    return level;
}

acquisition simulate_acquisition(driver *d, int subject, int number, bool is_second_contrast)
{
    acquisition made = {.source = subject == 1 ? "icbm_normal" : "ai_msles2"};
    scan anatomy = read_anatomy(d, made.source, is_second_contrast);
    if (!anatomy.volume)
        anatomy = read_anatomy(d, made.source = "colin27", is_second_contrast);
    if (!anatomy.volume)
        die("the catalogue has no Colin27");
    const uint64_t seed = 1000 * (uint64_t)subject + 2 * (uint64_t)number + is_second_contrast;
    made.origin = anatomy.origin == STAND_IN ? STAND_IN : SIMULATED;
    /* If Colin27 stands in for both subjects, they should still differ. */
    const bool is_mirrored = subject == 1 && strcmp(made.source, "colin27") == 0;
    made.noiseless = posed(d, anatomy.volume, is_mirrored, seed);
    mdn_volume_free(anatomy.volume);
    apply_rf_field(made.noiseless, d->shrink, seed);
    const double sigma = NOISE_SHARE * level_of_100(d, made.noiseless);
    must(d, mdn_volume_copy(&d->context, made.noiseless, &made.noisy));
    must(d, mdn_add_noise(&d->context, made.noisy, MDN_NOISE_RICIAN, sigma, mdn_random_mix(seed)));
    return made;
}
