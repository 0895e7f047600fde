/* The MSE that each setting of a grid leaves in one image. */
#include <stdio.h>
#include <stdlib.h>

#include "common/grid.h"
#include "common/pair.h"

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    const image_pair pair = load_pair(&d);
    const int size = grid_size(&d);
    mdn_settings *settings = calloc((size_t)size, sizeof *settings);
    mdn_scores *scores = calloc((size_t)size, sizeof *scores);
    if (!settings || !scores)
        die("out of memory");
    for (int i = 0; i < size; i++)
        settings[i] = grid_settings(&d, i);
    const mdn_sweep_plan plan = {.input = pair.noisy,
                                 .reference = pair.truth,
                                 .settings = settings,
                                 .count = (size_t)size,
                                 .is_mse_only = true};
    must(&d, mdn_sweep(&d.context, &plan, scores));

    const double noisy_mse = mse_in_levels(&d, &pair, pair.noisy);
    fputs(PAIR_HEADER, stdout);
    print_settings_header(settings);
    puts("mse,noisy_mse");
    for (int i = 0; i < size; i++) {
        print_pair(&pair);
        print_settings(&settings[i]);
        printf("%.7g,%.7g\n", in_squared_levels(&d, scores[i].mse), noisy_mse);
    }
    free(settings);
    free(scores);
    free_pair(pair);
    return finish_driver();
}
