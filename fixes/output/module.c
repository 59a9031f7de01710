// Fixes that watch a run: they print, average, and stop it.
#include "styles.h"

FLOC_MODULE(&fix_print, &fix_halt, &fix_ave_time, &fix_ave_chunk)
