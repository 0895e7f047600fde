/* The MSE that each setting of a grid leaves in one image, and with --mssim its MSSIM. A filter
 * that diverges gets an MSSIM of -inf, which ranks last. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/grid.h"
#include "common/pair.h"

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    const image_pair pair = load_pair(&d);
    const int size = grid_size(&d);
    mdn_settings *settings = whole_grid(&d);
    mdn_scores *scores = zeros((size_t)size, sizeof *scores);
    const mdn_sweep_plan plan = {.input = pair.noisy,
                                 .reference = pair.truth,
                                 .settings = settings,
                                 .count = (size_t)size,
                                 .peak = d.peak,
                                 .is_mse_only = !d.wants_mssim};
    must(&d, mdn_sweep(&d.context, &plan, scores));

    mdn_scores noisy;
    must(&d, mdn_compare(&d.context, pair.truth, pair.noisy, NULL, d.peak, &noisy));
    fputs(PAIR_HEADER, stdout);
    print_settings_header(settings);
    puts(d.wants_mssim ? "mse,noisy_mse,mssim,noisy_mssim" : "mse,noisy_mse");
    for (int i = 0; i < size; i++) {
        print_pair(&pair);
        print_settings(&settings[i]);
        printf("%.7g,%.7g", in_squared_levels(&d, scores[i].mse), in_squared_levels(&d, noisy.mse));
        if (d.wants_mssim)
            printf(",%.7g,%.7g", isnan(scores[i].mssim) ? -INFINITY : scores[i].mssim, noisy.mssim);
        putchar('\n');
    }
    free(settings);
    free(scores);
    free_pair(pair);
    return finish_driver();
}
