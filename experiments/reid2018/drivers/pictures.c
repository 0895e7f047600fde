/* Figures 2 and 3: a slice near the middle of the first T1. A picture is one row: two hexadecimal
 * digits a pixel, from the lower left.
 *
 * Words: of=colin27|others. A subject of the other kind gives no row, since only pictures of
 * Colin27 may be recorded. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "reid2018/target.h"

static const double WHITE = 115;

static int shown_slice(mdn_shape shape)
{
    return shape.nz * 9 / 20;
}

/* Without a mask it shows the whole head. */
static void print_picture(const driver *d, int figure, const char *title, const mdn_volume *image,
                          const mdn_volume *mask)
{
    const mdn_shape shape = image->shape;
    const int side = shape.nx > shape.ny ? shape.nx : shape.ny;
    print_subject(d);
    printf("%d,%s,%d,", figure, title, side);
    for (int i = 0; i < side * side; i++) {
        const int x = i % side - (side - shape.nx) / 2, y = i / side - (side - shape.ny) / 2;
        const size_t at = ((size_t)shown_slice(shape) * shape.ny + y) * shape.nx + x;
        const bool is_shown =
            x >= 0 && x < shape.nx && y >= 0 && y < shape.ny && (!mask || mask->voxels[at] != 0);
        print_level(is_shown ? 255.0 * image->voxels[at] / WHITE : 0);
    }
    putchar('\n');
}

static void print_restored(driver *d, int figure, const target *t, const mdn_volume *mask)
{
    static const char *const methods[] = {"none", "som", "nlm-5"};
    for (int i = 0; i < (mask ? 3 : 2); i++) {
        mdn_volume *result = restored(d, t, methods[i], NULL, NULL);
        print_picture(d, figure, methods[i], result, mask);
        mdn_volume_free(result);
    }
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    puts(SUBJECT_HEADER "figure,method,side,pixels");
    if ((strstr(source_of(&d).text, "colin27") != NULL) !=
        (strcmp(required_word(&d, "of"), "colin27") == 0))
        return finish_driver();
    target still = load_target(&d, 1, false), moved = load_target(&d, 1, true);
    score_only(&still, shown_slice(still.image->shape), still.image->shape.nz);
    print_picture(&d, 2, "still", still.image, NULL);
    print_restored(&d, 2, &moved, NULL);
    print_picture(&d, 3, "template", still.template, still.mask);
    print_restored(&d, 3, &still, still.mask);
    free_target(still);
    free_target(moved);
    return finish_driver();
}
