// Measurements of the forces between particles.
#include "styles.h"

FLOC_MODULE(&compute_pe, &compute_pe_atom, &compute_pressure, &compute_stress_atom, &compute_contact_atom)
