#include "common/pair.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double TOP_LEVEL = 255;

/* Where a crop is centred, as shares of the axes: the insula, with cortex and white matter. */
static const double CROP_CENTRE[3] = {0.27, 0.52, 0.5};

static mdn_range range_of(driver *d, const mdn_volume *volume)
{
    mdn_range range;
    must(d, mdn_volume_range(&d->context, volume, &range));
    return range;
}

static mdn_volume *resampled(driver *d, const mdn_volume *from, double maximum, bool is_rounded)
{
    const int lengths[3] = {from->shape.nx, from->shape.ny, from->shape.nz};
    const int wanted[3] = {d->size.nx, d->size.ny, d->size.nz};
    int sizes[3];
    size_t first[3];
    for (int axis = 0; axis < 3; axis++) {
        const int whole = wanted[axis] > 0 ? wanted[axis] : lengths[axis];
        const int shrunk = (whole + d->shrink - 1) / d->shrink;
        sizes[axis] = d->crop > 0 && d->crop < shrunk ? d->crop : shrunk;
        first[axis] = (size_t)fmin(fmax(CROP_CENTRE[axis] * shrunk - sizes[axis] / 2.0, 0),
                                   shrunk - sizes[axis]);
    }
    mdn_volume *to;
    must(d, mdn_volume_create(
                &d->context, (mdn_shape){sizes[0], sizes[1], sizes[2]}, 1,
                d->has_cubic_voxels ? (const double[]){1, 1, 1} : mdn_describe(from).spacing, &to));
    float *voxel = to->voxels;
    for (size_t z = first[2]; z < first[2] + sizes[2]; z++)
        for (size_t y = first[1]; y < first[1] + sizes[1]; y++)
            for (size_t x = first[0]; x < first[0] + sizes[0]; x++) {
                const size_t row =
                    z * d->shrink % lengths[2] * lengths[1] + y * d->shrink % lengths[1];
                const size_t at = row * lengths[0] + x * d->shrink % lengths[0];
                const double level = from->voxels[at] * (TOP_LEVEL / maximum);
                *voxel++ = (float)((is_rounded ? rint(level) : level) * (d->peak / TOP_LEVEL));
            }
    return to;
}

image_pair make_pair(driver *d, scan_name name, scan truth, scan noisy, const char *scaling)
{
    const bool is_stretched = strcmp(scaling, "stretched") == 0;
    if (!is_stretched && strcmp(scaling, "common") != 0)
        die("the scaling is common or stretched, not '%s'", scaling);
    const double maximum = range_of(d, truth.volume).max;
    const data_origin least_faithful = truth.origin > noisy.origin ? truth.origin : noisy.origin;
    return (image_pair){.truth = resampled(d, truth.volume, maximum, is_stretched),
                        .noisy = resampled(d, noisy.volume,
                                           is_stretched ? range_of(d, noisy.volume).max : maximum,
                                           is_stretched),
                        .name = text_of(name),
                        .scaling = scaling,
                        .origin = d->size.nx > 0 ? STAND_IN : least_faithful};
}

image_pair load_pair(driver *d)
{
    const scan_name name = parse_scan_name(d->image);
    const scan truth = get_scan(d, truth_of(name));
    const scan noisy = get_scan(d, name);
    if (!truth.volume || !noisy.volume)
        die("'%s' is not in '%s', and cannot be simulated from it", d->image, d->catalogue);
    const image_pair pair = make_pair(d, name, truth, noisy, d->scaling);
    mdn_volume_free(truth.volume);
    mdn_volume_free(noisy.volume);
    return pair;
}

void free_pair(image_pair pair)
{
    mdn_volume_free(pair.truth);
    mdn_volume_free(pair.noisy);
}

double in_squared_levels(const driver *d, double squared)
{
    return squared * pow(TOP_LEVEL / d->peak, 2);
}

double mse_in_levels(driver *d, const image_pair *pair, const mdn_volume *image)
{
    double mse;
    must(d, mdn_mse(&d->context, pair->truth, image, NULL, &mse));
    return in_squared_levels(d, mse);
}

void print_pair(const image_pair *pair)
{
    printf("%s,%s,%s,", pair->name.text, pair->scaling, origin_name(pair->origin));
}
