/* What a sweep saves: its time for a grid, beside that of running and scoring each setting alone.
 * It fails if the two disagree. The single runs reuse one output, and estimate no sigma. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/grid.h"
#include "common/pair.h"

static const double TOLERANCE = 1e-4; /* of the MSE, and in MSSIM */

typedef struct {
    double seconds, mse_gap, mssim_gap;
} single_runs;

static single_runs run_alone(driver *d, const mdn_sweep_plan *plan, const mdn_scores *swept)
{
    mdn_volume *filtered;
    must(d, mdn_volume_copy(&d->context, plan->input, &filtered));
    single_runs runs = {.seconds = -mdn_seconds()};
    for (size_t i = 0; i < plan->count; i++) {
        mdn_scores alone;
        must(d, mdn_denoise(&d->context, &plan->settings[i], plan->input, filtered, NULL));
        const mdn_status status =
            mdn_compare(&d->context, plan->reference, filtered, NULL, plan->peak, &alone);
        if (status == MDN_BAD_INPUT && isnan(swept[i].mssim))
            continue; /* both diverged */
        must(d, status);
        const double mse_gap = fabs(swept[i].mse / alone.mse - 1);
        const double mssim_gap = fabs(swept[i].mssim - alone.mssim);
        if (!(mse_gap <= TOLERANCE && mssim_gap <= TOLERANCE))
            die("setting %zu differs by %g of its MSE and by %g in MSSIM", i, mse_gap, mssim_gap);
        runs.mse_gap = fmax(runs.mse_gap, mse_gap);
        runs.mssim_gap = fmax(runs.mssim_gap, mssim_gap);
    }
    runs.seconds += mdn_seconds();
    mdn_volume_free(filtered);
    return runs;
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    const image_pair pair = load_pair(&d);
    mdn_settings *settings = whole_grid(&d);
    const mdn_sweep_plan plan = {.input = pair.noisy,
                                 .reference = pair.truth,
                                 .settings = settings,
                                 .count = (size_t)grid_size(&d),
                                 .peak = d.peak};
    mdn_scores *scores = zeros(plan.count, sizeof *scores);

    puts(PAIR_HEADER "settings,sweep_seconds,alone_seconds,mse_gap,mssim_gap");
    for (int repeat = 0; repeat < d.repeats; repeat++) {
        const double start = mdn_seconds();
        must(&d, mdn_sweep(&d.context, &plan, scores));
        const double seconds = mdn_seconds() - start;
        const single_runs alone = run_alone(&d, &plan, scores);
        print_pair(&pair);
        printf("%zu,%.4g,%.4g,%.2g,%.2g\n", plan.count, seconds, alone.seconds, alone.mse_gap,
               alone.mssim_gap);
    }
    free(settings);
    free(scores);
    free_pair(pair);
    return finish_driver();
}
