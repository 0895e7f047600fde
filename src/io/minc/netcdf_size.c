/* Walks a classic netCDF header to find where the data ends; the library does not tell. */
#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#include "core/context.h"
#include "io/minc/workspace.h"

enum { MOST_DIMENSIONS = 1024 };

typedef struct {
    FILE *file;
    bool is_broken;
} cursor;

static uint32_t next_word(cursor *at)
{
    uint32_t word = 0;
    at->is_broken |= fread(&word, sizeof word, 1, at->file) != 1;
    return __builtin_bswap32(word);
}

/* Everything is padded to whole words. */
static void skip(cursor *at, uint64_t bytes)
{
    at->is_broken |= fseeko(at->file, (off_t)((bytes + 3) / 4 * 4), SEEK_CUR) != 0;
}

static uint32_t next_type_size(cursor *at)
{
    static const uint32_t sizes[] = {0, 1, 1, 2,
                                     4, 4, 8}; /* byte, char, short, int, float, double */
    const uint32_t type = next_word(at);
    at->is_broken |= type < 1 || type >= MDN_LENGTH(sizes);
    return at->is_broken ? 0 : sizes[type];
}

static uint32_t next_list_length(cursor *at)
{
    next_word(at); /* the list's tag */
    return next_word(at);
}

static void skip_attributes(cursor *at)
{
    for (uint32_t left = next_list_length(at); left > 0 && !at->is_broken; left--) {
        skip(at, next_word(at));
        const uint64_t size = next_type_size(at);
        skip(at, size * next_word(at));
    }
}

static double end_of_data(cursor *at)
{
    const bool has_wide_offsets = (next_word(at) & 0xff) == 2;
    const uint32_t records = next_word(at), dimensions = next_list_length(at);
    uint32_t lengths[MOST_DIMENSIONS] = {0}; /* 0 marks the record dimension */
    at->is_broken |= dimensions > MOST_DIMENSIONS;
    for (uint32_t i = 0; i < dimensions && !at->is_broken; i++) {
        skip(at, next_word(at));
        lengths[i] = next_word(at);
    }
    skip_attributes(at);

    double end = 0, end_of_first_record = 0, record_size = 0;
    for (uint32_t left = next_list_length(at); left > 0 && !at->is_broken; left--) {
        skip(at, next_word(at));
        double size = 1;
        bool has_records = false;
        for (uint32_t axes = next_word(at); axes > 0 && !at->is_broken; axes--) {
            const uint32_t length = lengths[next_word(at) % MOST_DIMENSIONS];
            has_records |= length == 0;
            size *= length > 0 ? length : 1;
        }
        skip_attributes(at);
        size *= next_type_size(at);
        next_word(at); /* the padded size */
        double begin = has_wide_offsets ? 0x1p32 * next_word(at) : 0;
        begin += next_word(at);
        if (has_records) { /* the variables of a record are padded, unless there is just one */
            record_size = record_size > 0 ? 4 * (ceil(record_size / 4) + ceil(size / 4)) : size;
            end_of_first_record = fmax(end_of_first_record, begin + size);
        } else {
            end = fmax(end, begin + size);
        }
    }
    return records > 0 ? fmax(end, end_of_first_record + (records - 1) * record_size) : end;
}

mdn_status mdn_check_netcdf_size(mdn_context *context, const char *path)
{
    cursor at = {.file = fopen(path, "rbe")};
    if (!at.file)
        return MDN_FAIL(context, MDN_BAD_INPUT, "its temporary copy cannot be opened");
    const double end = end_of_data(&at);
    struct stat status;
    at.is_broken |= fstat(fileno(at.file), &status) != 0;
    fclose(at.file);
    if (at.is_broken)
        return MDN_FAIL(context, MDN_BAD_INPUT, "its MINC header is truncated or damaged");
    if (end > (double)status.st_size)
        return MDN_FAIL(context, MDN_BAD_INPUT,
                        "it is truncated: %.0f bytes are expected, and it has %lld", end,
                        (long long)status.st_size);
    return MDN_OK;
}
