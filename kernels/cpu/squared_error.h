#ifndef MDN_KERNELS_SQUARED_ERROR_H
#define MDN_KERNELS_SQUARED_ERROR_H

typedef struct {
    const float *reference, *image, *mask;
    double *sums; /* for each span, the sum inside the mask */
} mdn_squared_error_job;

#endif
