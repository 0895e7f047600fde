/* The first T1 with a milder motion than the paper's recipe gives here. Its centre of k-space is
 * the still scan's, so it needs no registration of its own.
 *
 * Words: percent=N of the planes, step=N as for `score`, methods=NAME,... */
#include <stdio.h>

#include "reid2018/simulation.h"
#include "reid2018/target.h"

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    const int percent = whole_word(&d, "percent");
    mdn_motion motion = MOTIONS[0];
    motion.share = percent / 100.0;
    target t = load_target(&d, 1, false);
    mdn_volume *still = t.image, *channel = load_channel(&d, &t, 1, false);
    must(&d, mdn_simulate_motion(&d.context, still, &motion, &t.image));
    score_only(&t, 0, whole_word(&d, "step"));
    puts(SUBJECT_HEADER "percent,method,channels,mse");
    print_scores(&d, &t, required_word(&d, "percent"), t.template, channel);
    mdn_volume_free(still);
    mdn_volume_free(channel);
    free_target(t);
    return finish_driver();
}
