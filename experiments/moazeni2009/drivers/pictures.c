/* The middle slice's colour FA before and after each design. A picture is one row: six hexadecimal
 * digits a pixel, from the lower left.
 *
 * Words: side=N snr=N for the phantom, or scan=FILE */
#include <math.h>
#include <stdio.h>

#include "core/grid.h"
#include "moazeni2009/runs.h"

static void print_picture(driver *d, const char *design, mdn_volume *tensors)
{
    mdn_volume *colours = map_of(d, tensors, MDN_MAP_COLOUR_FA);
    const mdn_shape shape = colours->shape;
    const size_t area = mdn_index(shape, 0, 0, 1), first = mdn_index(shape, 0, 0, shape.nz / 2);
    printf("%s,%s,%d,", word_value(d, "scan") ? "stand-in" : "simulated", design, shape.nx);
    for (size_t at = first; at < first + area; at++)
        for (size_t frame = 0; frame < 3; frame++)
            print_level(255.0 * colours->voxels[frame * mdn_shape_count(shape) + at]);
    putchar('\n');
    mdn_volume_free(colours);
    mdn_volume_free(tensors);
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    mdn_volume *noisy;
    real_scan scan;
    puts("origin,design,width,pixels");
    if (!word_value(&d, "scan")) {
        print_picture(&d, "truth", phantom(&d, 0));
        noisy = phantom(&d, whole_word(&d, "snr"));
    } else if (load_scan(&d, &scan)) {
        noisy = fitted(&d, &scan);
        free_scan(scan);
    } else {
        return finish_driver();
    }
    for (int design = 0; design < DESIGNS; design++)
        print_picture(&d, DESIGN_NAMES[design], minimum_of(&d, noisy, design, 0, &(outcome){0}));
    print_picture(&d, "none", noisy);
    return finish_driver();
}
