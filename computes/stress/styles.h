#ifndef FLOC_COMPUTES_STRESS_STYLES_H
#define FLOC_COMPUTES_STRESS_STYLES_H

#include <floc/plugin.h>

extern const floc_style compute_pe, compute_pe_atom, compute_pressure, compute_stress_atom, compute_contact_atom;

#endif
