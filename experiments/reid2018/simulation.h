/* Simulated subjects, in place of the paper's private scans. */
#ifndef EXPERIMENTS_REID2018_SIMULATION_H
#define EXPERIMENTS_REID2018_SIMULATION_H

#include "common/scans.h"

typedef struct {
    const char *source;
    data_origin origin;
    mdn_volume *noiseless, *noisy;
} acquisition;

/* One scan of subject 1 or 2, with a pose, an RF field and noise of its own. */
acquisition simulate_acquisition(driver *d, int subject, int number, bool is_second_contrast);

/* The paper's, for a T1 and for a scan of the second contrast. */
extern const mdn_motion MOTIONS[2];
/* Of the level that becomes 100. */
extern const double NOISE_SHARE;

#endif
