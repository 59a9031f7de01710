// Measurements of motion: kinetic energies, temperatures and the centre of mass.
#include "styles.h"

FLOC_MODULE(&compute_ke, &compute_ke_atom, &compute_erotate_sphere, &compute_erotate_sphere_atom, &compute_temp,
            &compute_temp_sphere, &compute_temp_partial, &compute_temp_com, &compute_com)
