// What building the levels and cycling through them have in common. Private to this library.
#ifndef FLOC_LIBRARIES_MULTIGRID_LEVELS_H
#define FLOC_LIBRARIES_MULTIGRID_LEVELS_H

#include "multigrid.h"

// Calls `work` on blocks of rows, which run along x and are numbered y + z * cells[1].
static inline void each_row(floc_instance *self, const floc_mesh *mesh, floc_work *work, void *context)
{
    floc_parallel(self, mesh->cells[1] * mesh->cells[2], 1 + VECTOR_BLOCK / mesh->stride[1], work, context);
}

// Gives each coarse cell the sum of the fine cells in it. The fine halo must be zero.
void multigrid_restrict(floc_instance *self, const floc_mesh *fine_mesh, const double *fine,
                        const floc_mesh *coarse_mesh, double *coarse);

#endif
