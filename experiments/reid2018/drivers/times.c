/* Each method's time on the first T1's brain. With on_device=1 it is that on --device, and
 * without that device the table has no row.
 *
 * Words: methods=NAME,... [on_device=1] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/device.h"
#include "core/median.h"
#include "reid2018/target.h"

static void print_time(driver *d, const target *t, const char *method, const mdn_volume *channel)
{
    double *seconds = zeros((size_t)d->repeats, sizeof *seconds);
    for (int i = 0; i < d->repeats; i++)
        mdn_volume_free(restored(d, t, method, channel, &seconds[i]));
    mdn_device_info device;
    must(d, mdn_device_in_use(&d->context, &device));
    print_subject(d);
    print_quoted(device.name);
    printf("%s,%s,%d,%.4g\n", device.is_gpu ? "gpu" : "cpu", method, channel ? 2 : 1,
           mdn_median(seconds, (size_t)d->repeats));
    free(seconds);
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    puts(SUBJECT_HEADER "device,device_type,method,channels,seconds");
    open_device(&d);
    if (word_value(&d, "on_device") && !d.context.device)
        return finish_driver();
    const target t = load_target(&d, 1, false);
    mdn_volume *channel = load_channel(&d, &t, 1, false);
    mdn_text name;
    for (const char *rest = required_word(&d, "methods"); next_item(&rest, &name);) {
        const char *method = name.text;
        print_time(&d, &t, method, NULL);
        if (is_index(method))
            print_time(&d, &t, method, channel);
    }
    mdn_volume_free(channel);
    free_target(t);
    mdn_device_close(d.context.device);
    return finish_driver();
}
