/* The paper does not name its image, only its MSE. This gives the MSE of every noisy 1 mm scan
 * that can be had, on both scalings. */
#include <stdio.h>

#include "common/pair.h"

static void print_scalings(driver *d, scan_name name, scan truth, scan noisy)
{
    const char *const scalings[] = {"common", "stretched"};
    for (int i = 0; i < 2; i++) {
        const image_pair pair = make_pair(d, name, truth, noisy, scalings[i]);
        print_pair(&pair);
        printf("%.7g\n", mse_in_levels(d, &pair, pair.noisy));
        free_pair(pair);
    }
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    puts(PAIR_HEADER "mse");
    scan truth = {0};
    scan_name name;
    for (int i = 0; scan_at(i, 1, &name); i++) {
        if (name.noise_percent == 0) { /* each truth comes before its noisy scans */
            mdn_volume_free(truth.volume);
            truth = get_scan(&d, name);
        } else if (truth.volume) {
            const scan noisy = get_scan(&d, name);
            if (noisy.volume)
                print_scalings(&d, name, truth, noisy);
            mdn_volume_free(noisy.volume);
        }
    }
    mdn_volume_free(truth.volume);
    return finish_driver();
}
