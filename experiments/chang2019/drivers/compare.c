/* The collateral filter beside its rivals on one noisy volume: over whole slices, as in eq. 15, and
 * in the head. Each rival is tuned for each of the two on the volume's own training slices, with
 * the estimated sigma as its unit. All are scored on its test slices, or on the one that the paper
 * shows.
 *
 * Words: model=FILE run=RUN rivals=NAME,... tuning=SLICES scored=test|shown stride=N
 * [python=PROGRAM] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chang2019/rivals.h"
#include "chang2019/scores.h"
#include "chang2019/series.h"
#include "chang2019/split.h"

typedef struct {
    int *slices, count;
    mdn_volume *truth, *noisy, *filtered;
} stacks;

typedef struct {
    driver *d;
    series s;
    scan noisy;
    int percent;
    double sigma;
    stacks tuning, scored;
    const rival *r;
    bool is_head_only;
} contest;

static stacks stacks_of(const contest *c, slice_role role, int most)
{
    driver *d = c->d;
    const int nz = c->s.truth->shape.nz, stride = role == TESTING ? whole_word(d, "stride") : 1;
    const bool is_one = role == TESTING && strcmp(required_word(d, "scored"), "shown") == 0;
    stacks found = {.slices = zeros((size_t)nz, sizeof(int))};
    for (slice_place place = {c->s.name, 0, nz}; place.z < nz; place.z++)
        if (is_one ? is_shown(place)
                   : is_used(place, stride) &&
                         role_in(parse_run(required_word(d, "run")), place) == role)
            found.slices[found.count++] = place.z;
    for (int i = 0; i < most && most < found.count; i++)
        found.slices[i] = found.slices[(2 * i + 1) * found.count / (2 * most)];
    found.count = most < found.count ? most : found.count;
    found.truth = stack_of(d, c->s.truth, found.slices, found.count);
    found.noisy = stack_of(d, c->noisy.volume, found.slices, found.count);
    found.filtered = stack_of(d, c->noisy.volume, found.slices, found.count);
    return found;
}

static void free_stacks(stacks s)
{
    free(s.slices);
    mdn_volume_free(s.truth);
    mdn_volume_free(s.noisy);
    mdn_volume_free(s.filtered);
}

static double merit(const double *values, void *untyped)
{
    const contest *c = untyped;
    c->r->filter(c->d, values, c->sigma, c->tuning.noisy, c->tuning.filtered);
    return score_stack(c->d, c->tuning.truth, c->tuning.filtered, c->is_head_only, false).psnr;
}

static void print_row(const contest *c, const char *method, const mdn_volume *filtered, int tried,
                      const double values[KNOBS])
{
    const stack_scores scores = score_stack(c->d, c->scored.truth, filtered, c->is_head_only, true);
    print_series(&c->s, c->percent, c->noisy.origin);
    printf("%s,%s,%d,%.4f,%.4f,%.5f,%d", c->is_head_only ? "head" : "slice", method,
           c->scored.count, scores.share, scores.psnr, scores.ssim, tried);
    for (int i = 0; i < KNOBS; i++)
        printf(",%.4g", values ? values[i] : 0);
    putchar('\n');
}

static void compare_rivals(contest *c)
{
    mdn_text name;
    for (const char *rest = required_word(c->d, "rivals"); next_item(&rest, &name);)
        if ((c->r = rival_named(c->d, name.text))) {
            double values[KNOBS];
            const int tried = tune_rival(c->r, merit, c, values);
            c->r->filter(c->d, values, c->sigma, c->scored.noisy, c->scored.filtered);
            print_row(c, c->r->name, c->scored.filtered, tried, values);
        }
}

/* The filter's result if the noisy volume had been scaled by its own maximum, as BrainWeb's raw
 * files are. */
static void print_stretched(const contest *c, const mdn_volume *collateral)
{
    mdn_range range;
    must(c->d, mdn_volume_range(&c->d->context, c->noisy.volume, &range));
    for (size_t i = 0; i < mdn_volume_count(collateral); i++)
        c->scored.filtered->voxels[i] = collateral->voxels[i] * PEAK / range.max;
    print_row(c, "stretched", c->scored.filtered, 0, NULL);
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    contest c = {.d = &d, .s = open_series(&d), .percent = parse_scan_name(d.image).noise_percent};
    if (!c.s.truth)
        die("'%s' is not at hand", d.image);
    c.noisy = noisy_scan(&d, &c.s, c.percent);
    must(&d, mdn_estimate_sigma(&d.context, c.noisy.volume, NULL, MDN_NOISE_RICIAN, &c.sigma));
    c.tuning = stacks_of(&c, TRAINING, whole_word(&d, "tuning"));
    c.scored = stacks_of(&c, TESTING, c.s.truth->shape.nz);
    int outside;
    mdn_volume *whole = collateral_of(&d, c.noisy.volume, &outside);
    mdn_volume *collateral = stack_of(&d, whole, c.scored.slices, c.scored.count);

    puts(SERIES_HEADER "region,method,slices,share,psnr,ssim,tried,knob1,knob2,knob3,knob4");
    for (int region = 0; region < 2; region++) {
        c.is_head_only = region == 1;
        print_row(&c, "noisy", c.scored.noisy, 0, NULL);
        print_row(&c, "collateral", collateral, 0, NULL);
        print_stretched(&c, collateral);
        compare_rivals(&c);
    }
    mdn_volume_free(whole);
    mdn_volume_free(collateral);
    free_stacks(c.tuning);
    free_stacks(c.scored);
    mdn_volume_free(c.noisy.volume);
    close_series(c.s);
    return finish_driver();
}
