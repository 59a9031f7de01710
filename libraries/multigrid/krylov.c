#include "krylov.h"

#include <string.h>

void krylov_shape(krylov *solver, vector_space space)
{
    solver->space = space;
    solver->allocated = 0;
}

static floc_status provide_direction(krylov *solver, int slot)
{
    if (slot < solver->allocated)
        return FLOC_OK;
    FLOC_TRY(vector_create(solver->space, &solver->directions[slot]));
    FLOC_TRY(vector_create(solver->space, &solver->images[slot]));
    solver->allocated++;
    return FLOC_OK;
}

// Makes a direction's image orthogonal to the earlier ones, so that a step along it spoils none of theirs.
static void orthogonalise(krylov *solver, int slot, const double *squares)
{
    const vector_space space = solver->space;
    for (int earlier = 0; earlier < slot; earlier++) {
        const double overlap = vector_dot(space, solver->images[slot], solver->images[earlier]) / squares[earlier];
        vector_add(space, solver->images[slot], -overlap, solver->images[earlier]);
        vector_add(space, solver->directions[slot], -overlap, solver->directions[earlier]);
    }
}

floc_status krylov_solve(krylov *solver, const krylov_problem *problem, double reduction, int limit,
                         double *residual, double *solution)
{
    const vector_space space = solver->space;
    double squares[KRYLOV_DEPTH] = {0};
    double remaining = vector_dot(space, residual, residual);
    const double goal = reduction * reduction * remaining;
    memset(solution, 0, (size_t)space.length * sizeof *solution);

    for (solver->iterations = 0; remaining > goal && solver->iterations < limit; solver->iterations++) {
        const int slot = solver->iterations % KRYLOV_DEPTH;
        FLOC_TRY(provide_direction(solver, slot));
        double *direction = solver->directions[slot], *image = solver->images[slot];
        problem->precondition(problem->context, residual, direction);
        problem->apply(problem->context, direction, image);
        orthogonalise(solver, slot, squares);
        squares[slot] = vector_dot(space, image, image);
        if (!(squares[slot] > 0))
            break;
        const double step = vector_dot(space, residual, image) / squares[slot];
        vector_add(space, solution, step, direction);
        vector_add(space, residual, -step, image);
        remaining = vector_dot(space, residual, residual);
    }
    return FLOC_OK;
}
