#ifndef FLOC_FIXES_OUTPUT_STYLES_H
#define FLOC_FIXES_OUTPUT_STYLES_H

#include <floc/plugin.h>

extern const floc_style fix_print, fix_halt, fix_ave_time, fix_ave_chunk;

#endif
