// Two cultures with different growth rates, side by side in one program. Build it against an installed floc:
//
//     cc race.c $(pkg-config --cflags --libs floc) -o race
#include <floc/floc.h>

#include <stdlib.h>

enum { CULTURES = 2, DAYS = 3 };

static const char culture[] = "units si\n"
                              "atom_style bio\n"
                              "region box block 0 40[um] 0 40[um] 0 40[um]\n"
                              "create_box 1 box\n"
                              "create_atoms 1 random 10 1 NULL\n"
                              "fix grow all bio/reaction ${rate} biomass 1\n"
                              "fix split all bio/divide diameter 1.36[um]\n"
                              "fix shove all bio/relax\n"
                              "timestep 15[min]\n"
                              "variable first equal $(mass(all))\n";

static floc_status find_largest(floc *simulation, double *largest)
{
    const int64_t count = floc_particle_count(simulation);
    double *diameters = calloc((size_t)count, sizeof *diameters);
    const floc_status status =
        diameters ? floc_get_column(simulation, "diameter/1[um]", diameters, count) : FLOC_FAILED;
    *largest = 0;
    for (int64_t i = 0; i < count && status == FLOC_OK; i++)
        *largest = diameters[i] > *largest ? diameters[i] : *largest;
    free(diameters);
    return status;
}

static floc_status grow_for_a_day(floc *simulation, const char *rate, int day)
{
    if (day == 1) {
        FLOC_TRY(floc_run_words(simulation, 4, (const char *[]){"variable", "rate", "string", rate}));
        FLOC_TRY(floc_run_text(simulation, culture));
    }
    double growth = 0, largest = 0;
    FLOC_TRY(floc_run_text(simulation, "run 96"));
    FLOC_TRY(floc_get_value(simulation, "mass(all)/v_first", &growth));
    FLOC_TRY(find_largest(simulation, &largest));
    printf("Day %d at %s: %.1f times the mass, and the largest cell is %.2f um\n", day, rate, growth, largest);
    return FLOC_OK;
}

int main(void)
{
    static const char *const rates[CULTURES] = {"1[1/d]", "1.5[1/d]"};
    floc *simulations[CULTURES] = {floc_open(NULL), floc_open(NULL)};
    int status = simulations[0] && simulations[1] ? EXIT_SUCCESS : EXIT_FAILURE;
    for (int day = 1; day <= DAYS; day++)
        for (int k = 0; k < CULTURES && status == EXIT_SUCCESS; k++)
            if (grow_for_a_day(simulations[k], rates[k], day) != FLOC_OK) {
                fprintf(stderr, "%s\n", floc_error(simulations[k]));
                status = EXIT_FAILURE;
            }
    for (int k = 0; k < CULTURES; k++)
        floc_close(simulations[k]);
    return status;
}
