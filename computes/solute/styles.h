#ifndef FLOC_COMPUTES_SOLUTE_STYLES_H
#define FLOC_COMPUTES_SOLUTE_STYLES_H

#include <floc/plugin.h>

extern const floc_style compute_solute;

#endif
