// Generalised conjugate residuals: solves A x = b, for any A that a preconditioner roughly inverts.
#ifndef FLOC_LIBRARIES_MULTIGRID_KRYLOV_H
#define FLOC_LIBRARIES_MULTIGRID_KRYLOV_H

#include "vector.h"

enum { KRYLOV_DEPTH = 24 }; // directions kept before it starts afresh

typedef struct krylov_problem {
    void *context;
    void (*precondition)(void *context, const double *residual, double *direction);
    // image = A direction. It may fill the direction's halo.
    void (*apply)(void *context, double *direction, double *image);
} krylov_problem;

typedef struct krylov {
    vector_space space;
    int allocated; // directions are allocated when first needed, and most solves need few
    double *directions[KRYLOV_DEPTH], *images[KRYLOV_DEPTH];
    int iterations; // of the last solve
} krylov;

void krylov_shape(krylov *solver, vector_space space);

// `residual` comes in as b and leaves as b - A x. It stops when the residual's length has shrunk by the
// factor `reduction`, or after `limit` iterations: the caller judges the result. Fails only for want of memory.
floc_status krylov_solve(krylov *solver, const krylov_problem *problem, double reduction, int limit,
                         double *residual, double *solution);

#endif
