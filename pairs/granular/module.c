// Contacts between spheres, with friction.
#include "styles.h"

FLOC_MODULE(&pair_gran_hooke, &pair_gran_hooke_history, &pair_gran_hertz_history, &pair_granular)
