/* What the methods' commands share: the files of a call, and what is written beside an output. */
#ifndef CLI_DENOISING_H
#define CLI_DENOISING_H

#include "cli/command.h"

/* The places in the call's volumes. */
enum { MASK_VOLUME, SIGMA_MAP_VOLUME, INPUT_VOLUME, OUTPUT_VOLUME, SPARE_VOLUME };

typedef enum { INPUT, OUTPUT, RESIDUAL, NOISE_MAP, PREVIEW, SIDECAR, ROLES } cli_role;

/* One input, and the files that are made of it. Those that are not wanted are NULL. */
typedef struct {
    char *paths[ROLES];
} cli_job;

typedef struct {
    cli_job *jobs;
    size_t count;
    const char *folder; /* of the outputs; NULL for the call with IN and OUT */
} cli_batch;

/* batch.c */
extern const cli_option output_dir_option;
/* Names the files and makes their folders. Always follow it with release_batch(). */
mdn_status plan_batch(cli_call *call, cli_batch *batch);
void release_batch(cli_batch *batch);
bool is_folder(const char *path);
/* The path with another extension in place of an image's; free() it. */
char *with_extension(const char *path, const char *extension);

/* clashes.c */
/* Refuses a call that would write one file twice, or replace one that it reads. */
mdn_status check_clashes(cli_call *call, const cli_batch *batch);

/* byproducts.c */
extern const cli_option sigma_map_option, noise_map_option, residual_option, preview_option;
bool names_a_picture(const char *path);
mdn_status read_sigma_map(cli_call *call, mdn_settings *settings);
mdn_status check_byproducts(cli_call *call, const cli_job *job);
mdn_status write_byproducts(cli_call *call, const cli_job *job, const mdn_settings *settings,
                            double sigma);

/* slabs.c */
extern const cli_option max_memory_option;
/* 0 if the option was not given. */
mdn_status option_memory(cli_call *call, double *bytes);
/* A mask or a map of sigma. It stays in its file if memory may be short. */
mdn_status open_overlay(cli_call *call, const char *path, mdn_volume **volume);
mdn_status needs_slabs(cli_call *call, const mdn_settings *settings, const cli_job *job,
                       double max_memory, bool *is_needed);
/* The plan has its `writing` and its `max_memory`. */
mdn_status denoise_in_slabs(cli_call *call, const mdn_settings *settings, const cli_job *job,
                            mdn_stream_plan plan, mdn_report *report);

/* sidecar.c */
extern const cli_option sidecar_option;
/* Starts from the input's own sidecar, if it has one. */
mdn_status start_sidecar(cli_call *call, const cli_job *job, cJSON **sidecar);
/* Adds the call's options and its result. */
mdn_status write_sidecar(cli_call *call, const cli_job *job, cJSON *sidecar);

#endif
