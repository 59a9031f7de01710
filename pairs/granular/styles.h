#ifndef FLOC_PAIRS_GRANULAR_STYLES_H
#define FLOC_PAIRS_GRANULAR_STYLES_H

#include <floc/plugin.h>

extern const floc_style pair_gran_hooke, pair_gran_hooke_history, pair_gran_hertz_history, pair_granular;

#endif
