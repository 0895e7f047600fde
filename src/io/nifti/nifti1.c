#include "io/nifti/versions.h"

/* The two versions have the same fields under the same names, in other sizes. */
#define COPY_NUMBER(field) to.field = (__typeof__(to.field))from->field;
#define COPY_ARRAY(field)                                                                          \
    for (size_t i = 0; i < sizeof to.field / sizeof to.field[0]; i++)                              \
        to.field[i] = (__typeof__(to.field[0]))from->field[i];

// clang-format off
#define EACH_NUMBER(X) \
    X(dim_info) X(intent_p1) X(intent_p2) X(intent_p3) X(intent_code) X(datatype) X(bitpix) \
    X(slice_start) X(slice_end) X(slice_code) X(slice_duration) X(toffset) X(xyzt_units) \
    X(scl_slope) X(scl_inter) X(cal_max) X(cal_min) X(qform_code) X(sform_code) \
    X(quatern_b) X(quatern_c) X(quatern_d) X(qoffset_x) X(qoffset_y) X(qoffset_z)
#define EACH_ARRAY(X) \
    X(dim) X(pixdim) X(srow_x) X(srow_y) X(srow_z) X(descrip) X(aux_file) X(intent_name)
// clang-format on

nifti_2_header mdn_from_nifti1(const nifti_1_header *old)
{
    const nifti_1_header *from = old;
    nifti_2_header to = {0};
    EACH_NUMBER(COPY_NUMBER)
    EACH_ARRAY(COPY_ARRAY)
    to.vox_offset =
        old->vox_offset >= 0 && old->vox_offset < 0x1p62 ? (int64_t)old->vox_offset : -1;
    return to;
}

nifti_1_header mdn_to_nifti1(const nifti_2_header *nifti)
{
    const nifti_2_header *from = nifti;
    nifti_1_header to = {.sizeof_hdr = sizeof to, .regular = 'r'};
    EACH_NUMBER(COPY_NUMBER)
    EACH_ARRAY(COPY_ARRAY)
    COPY_NUMBER(vox_offset)
    return to;
}
