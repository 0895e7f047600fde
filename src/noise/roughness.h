#ifndef MDN_NOISE_ROUGHNESS_H
#define MDN_NOISE_ROUGHNESS_H

#include "mridenoise.h"

/* How much neighbours in the tissue differ, over how much noise alone would make them: 1 where
 * noise is all there is, and more the finer the anatomy. Default strengths fall with it, since
 * smoothing fine anatomy costs more than it gains. */
double mdn_roughness(const mdn_volume *volume, double sigma);

#endif
