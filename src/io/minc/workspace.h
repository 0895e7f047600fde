/* A private folder for the files that libminc opens. It takes only paths, and hands some of them
 * to a shell, so it never sees a user's. */
#ifndef MDN_IO_MINC_WORKSPACE_H
#define MDN_IO_MINC_WORKSPACE_H

#include "io/formats.h"

typedef struct {
    mdn_path folder;
    mdn_path image;  /* the whole file */
    mdn_path header; /* the same without its voxels */
} mdn_minc_workspace;

/* Always follow it with mdn_minc_workspace_remove(), even if it fails. */
mdn_status mdn_minc_workspace_create(mdn_context *context, mdn_minc_workspace *workspace);
void mdn_minc_workspace_remove(const mdn_minc_workspace *workspace);

/* What runs in the child process. */
mdn_status mdn_minc_load(mdn_context *context, const mdn_minc_workspace *workspace,
                         mdn_volume **volume);
mdn_status mdn_minc_save(const mdn_output *output, mdn_range range,
                         const mdn_minc_workspace *workspace);

/* Refuses a MINC 1 file that ends before its data does. netCDF would read zeros there. */
mdn_status mdn_check_netcdf_size(mdn_context *context, const char *path);

#endif
