/* libminc and HDF5 print, keep global state, and may exit or crash on a damaged file. So they run
 * in a child process, where none of that reaches the caller. */
#ifndef MDN_IO_MINC_ISOLATE_H
#define MDN_IO_MINC_ISOLATE_H

#include "mridenoise.h"

/* Runs in the child, where it must start no threads. It may leave `result` NULL. */
typedef mdn_status mdn_isolated_work(mdn_context *context, const void *job, mdn_volume **result);

/* Returns the work's status, message and result, or `on_crash` if the child dies. */
mdn_status mdn_isolate(mdn_context *context, mdn_isolated_work *work, const void *job,
                       mdn_status on_crash, mdn_volume **result);

#endif
