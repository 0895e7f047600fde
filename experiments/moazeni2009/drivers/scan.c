/* The real scan has no truth. So each weighted frame is left out in turn, and predicted from the
 * tensors of the others. Without the scan the table has no row.
 *
 * Words: scan=FILE most=N, the number of frames to leave out */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/grid.h"
#include "core/volume.h"
#include "moazeni2009/runs.h"
#include "tensor/design.h"
#include "tensor/field.h"

static real_scan without_frame(driver *d, const real_scan *scan, size_t left_out)
{
    const size_t count = mdn_shape_count(scan->series->shape), frames = scan->series->frames - 1;
    real_scan rest = {.gradients = zeros(frames, sizeof *rest.gradients)};
    must(d, mdn_volume_copy(&d->context, scan->mask, &rest.mask));
    must(d, mdn_frames_like(&d->context, scan->series, frames, &rest.series));
    for (size_t n = 0; n < frames; n++) {
        const size_t from = n + (n >= left_out);
        rest.gradients[n] = scan->gradients[from];
        memcpy(rest.series->voxels + n * count, scan->series->voxels + from * count,
               count * sizeof(float));
    }
    return rest;
}

/* Each voxel's S0 is the one that best fits the other frames to its tensor. A prediction cannot
 * exceed it, which keeps a few negative eigenvalues from deciding the result. */
static double prediction_mse(const real_scan *scan, const mdn_design_row *rows, size_t left_out,
                             const mdn_volume *tensors)
{
    const mdn_field field = mdn_field_of(tensors, MDN_ORDER_NIFTI);
    const size_t count = mdn_shape_count(tensors->shape);
    double squares = 0, inside = 0;
    for (size_t at = 0; at < count; at++) {
        if (scan->mask->voxels[at] == 0)
            continue;
        double tensor[MDN_ENTRIES], product = 0, norm = 0, wanted = 0;
        mdn_tensor_at(&field, at, tensor);
        for (size_t n = 0; n < scan->series->frames; n++) {
            const double share = fmin(exp(mdn_log_attenuation(&rows[n], tensor)), 1);
            wanted = n == left_out ? share : wanted;
            product += n == left_out ? 0 : share * scan->series->voxels[n * count + at];
            norm += n == left_out ? 0 : share * share;
        }
        squares += pow(wanted * product / norm - scan->series->voxels[left_out * count + at], 2);
        inside++;
    }
    return squares / inside;
}

static void score_frame(driver *d, const real_scan *scan, const mdn_design_row *rows, size_t frame)
{
    const real_scan rest = without_frame(d, scan, frame);
    mdn_volume *noisy = fitted(d, &rest);
    for (int design = -1; design < DESIGNS; design++) {
        outcome result = {0};
        mdn_volume *smooth = design < 0 ? NULL : minimum_of(d, noisy, design, 1, &result);
        const mdn_volume *tensors = smooth ? smooth : noisy;
        printf("stand-in,%zu,%s,%.6g,%.4g\n", frame + 1, smooth ? DESIGN_NAMES[design] : "none",
               prediction_mse(scan, rows, frame, tensors), negative_share(tensors));
        mdn_volume_free(smooth);
    }
    mdn_volume_free(noisy);
    free_scan(rest);
}

int main(int count, char **words)
{
    driver d = start_driver(count, words);
    real_scan scan;
    puts("origin,frame,design,mse,negative");
    if (!load_scan(&d, &scan))
        return finish_driver();
    mdn_design_row *rows = zeros(scan.series->frames, sizeof *rows);
    must(&d, mdn_make_design(&d.context, scan.gradients, scan.series->frames, rows));
    int left = whole_word(&d, "most");
    for (size_t frame = 0; frame < scan.series->frames; frame++)
        if (scan.gradients[frame].b > 100 && left-- > 0)
            score_frame(&d, &scan, rows, frame);
    free(rows);
    free_scan(scan);
    return finish_driver();
}
