#ifndef MDN_METRICS_METRICS_H
#define MDN_METRICS_METRICS_H

#include "mridenoise.h"

/* Adds in a fixed order, so that the number of threads cannot change the last bit. */
static inline double mdn_sum_in_order(const double *parts, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += parts[i];
    return sum;
}

/* The number of voxels that a mean over all frames runs over. */
double mdn_count_inside(const mdn_volume *volume, const mdn_volume *mask);

/* For volumes that mdn_mse() has accepted. `baseline` is the reference's lowest value. */
mdn_status mdn_mssim(mdn_context *context, const mdn_volume *reference, const mdn_volume *image,
                     const mdn_volume *mask, double peak, float baseline, double *mssim);

#endif
