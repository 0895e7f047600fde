/* Three orthogonal slices through the middle of a crop: the truth, the noisy image, and that after
 * each setting. A slice is one row: two hexadecimal digits a pixel, from the lower left. */
#include <math.h>
#include <stdio.h>

#include "common/grid.h"
#include "common/pair.h"

/* The crop's rim repeats its edge, so only this share of each axis is shown. */
static const double SHOWN = 0.625;

static void print_slice(const mdn_volume *volume, int across, int up)
{
    const mdn_shape shape = volume->shape;
    const int side = (int)(SHOWN * fmin(shape.nx, fmin(shape.ny, shape.nz)));
    printf("%d,", side);
    for (int row = 0; row < side; row++)
        for (int column = 0; column < side; column++) {
            int at[3] = {shape.nx / 2, shape.ny / 2, shape.nz / 2};
            at[across] += column - side / 2;
            at[up] += row - side / 2;
            print_level(volume->voxels[((size_t)at[2] * shape.ny + at[1]) * shape.nx + at[0]]);
        }
    putchar('\n');
}

static void print_slices(const image_pair *pair, const mdn_settings *settings, const char *stage,
                         const mdn_volume *volume)
{
    static const struct {
        const char *name;
        int across, up;
    } planes[] = {{"axial", 0, 1}, {"coronal", 0, 2}, {"sagittal", 1, 2}};
    for (int i = 0; i < 3; i++) {
        print_pair(pair);
        print_settings(settings);
        printf("%s,%s,", stage, planes[i].name);
        print_slice(volume, planes[i].across, planes[i].up);
    }
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    const image_pair pair = load_pair(&d);
    mdn_volume *filtered;
    must(&d, mdn_volume_like(&d.context, pair.noisy, &filtered));
    for (int i = 0; i < grid_size(&d); i++) {
        const mdn_settings settings = grid_settings(&d, i);
        must(&d, mdn_denoise(&d.context, &settings, pair.noisy, filtered, NULL));
        if (i == 0) {
            fputs(PAIR_HEADER, stdout);
            print_settings_header(&settings);
            puts("stage,plane,side,pixels");
            print_slices(&pair, &settings, "truth", pair.truth);
            print_slices(&pair, &settings, "noisy", pair.noisy);
        }
        print_slices(&pair, &settings, "filtered", filtered);
    }
    mdn_volume_free(filtered);
    free_pair(pair);
    return finish_driver();
}
