/* Rows in scratch memory carry their own border, so that no inner loop has an edge case. */
#ifndef MDN_KERNELS_ROWS_H
#define MDN_KERNELS_ROWS_H

#include <string.h>

#include "core/grid.h"

/* Copies `count` voxels of the row at (y, z), from `x` on. Beyond the border the edge repeats. */
static inline void copy_row(float *to, const float *frame, mdn_shape shape, int x, int y, int z,
                            int count)
{
    const float *row = frame + mdn_index_clamped(shape, 0, y, z);
    const int first = mdn_min(mdn_max(-x, 0), count), last = mdn_min(shape.nx - x, count);
    for (int i = 0; i < first; i++)
        to[i] = row[0];
    memcpy(to + first, row + (x + first), (size_t)(last - first) * sizeof *to);
    for (int i = last; i < count; i++)
        to[i] = row[shape.nx - 1];
}

#endif
