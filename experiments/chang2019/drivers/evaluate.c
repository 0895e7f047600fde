/* How each run's model does on a series' test slices: a row for each noise level, whose `slice` is
 * 0, and one for each slice that the paper shows.   Words: examples=FILE models=FOLDER
 * runs=RUN,RUN,...
 *
 * The scores are mean PSNRs under each choice of the parameters:
 *   fitted:  the model's rule from sigma alone
 *   scaled:  fixed multiples of sigma, those of that rule at MIDDLE_NOISE
 *   guarded: as the command does, the networks' unless the slice lies outside their training
 */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "chang2019/examples.h"

static const double MIDDLE_NOISE = 4.5; /* in grey levels; about 3% */

typedef struct {
    int slices, correct, outside;
    double noisy, best, network, scaled, fitted, guarded, worst_loss;
} tally;

static double psnr_under(driver *d, const mdn_volume *truth, const mdn_volume *noisy,
                         mdn_collateral values)
{
    mdn_settings settings;
    mdn_volume *filtered;
    double mse;
    must(d, mdn_settings_from_text(&d->context, "collateral radius=1", &settings));
    must(d, mdn_settings_set(&d->context, &settings, "sigma-s", values.sigma_s));
    must(d, mdn_settings_set(&d->context, &settings, "sigma-r", values.sigma_r));
    must(d, mdn_settings_set(&d->context, &settings, "sigma-m", values.sigma_m));
    must(d, mdn_settings_set(&d->context, &settings, "beta", values.beta));
    settings.sigma = 1; /* nothing is derived from it */
    must(d, mdn_volume_like(&d->context, noisy, &filtered));
    must(d, mdn_denoise(&d->context, &settings, noisy, filtered, NULL));
    must(d, mdn_mse(&d->context, truth, filtered, NULL, &mse));
    mdn_volume_free(filtered);
    return psnr_of(mse);
}

static tally score_slice(driver *d, const series *s, const mdn_volume *volume,
                         const mdn_model *model, const mdn_example *e, int z)
{
    mdn_volume *truth = stack_of(d, s->truth, &z, 1), *noisy = stack_of(d, volume, &z, 1);
    const mdn_slice_choice choice = mdn_model_predict(model, &e->features, e->sigma);
    tally t = {.slices = 1,
               .correct = choice.noise_class == e->noise_class,
               .outside = choice.is_outside,
               .noisy = psnr_of(e->noisy_mse),
               .best = psnr_under(d, truth, noisy, e->best),
               .network = psnr_under(d, truth, noisy, choice.values),
               .scaled = psnr_under(d, truth, noisy,
                                    mdn_model_by_sigma(model, e->sigma, e->sigma / MIDDLE_NOISE)),
               .fitted = psnr_under(d, truth, noisy,
                                    mdn_model_by_sigma(model, e->sigma, e->features.level))};
    if (!(fabs(t.best - psnr_of(e->best_mse)) < 1e-3))
        die("slice %d: the filter gives %g dB, and the search said %g", z, t.best,
            psnr_of(e->best_mse));
    t.guarded = choice.is_outside ? t.fitted : t.network;
    t.worst_loss = t.best - t.network;
    mdn_volume_free(truth);
    mdn_volume_free(noisy);
    return t;
}

static tally sum_of(tally a, tally b)
{
    return (tally){a.slices + b.slices,   a.correct + b.correct,
                   a.outside + b.outside, a.noisy + b.noisy,
                   a.best + b.best,       a.network + b.network,
                   a.scaled + b.scaled,   a.fitted + b.fitted,
                   a.guarded + b.guarded, fmax(a.worst_loss, b.worst_loss)};
}

static void print_tally(run r, int slice, tally t)
{
    const double n = t.slices;
    printf("%s,%d,%d,%d,%d,%d,%.4f,%.4f,%.4f,%.4f,%.4f,%.4f,%.4f\n", r.kind, r.seed, slice,
           t.slices, t.correct, t.outside, t.noisy / n, t.best / n, t.network / n, t.scaled / n,
           t.fitted / n, t.guarded / n, t.worst_loss);
}

static void evaluate_run(driver *d, const series *s, int level, scan noisy, example_table table,
                         const char *name)
{
    const run r = parse_run(name);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.txt", required_word(d, "models"), name);
    mdn_model *model;
    must(d, mdn_model_read(&d->context, path, &model));
    tally total = {.worst_loss = -INFINITY};
    for (size_t i = 0; i < table.count; i++) {
        const slice_place place = table.places[i];
        if (table.examples[i].noise_level != level || role_in(r, place) != TESTING)
            continue;
        const tally own = score_slice(d, s, noisy.volume, model, &table.examples[i], place.z);
        total = sum_of(total, own);
        if (is_shown(place)) {
            print_series(s, noise_percent_at(level), noisy.origin);
            print_tally(r, place.z + 1, own);
        }
    }
    if (total.slices > 0) {
        print_series(s, noise_percent_at(level), noisy.origin);
        print_tally(r, 0, total);
    }
    mdn_model_free(model);
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    const series s = open_series(&d);
    const example_table table = read_examples(&d);
    puts(SERIES_HEADER
         "run,seed,slice,slices,correct,outside,noisy,best,network,scaled,fitted,guarded,"
         "worst_loss");
    for (int level = 0; s.truth && level < NOISE_LEVELS; level++) {
        const scan noisy = noisy_scan(&d, &s, noise_percent_at(level));
        d.context.threads = 1; /* a slice is too little to share */
        mdn_text name;
        for (const char *rest = required_word(&d, "runs"); next_item(&rest, &name);)
            evaluate_run(&d, &s, level, noisy, table, name.text);
        mdn_volume_free(noisy.volume);
    }
    free_examples(table);
    close_series(s);
    return finish_driver();
}
