#include "support.h"

#include "base/text.h"

#define FOUR_SPHERES                                                                   \
    "units si\natom_style sphere\nregion box block 0 10 0 10 0 10\ncreate_box 2 box\n" \
    "create_atoms 1 single 1 2 3\ncreate_atoms 1 single 3 2 3\n"                       \
    "create_atoms 2 single 2 5 3\ncreate_atoms 2 single 2 2 9\nset type * mass type\n"

Test(formula, units_become_si)
{
    static const struct {
        const char *text;
        double value;
    } quantities[] = {
        {"1.3[um]", 1.3e-6},
        {"2[µm]", 2e-6},
        {"6[1/d]", 6 / 86400.0},
        {"30[mg/L]", 0.03},
        {"1e-4[m2/d]", 1e-4 / 86400},
        {"20[L/d]", 0.02 / 86400},
        {"15[min]", 900},
        {"5[g/m2/d]", 5e-3 / 86400},
        {"3[mM]", 3},
        {"2[kPa]", 2e3},
        {"1[mPa*s]", 1e-3},
        {"4[pN]", 4e-12},
        {"1[kg m^-3]", 1},
        {"2[cm3]", 2e-6},
        {"7[h-1]", 7 / 3600.0},
        {"1[um3]", 1e-18},
        {"3[mmol/L]", 3},
        {"2[/h]", 2 / 3600.0},
    };
    floc *program = simulate("units si");
    for (int k = 0; k < LENGTH_OF(quantities); k++)
        cr_expect_float_eq(value_of(program, quantities[k].text) / quantities[k].value, 1, 1e-15, "%s",
                           quantities[k].text);
    cr_expect(value_of(program, "40[um]") == 40e-6);
}

Test(formula, an_argument_refuses_another_dimension)
{
    expect_error("units si\ntimestep 2[um]", 2, "must be a time, but '2[um]' is a length");
    expect_error("units si\nvariable a equal 3[m]\ntimestep 2*v_a", 3, "is a length");
    expect_error("units si\nvariable a index 3[m]\ntimestep v_a^2/1[m]", 3, "is a length");
    expect_error("units si\ntimestep 1[h]+1[m]", 2, "sets a time against a length");
    expect_error("timestep 1[h]", 1, "units si");
    expect_error("units si\ntimestep 1[hour]", 2, "did you mean 'h'");
    expect_error("units si\ntimestep 1[mim]", 2, "did you mean");
    expect_error("units si\ntimestep 1h", 2, "square brackets");
    expect_error("units si\ntimestep 1[g/m2*d]", 2, "ambiguous");
    // A variable that holds a bare number may be anything, here a speed.
    floc *program = simulate("units si\nvariable speed equal 2\ntimestep 6[mm]/v_speed");
    expect_near(value_of(program, "dt"), 3e-3, 1e-18);
}

Test(formula, mistakes_are_named)
{
    expect_error("print $(1/0)", 1, "1 / 0");
    expect_error("print $(sqrt(-4))", 1, "sqrt(-4)");
    expect_error("print $(sqr(4))", 1, "did you mean 'sqrt'");
    expect_error("print $(atan2(4))", 1, "takes 2 arguments");
    expect_error("print $(1e999)", 1, "beyond the largest");
    expect_error("variable a equal 2*(3", 1, "expected ')'");
    expect_error("variable a equal 2 * 3", 1, "needs quotes");
    expect_error("variable rate equal 2\nprint $(rate)", 2, "write v_rate");
    expect_error("variable a equal stepp\n\nprint $a", 1, "did you mean 'step'");
    expect_error("variable a equal v_b\nvariable b equal v_a\nprint $a", 2, "in terms of itself");
    expect_error("variable a index v_a\nprint $(v_a)", 1, "in terms of itself");
    expect_error(FOUR_SPHERES "print $(x)", 10, "one value is needed");
    expect_error(FOUR_SPHERES "print $(x[9])", 10, "no particle has the id 9");
    expect_error(FOUR_SPHERES "compute c all reduce sum x y\nprint $(c_c[3])", 11, "the last is c_c[2]");
    expect_error(FOUR_SPHERES "compute c all reduce sum c_c\nprint $(c_c)", 10, "its own result");
    expect_error(FOUR_SPHERES "compute c all reduce sum 1/(x-1)\nprint $(c_c)", 10, "not finite");
    expect_error(FOUR_SPHERES "compute c all reduce sum diametre\nrun 1000000000", 10, "did you mean 'diameter'");
}

Test(formula, limits_are_refused_quickly)
{
    struct arena arena = {.errors = &(struct errors){.failed = false}};
    struct text nested = {.arena = &arena}, doubling = {.arena = &arena};
    text_add_string(&nested, "variable a equal ");
    for (int k = 0; k < 100000; k++)
        text_add_string(&nested, "(");
    expect_error(text_string(&nested), 1, "levels of brackets");

    text_add_string(&doubling, "variable a0 equal 1\n");
    for (int k = 1; k <= 60; k++)
        text_add_format(&doubling, "variable a%d equal v_a%d+v_a%d\n", k, k - 1, k - 1);
    floc *program = simulate("%s", text_string(&doubling));
    expect_near(value_of(program, "v_a10"), 1024, 0);
    cr_expect(floc_run_text(program, "print ${a60}") == FLOC_FAILED && strstr(floc_error(program), "too large"));
    arena_free(&arena);
}

Test(formula, functions_of_groups_match_sums_by_hand)
{
    floc *program =
        simulate(FOUR_SPHERES "set atom 2 vy 3\nregion low block INF INF INF INF 0 5\ngroup 2nd type 2");
    expect_near(value_of(program, "mass(all)"), 6, 1e-14);
    expect_near(value_of(program, "count(2nd,low)"), 1, 0);
    expect_near(value_of(program, "xcm(all,y)"), 3, 1e-14);
    expect_near(value_of(program, "xcm(all,z)"), 5, 1e-14);
    expect_near(value_of(program, "vcm(all,y)"), 0.5, 1e-14);
    expect_near(value_of(program, "ke(all)"), 4.5, 1e-14);
    expect_near(value_of(program, "bound(2nd,ymin)"), 2, 0);
    expect_near(value_of(program, "inertia(all,xx)"), 12 + 48, 1e-12);
    expect_near(value_of(program, "inertia(all,yz)"), 12, 1e-12);
    expect_near(value_of(program, "gyration(all)^2"), (2 + 12 + 48) / 6.0, 1e-12);
    expect_near(value_of(program, "angmom(all,x)"), 6, 1e-12);
    // A rigid rotation about z has just that angular velocity.
    carry_on(program, "set group all vx -0.7*(y-3) vy 0.7*(x-2)");
    expect_near(value_of(program, "omega(all,z)"), 0.7, 1e-12);
    expect_near(value_of(program, "omega(all,y)"), 0, 1e-12);
}

Test(formula, per_particle_and_vector_values)
{
    floc *program = simulate(FOUR_SPHERES "group heavy type 2\n"
                                          "variable height atom z*gmask(heavy)\n"
                                          "compute both heavy property/atom y v_height\n"
                                          "compute sums all reduce sum c_both[*] id\n"
                                          "variable twice vector 2*c_sums");
    expect_near(value_of(program, "v_height[4]"), 9, 0);
    expect_near(value_of(program, "c_both[3][1]"), 5, 0);
    expect_near(value_of(program, "c_sums[1]"), 7, 0);
    expect_near(value_of(program, "v_twice[2]"), 24, 0);
    expect_near(value_of(program, "sum(v_twice)"), 2 * (7 + 12 + 10), 0);
    expect_near(value_of(program, "slope(c_sums)"), 1.5, 1e-14);
    expect_near(value_of(program, "max(c_sums)+min(3,-2)"), 10, 0);
    carry_on(program, "set atom 4 z 1");
    expect_near(value_of(program, "c_sums[2]"), 4, 0);
}

Test(formula, a_deep_formula_is_right_across_blocks)
{
    struct arena arena = {.errors = &(struct errors){.failed = false}};
    struct text nested = {.arena = &arena};
    for (int k = 0; k < 90; k++)
        text_add_string(&nested, "id+(");
    text_add_string(&nested, "0");
    for (int k = 0; k < 90; k++)
        text_add_string(&nested, ")");
    floc *program = simulate("region box block 0 1 0 1 0 1\ncreate_box 1 box\ncreate_atoms 1 random 1000 1 NULL\n"
                             "compute sum all reduce sum %s\ncompute noise all reduce avesq normal(0,2,5)",
                             text_string(&nested));
    expect_near(value_of(program, "c_sum"), 90 * 500500, 0);
    expect_near(value_of(program, "c_noise"), 4, 4 * 4 * sqrt(2.0 / 1000));
    arena_free(&arena);
}
