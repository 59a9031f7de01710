// The multigrid library, on a host of its own, against the equation written out cell by cell.
#include "multigrid/krylov.h"
#include "multigrid/multigrid.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

// ---- As much of the core as the library uses

struct allocations {
    void *blocks[1024];
    int count;
};

// The library clears what it allocates, and here allocates nothing twice.
static floc_status resize_bytes(floc_instance *self, void *address, int64_t count, size_t item_size)
{
    struct allocations *allocations = self->data;
    void *block = malloc((size_t)count * item_size);
    allocations->blocks[allocations->count++] = block;
    memcpy(address, (const void *)&block, sizeof block);
    return FLOC_OK;
}

// Last block first, which no result may depend on.
static floc_status parallel(floc_instance *self, int64_t count, int64_t block, floc_work *work, void *context)
{
    (void)self;
    for (int64_t begin = (count - 1) / block * block; begin >= 0; begin -= block)
        work(context, begin, begin + block < count ? begin + block : count);
    return FLOC_OK;
}

static floc_status reduce(floc_instance *self, int64_t count, int64_t block, floc_partial_work *work, void *context,
                          floc_totals totals)
{
    (void)self, (void)block;
    totals.values[0] = 0;
    work(context, 0, count, totals.values);
    return FLOC_OK;
}

static void refresh_halo(floc_instance *self, const floc_mesh *mesh, double *values)
{
    (void)self;
    for (int axis = 0; axis < 3; axis++) {
        const int64_t layer = mesh->stride[axis], span = mesh->cells[axis] * layer;
        for (int64_t low = 0; low < mesh->length && mesh->periodic[axis]; low += span + 2 * layer)
            for (int64_t k = low; k < low + layer; k++) {
                values[k] = values[k + span];
                values[k + span + layer] = values[k + layer];
            }
    }
}

// ---- Problems

struct problem {
    int64_t cells[3];
    const char *faces; // xlo to zhi: p for periodic, c for closed, f for fixed
    double film;       // the conductivity under a wavy surface; 1 above it
    double sink;       // the diagonal there
};

static bool in_film(const struct problem *problem, const int64_t at[3])
{
    const double x = (double)at[0] / (double)problem->cells[0], y = (double)at[1] / (double)problem->cells[1];
    return (double)at[2] / (double)problem->cells[2] < 0.4 + 0.2 * sin(19 * x) * cos(13 * y);
}

static double conductivity_at(const struct problem *problem, const int64_t at[3])
{
    return in_film(problem, at) ? problem->film : 1;
}

// Smooth and rough parts together.
static double exact_at(const struct problem *problem, const int64_t at[3])
{
    return 1 + cos(3 * (double)at[2] / (double)problem->cells[2]) +
           sin(5 * (double)at[0] / (double)problem->cells[0]) +
           0.01 * sin((double)(at[0] * 37 + at[1] * at[1] * 11 + at[2] * 101));
}

static double left_side_at(const struct problem *problem, const int64_t at[3])
{
    const double own = conductivity_at(problem, at), value = exact_at(problem, at);
    double sum = in_film(problem, at) ? problem->sink * value : 0;
    for (int face = 0; face < 6; face++) {
        const int64_t cells = problem->cells[face / 2], step = at[face / 2] + (face % 2 ? 1 : -1);
        int64_t beyond[3] = {at[0], at[1], at[2]};
        beyond[face / 2] = (step + cells) % cells;
        if ((step >= 0 && step < cells) || problem->faces[face] == 'p')
            sum += (value - exact_at(problem, beyond)) / (0.5 / own + 0.5 / conductivity_at(problem, beyond));
        else if (problem->faces[face] == 'f')
            sum += value / (0.5 / own);
    }
    return sum;
}

static void precondition(void *context, const double *residual, double *direction)
{
    multigrid_cycle(context, residual, direction);
}

static void apply(void *context, double *direction, double *image)
{
    multigrid_apply(context, direction, image);
}

// Checks the solution, and returns the cycles that it took to shrink the residual by twelve digits.
static int solve(struct problem problem)
{
    static const floc_host host = {
        .resize_bytes = resize_bytes, .parallel = parallel, .reduce = reduce, .refresh_halo = refresh_halo};
    struct allocations allocations = {0};
    floc_instance self = {.host = &host, .data = &allocations};
    bool periodic[3], fixed[6];
    for (int face = 0; face < 6; face++) {
        periodic[face / 2] = problem.faces[face] == 'p';
        fixed[face] = problem.faces[face] == 'f';
    }
    const floc_mesh mesh = floc_mesh_of(problem.cells, periodic);
    const vector_space space = {&self, mesh.length};
    enum { CONDUCTIVITY, DIAGONAL, SOURCE, EXACT, SOLUTION, ARRAYS };
    double *arrays[ARRAYS] = {0};
    for (int k = 0; k < ARRAYS; k++)
        vector_create(space, &arrays[k]);
    const int64_t count = mesh.cells[0] * mesh.cells[1] * mesh.cells[2];
    for (int64_t n = 0; n < count; n++) {
        const int64_t at[3] = {n % mesh.cells[0], n / mesh.cells[0] % mesh.cells[1],
                               n / mesh.cells[0] / mesh.cells[1]};
        const int64_t i = floc_mesh_index(&mesh, at[0], at[1], at[2]);
        arrays[CONDUCTIVITY][i] = conductivity_at(&problem, at);
        arrays[DIAGONAL][i] = in_film(&problem, at) ? problem.sink : 0;
        arrays[SOURCE][i] = left_side_at(&problem, at);
        arrays[EXACT][i] = exact_at(&problem, at);
    }

    multigrid solver = {0};
    krylov accelerator = {0};
    multigrid_shape(&solver, &self, &mesh);
    multigrid_set_conductances(&solver, arrays[CONDUCTIVITY], fixed);
    multigrid_set_diagonal(&solver, arrays[DIAGONAL]);
    krylov_shape(&accelerator, space);
    krylov_solve(&accelerator, &(krylov_problem){&solver, precondition, apply}, 1e-12, 100, arrays[SOURCE],
                 arrays[SOLUTION]);

    vector_add(space, arrays[SOLUTION], -1, arrays[EXACT]);
    const bool floats = !strchr(problem.faces, 'f') && problem.sink == 0; // any constant may be added
    const double offset = floats ? arrays[SOLUTION][floc_mesh_index(&mesh, 0, 0, 0)] : 0;
    double error = 0;
    for (int64_t i = 0; i < mesh.length; i++)
        error += multigrid_inside(&solver)[i] * fabs(arrays[SOLUTION][i] - offset) / (double)count;
    cr_expect_lt(error, 1e-8, "%s on %d cells: error %g", problem.faces, (int)count, error);
    for (int k = 0; k < allocations.count; k++)
        free(allocations.blocks[k]);
    return accelerator.iterations;
}

Test(multigrid, solves_any_cell_counts_with_any_faces)
{
    const int64_t shapes[][3] = {{1, 1, 1},   {2, 2, 2},   {1, 1, 257}, {129, 1, 1},  {3, 5, 7},
                                 {33, 1, 65}, {65, 31, 1}, {4, 4, 120}, {25, 10, 25}, {17, 17, 17}};
    const char *faces[] = {"ppppcf", "ffffff", "cfppcc", "ccfcpp", "pppppp", "cccccc"};
    for (size_t s = 0; s < sizeof shapes / sizeof *shapes; s++)
        for (size_t f = 0; f < sizeof faces / sizeof *faces; f++)
            for (int sinks = 0; sinks < 2; sinks++) {
                const int cycles =
                    solve((struct problem){{shapes[s][0], shapes[s][1], shapes[s][2]}, faces[f], 0.5, 0.1 * sinks});
                cr_expect_leq(cycles, 16, "shape %zu with faces %s took %d cycles", s, faces[f], cycles);
            }
}

Test(multigrid, takes_no_more_cycles_on_a_finer_grid)
{
    const int coarse = solve((struct problem){{16, 16, 16}, "ppppcf", 1, 0});
    cr_expect_leq(solve((struct problem){{64, 64, 64}, "ppppcf", 1, 0}), coarse + 1);
    cr_expect_leq(solve((struct problem){{47, 65, 53}, "ppppcf", 1, 0}), coarse + 2);
}

Test(multigrid, copes_with_sharp_jumps)
{
    cr_expect_leq(solve((struct problem){{30, 30, 30}, "ppppcf", 0.01, 0}), 30);
    cr_expect_leq(solve((struct problem){{30, 30, 30}, "ppppcf", 1, 1e3}), 30);
}
