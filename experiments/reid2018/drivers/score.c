/* Table 1 for one T1 and some methods, against the template and, if there is one, the truth.
 *
 * Words: scan=N scans=N partners=N step=N methods=NAME,... Every step-th slice is scored. The
 * partners are the scans of the second contrast from this one's on. The method `template` scores
 * the template itself. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "reid2018/levels.h"
#include "reid2018/target.h"

static void print_errors(driver *d, const target *t, const char *method, const char *condition,
                         int partner, const mdn_volume *result)
{
    for (int i = 0; i < (t->truth ? 2 : 1); i++) {
        print_subject(d);
        printf("%s,%d,%s,%s,%s,%.5g\n", required_word(d, "scan"), partner, method, condition,
               i ? "truth" : "template",
               matched_mse(d, i ? t->truth : t->template, result, t->scored));
    }
}

static void score(driver *d, const target *t, const char *method, const char *condition,
                  int partner, const mdn_volume *channel)
{
    mdn_volume *result = restored(d, t, method, channel, NULL);
    print_errors(d, t, method, condition, partner, result);
    mdn_volume_free(result);
}

static void score_method(driver *d, const target *t, bool is_moved, const char *method)
{
    static const char *const with_channel[] = {"noise+second", "motion+second", "motion+moved"};
    const char *alone = is_moved ? "motion" : "noise";
    if (strcmp(method, "template") == 0) {
        print_errors(d, t, method, alone, 0, t->template);
        return;
    }
    score(d, t, method, alone, 0, NULL);
    for (int i = 0; is_index(method) && i < whole_word(d, "partners") && i < whole_word(d, "scans");
         i++) {
        const int partner = (whole_word(d, "scan") - 1 + i) % whole_word(d, "scans") + 1;
        for (int is_channel_moved = 0; is_channel_moved <= is_moved; is_channel_moved++) {
            mdn_volume *channel = load_channel(d, t, partner, is_channel_moved);
            score(d, t, method, with_channel[is_moved + is_channel_moved], partner, channel);
            mdn_volume_free(channel);
        }
    }
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    puts(SUBJECT_HEADER "scan,partner,method,condition,against,mse");
    for (int is_moved = 0; is_moved <= 1; is_moved++) {
        target t = load_target(&d, whole_word(&d, "scan"), is_moved);
        score_only(&t, 0, whole_word(&d, "step"));
        mdn_text name;
        for (const char *rest = required_word(&d, "methods"); next_item(&rest, &name);)
            score_method(&d, &t, is_moved, name.text);
        free_target(t);
    }
    return finish_driver();
}
