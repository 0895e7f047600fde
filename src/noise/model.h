#ifndef MDN_NOISE_MODEL_H
#define MDN_NOISE_MODEL_H

#include "mridenoise.h"

/* Turns MDN_NOISE_DEFAULT into the model that suits the image, and checks any other value. */
mdn_status mdn_resolve_noise(mdn_context *context, const mdn_volume *volume, mdn_noise *noise);

#endif
