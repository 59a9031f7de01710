#include "support.h"

#include <pthread.h>
#include <string.h>

#define ROW                                                                                                    \
    "atom_style sphere\nregion box block 0 3 0 2 0 1\ncreate_box 1 box\ncreate_atoms 1 single 2.5 0.5 0.5\n"   \
    "create_atoms 1 single 0.5 1.5 0.5\ncompute overlap all overlap\nprint $(c_overlap[1])\ngrid 1\nsolute s " \
    "diffusion 1 initial 0\n"

Test(embedding, columns_are_in_order_of_id_however_the_particles_are_sorted)
{
    floc *program = simulate(ROW "set atom 1 y 1.5\nset atom 2 y 0.5\nprint $(c_overlap[1])");
    double values[2];
    cr_assert_eq(floc_particle_count(program), 2);
    cr_assert_eq(floc_set_column(program, "diameter", (double[]){0.25, 0.5}, 2), FLOC_OK);
    cr_assert_eq(floc_get_column(program, "x + radius", values, 2), FLOC_OK);
    cr_expect(values[0] == 2.625 && values[1] == 0.75);
}

Test(embedding, fields_run_along_x_first)
{
    floc *program = simulate(ROW);
    int64_t cells[3], length = 0;
    double field[6] = {1, 2, 3, 4, 5, 6}, values[6];
    floc_grid_shape(program, cells);
    cr_expect(cells[0] == 3 && cells[1] == 2 && cells[2] == 1);
    cr_assert_eq(floc_set_field(program, "s", field, 6), FLOC_OK);
    expect_near(value_of(program, "10*s[1] + s[2]"), 34, 0);
    cr_assert_eq(floc_get_field(program, "s", values, 6), FLOC_OK);
    cr_expect_arr_eq(values, field, sizeof field);
    cr_assert_eq(floc_get_vector(program, "c_overlap + 7", values, 1, &length), FLOC_OK);
    cr_expect(length == 2 && values[0] == 7 && values[1] == 2);
}

Test(embedding, a_refusal_says_why_and_leaves_the_simulation_usable)
{
    floc *program = simulate(ROW);
    double values[6] = {-1};
    int64_t length = 0;
    cr_expect(floc_get_column(program, "x", values, 3) == FLOC_FAILED &&
              strstr(floc_error(program), "there are 2 particles"));
    cr_expect(floc_set_column(program, "diameter", values, 2) == FLOC_FAILED &&
              strstr(floc_error(program), "positive"));
    cr_expect(floc_set_column(program, "mas", values, 2) == FLOC_FAILED && strstr(floc_error(program), "'mass'"));
    cr_expect(floc_set_field(program, "s", values, 6) == FLOC_FAILED &&
              strstr(floc_error(program), "not negative"));
    cr_expect(floc_get_field(program, "t", values, 6) == FLOC_FAILED &&
              strstr(floc_error(program), "unknown solute"));
    cr_expect(floc_get_vector(program, "x", values, 6, &length) == FLOC_FAILED &&
              strstr(floc_error(program), "not a vector"));
    expect_near(value_of(program, "diameter[1]"), 1, 0);
    cr_expect_str_empty(floc_error(program));
}

static void *grow(void *program)
{
    for (int k = 0; k < 20; k++)
        floc_run_text(program, "run 1");
    return NULL;
}

Test(embedding, two_simulations_on_two_threads_do_not_interfere)
{
    static const char film[] =
        "units si\natom_style bio\nboundary p p f\nregion box block 0 20[um] 0 20[um] 0 40[um]\ncreate_box 1 box\n"
        "create_atoms 1 random 50 1 NULL\ngrid 4[um]\nsolute s diffusion 1e-9 initial 0.01 zhi bulk\n"
        "lua \"floc.define('law', function(S) return rate * S / (S + 0.001) end)\"\n"
        "fix grow all bio/reaction law(s) biomass 1 s -2\nfix split all bio/divide diameter 1.2[um]\n"
        "fix shove all bio/relax\nfix solve all diffusion steady\ntimestep 600\n";
    floc *together[2], *alone[2];
    pthread_t threads[2];
    for (int k = 0; k < 2; k++) {
        alone[k] = simulate("lua \"rate = %de-4\"\n%s", k + 1, film);
        together[k] = simulate("lua \"rate = %de-4\"\n%s", k + 1, film);
        grow(alone[k]);
    }
    for (int k = 0; k < 2; k++)
        cr_assert_eq(pthread_create(&threads[k], NULL, grow, together[k]), 0);
    for (int k = 0; k < 2; k++) {
        cr_assert_eq(pthread_join(threads[k], NULL), 0);
        cr_expect_eq(state_hash(together[k]), state_hash(alone[k]));
    }
    cr_expect(value_of(together[1], "atoms") > 2 * value_of(together[0], "atoms"));
}
