/* The older headers, to and from the NIfTI-2 header that a volume keeps. nifti_clib's own
 * conversions go through its image struct, which drops fields and changes others. */
#ifndef MDN_IO_NIFTI_VERSIONS_H
#define MDN_IO_NIFTI_VERSIONS_H

#include "core/header.h"

nifti_2_header mdn_from_nifti1(const nifti_1_header *old);
nifti_1_header mdn_to_nifti1(const nifti_2_header *nifti);

/* Analyze 7.5 with SPM's additions: a scale, an intercept and an origin. */
void mdn_from_analyze(const nifti_analyze75 *analyze, mdn_header *header);
/* `nifti` is the header that the output would have as NIfTI. */
nifti_analyze75 mdn_to_analyze(const mdn_header *header, const nifti_2_header *nifti);

#endif
