#ifndef MDN_IO_QUANTISE_H
#define MDN_IO_QUANTISE_H

#include "io/samples.h"

/* Chooses the slope and intercept with which `datatype` holds the volume, and gives notice of the
 * values that it cannot hold. */
mdn_status mdn_choose_encoding(mdn_context *context, const mdn_volume *volume,
                               mdn_datatype datatype, mdn_encoding *encoding);

#endif
