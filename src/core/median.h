#ifndef MDN_CORE_MEDIAN_H
#define MDN_CORE_MEDIAN_H

#include <stdlib.h>

/* Orders doubles, for qsort(). */
static inline int mdn_by_value(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Sorts the values. The median of none is 0. */
static inline double mdn_median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, mdn_by_value);
    return count > 0 ? (values[(count - 1) / 2] + values[count / 2]) / 2 : 0;
}

#endif
