#include "core/grid.h"

static int even_part(int length, int largest)
{
    return mdn_divide_up(length, mdn_divide_up(length, largest));
}

mdn_tiling mdn_tiling_of(mdn_shape frame, mdn_shape largest)
{
    const mdn_shape tile = {mdn_round_up(even_part(frame.nx, largest.nx), MDN_MAX_LANES),
                            even_part(frame.ny, largest.ny), even_part(frame.nz, largest.nz)};
    const mdn_shape count = {mdn_divide_up(frame.nx, tile.nx), mdn_divide_up(frame.ny, tile.ny),
                             mdn_divide_up(frame.nz, tile.nz)};
    return (mdn_tiling){frame, tile, count};
}

mdn_tiling mdn_tiling_for_threads(mdn_shape frame, mdn_shape largest, int threads)
{
    enum { TILES_PER_THREAD = 2, THINNEST_SLAB = 8 };
    const mdn_shape count = mdn_tiling_of(frame, largest).count;
    const double slabs = ceil((double)TILES_PER_THREAD * threads / count.nx / count.ny);
    largest.nz = mdn_min(largest.nz, mdn_max(mdn_divide_up(frame.nz, (int)slabs), THINNEST_SLAB));
    return mdn_tiling_of(frame, largest);
}

mdn_tiling mdn_planes_of(mdn_shape frame)
{
    return (mdn_tiling){frame, {frame.nx, frame.ny, 1}, {1, 1, frame.nz}};
}

mdn_tile mdn_tile_at(const mdn_tiling *tiling, size_t index)
{
    const size_t across = (size_t)tiling->count.nx, down = (size_t)tiling->count.ny;
    mdn_tile tile = {.x = (int)(index % across) * tiling->tile.nx,
                     .y = (int)(index / across % down) * tiling->tile.ny,
                     .z = (int)(index / across / down) * tiling->tile.nz,
                     .index = index};
    tile.size = (mdn_shape){mdn_min(tiling->tile.nx, tiling->frame.nx - tile.x),
                            mdn_min(tiling->tile.ny, tiling->frame.ny - tile.y),
                            mdn_min(tiling->tile.nz, tiling->frame.nz - tile.z)};
    return tile;
}
