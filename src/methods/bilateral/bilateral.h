/* The bilateral filter of Tomasi and Manduchi (1998), in 3D as Howison (2010) has it. */
#ifndef MDN_METHODS_BILATERAL_H
#define MDN_METHODS_BILATERAL_H

#include "methods/method.h"

enum { MDN_BILATERAL_RADIUS, MDN_BILATERAL_SIGMA_D, MDN_BILATERAL_SIGMA_R };
enum { MDN_BILATERAL_MAX_RADIUS = 1000 };

mdn_status mdn_bilateral_reference(mdn_task task, const mdn_settings *settings,
                                   const mdn_frame *frame);
mdn_status mdn_bilateral_cpu(mdn_task task, const mdn_settings *settings, const mdn_frame *frame,
                             const mdn_kernels *kernels);

#endif
