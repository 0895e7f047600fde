/* Sets the simulator beside each of BrainWeb's own 9 mm scans that it can imitate: the MSE of
 * both against BrainWeb's noiseless scan. At 0% noise that is the simulator's own error. */
#include <stdio.h>

#include "common/pair.h"

enum { THICKNESS = 9 };

static double mse_of(driver *d, scan_name name, scan truth, scan image)
{
    const image_pair pair = make_pair(d, name, truth, image, "common");
    const double mse = mse_in_levels(d, &pair, pair.noisy);
    free_pair(pair);
    return mse;
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    puts("image,origin,noise_percent,mse,original_mse");
    scan_name name;
    for (int i = 0; scan_at(i, THICKNESS, &name); i++) {
        const scan truth = read_scan(&d, truth_of(name));
        const scan simulated = truth.volume ? simulate_scan(&d, name) : (scan){0};
        const scan original = simulated.volume ? read_scan(&d, name) : (scan){0};
        if (original.volume)
            printf("%s,%s,%d,%.7g,%.7g\n", text_of(name).text, origin_name(original.origin),
                   name.noise_percent, mse_of(&d, name, truth, simulated),
                   mse_of(&d, name, truth, original));
        mdn_volume_free(truth.volume);
        mdn_volume_free(simulated.volume);
        mdn_volume_free(original.volume);
    }
    return finish_driver();
}
