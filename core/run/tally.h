// Energy and virial. No step pays for them: styles add them up only when something asks.
#ifndef FLOC_RUN_TALLY_H
#define FLOC_RUN_TALLY_H

#include <floc/plugin.h>

// The last answer, which holds until the simulation changes.
struct tally {
    floc_tally public;
    unsigned sources;
    int64_t epoch, arrangement;
};

// For the host table.
floc_status tally_take(floc_instance *self, unsigned sources, const floc_tally **tally);

#endif
