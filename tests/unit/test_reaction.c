// Reactions and diffusion together: orders of accuracy, mass balance, threads and bad input.
#include "support.h"

#include <string.h>

// A 40 um film of 100 kg/m3 under 24 um of water. Each case adds its grid.
#define SLAB                                                                 \
    "units si\n atom_style bio\n boundary p p f\n"                           \
    "region box block 0 4e-6 0 4e-6 0 64e-6\n create_box 2 box\n"            \
    "lattice sc 1e-6 origin 0.5 0.5 0.5\n"                                   \
    "region film block INF INF INF INF 0 40e-6 units box\n"                  \
    "create_atoms 1 region film\n set type 1 diameter 1e-6 density 600/PI\n" \
    "variable first equal $(mass(all))\n"

// One well-mixed grid cell with 1 kg/m3 of biomass.
#define JAR                                                      \
    "units si\n atom_style bio\n boundary p p f\n"               \
    "region box block 0 1e-5 0 1e-5 0 1e-5\n create_box 2 box\n" \
    "create_atoms 1 single 5e-6 5e-6 5e-6 units box\n"           \
    "set type 1 diameter 1e-6 density 6000/PI\n grid 1e-5\n"     \
    "variable first equal $(mass(all))\n"

// A patchy film of two species on three solutes, one of them closed, with a rate of each kind.
#define COMMUNITY                                                                                  \
    "units si\n atom_style bio\n boundary p p f\n"                                                 \
    "region box block 0 33e-6 0 31e-6 0 35e-6\n create_box 2 box\n"                                \
    "region low block INF INF INF INF 0 9e-6\n"                                                    \
    "create_atoms 1 random 3000 1 low\n create_atoms 2 random 1000 2 low\n"                        \
    "set group all diameter 1e-6 density 150\n group one type 1\n group two type 2\n grid 1e-6\n"  \
    "solute food diffusion 1e-9 film 0.4 initial 1e-3 zhi fixed 1e-3\n"                            \
    "solute waste diffusion 2e-9 initial 0 zhi bulk\n solute salt diffusion 1e-9 initial 1\n"      \
    "fix a one bio/reaction 1e-3*monod(food,1e-4) biomass 1 food -2 waste 0.7 eps 0.4 salt -0.1\n" \
    "fix b two bio/reaction 1e3*diameter*monod(waste,1e-4) biomass 1 waste -1\n"                   \
    "fix c all bio/reaction 1e-5 biomass -1 inert 0.5 salt 0.5\n"                                  \
    "compute food all solute food amount\n compute waste all solute waste amount\n"                \
    "compute salt all solute salt amount\n compute shells all bio/mass eps\n"                      \
    "compute food_in all solute food inflow\n compute waste_in all solute waste inflow\n"          \
    "timestep 100\n"

#define outcome(formula, ...) value_of(simulate(__VA_ARGS__), formula)

static void expect_second_order(const double results[3], double exact, const char *what)
{
    for (int k = 0; k < 2; k++) {
        const double order = log2(fabs((results[k] - exact) / (results[k + 1] - exact)));
        cr_expect(order > 1.8 && order < 2.3, "order %g in %s", order, what);
    }
}

static void expect_second_order_in_time(const char *script, double duration, const char *formula, double exact)
{
    double results[3];
    for (int k = 0; k < 3; k++)
        results[k] = outcome(formula, "%s\n timestep %.17g\n run %d", script, duration / (20 << k), 20 << k);
    expect_second_order(results, exact, strstr(script, "fix"));
}

Test(reaction, flux_through_a_film_jump_is_second_order_in_grid_size)
{
    double fluxes[3];
    for (int k = 0; k < 3; k++)
        fluxes[k] = outcome("c_in/16e-12",
                            SLAB "grid %de-6\n solute s diffusion 2e-9 film 0.3 initial 0 zhi fixed 1\n"
                                 "fix eat all bio/reaction 0.02*s s -1\n fix solve all diffusion steady\n"
                                 "compute in all solute s inflow\n run 0",
                            4 >> k);
    const double in_film = 0.6e-9, depth = sqrt(in_film / 2);
    expect_second_order(fluxes, 1 / (24e-6 / 2e-9 + depth / (in_film * tanh(40e-6 / depth))), "grid size");
}

// One cell behind a fixed face relaxes at the rate 2 D / h^2.
Test(reaction, soaking_is_second_order_in_time)
{
    expect_second_order_in_time(JAR "solute s diffusion 1e-9 initial 0 zhi fixed 1\n"
                                    "fix solve all diffusion transient\n compute s all solute s mean",
                                0.05, "c_s", 1 - exp(-1));
}

// Growth at S/(1+S) from X = 1, S = 3 with unit yield reaches X at t = (5 ln X - ln(S/3)) / 4.
Test(reaction, a_closed_batch_is_second_order_in_both_modes)
{
#define BATCH JAR "solute s diffusion 1e-9 initial 3\n fix grow all bio/reaction monod(s,1) biomass 1 s -1\n"
    const double duration = (5 * log(3) - log(1.0 / 3)) / 4;
    expect_second_order_in_time(BATCH "fix solve all diffusion transient", duration, "mass(all)/v_first", 3);
    expect_second_order_in_time(BATCH "fix solve all diffusion steady", duration, "mass(all)/v_first", 3);
}

// Supply 20 (1 - S) meets uptake 20 S X, so dX/dt = X / (1 + X) and t = ln X + X - 1.
Test(reaction, growth_on_a_steady_supply_is_second_order)
{
    expect_second_order_in_time(JAR "solute s diffusion 1e-9 initial 1 zhi fixed 1\n"
                                    "fix grow all bio/reaction s biomass 1 s -20\n fix solve all diffusion steady",
                                log(3) + 2, "mass(all)/v_first", 3);
}

Test(reaction, rates_that_read_particles_totals_or_time_are_second_order)
{
    const char *growth = "mass(all)/v_first";
    const double logistic = 4 / (1 + 3 * exp(-1));
    expect_second_order_in_time(JAR "fix g all bio/reaction 1-mass/v_first/4 biomass 1", 1, growth, logistic);
    expect_second_order_in_time(JAR "fix g all bio/reaction 1-mass(all)/v_first/4 biomass 1", 1, growth, logistic);
    expect_second_order_in_time(JAR
                                "compute m all bio/mass biomass\n fix g all bio/reaction 1 biomass 1-c_m/v_first/4",
                                1, growth, logistic);
    expect_second_order_in_time(JAR "fix g all bio/reaction 1e-6/diameter biomass 1", 1, growth, pow(4.0 / 3, 3));
    expect_second_order_in_time(JAR "fix g all bio/reaction cos(time) biomass 1", 1, growth, exp(sin(1)));
    expect_second_order_in_time(JAR "compute e all bio/mass eps\n fix g all bio/reaction 1-eps/biomass eps 1", 1,
                                "c_e/v_first", 1 - exp(-1));
}

Test(reaction, a_constant_rate_is_exact_at_any_timestep)
{
    const double rates[] = {1e-3, 0.34, 0.36, 25, -0.34, -5};
    for (size_t k = 0; k < sizeof rates / sizeof *rates; k++) {
        const double growth =
            outcome("mass(all)/v_first", JAR "fix g all bio/reaction %g biomass 1\n timestep 1\n run 1", rates[k]);
        cr_expect_float_eq(growth / exp(rates[k]), 1, 1e-13, "at the rate %g", rates[k]);
    }
}

// Growth S = 1 / (1 + X) balances decay 0.1 at X = 9.
Test(reaction, growth_and_decay_stay_near_their_balance_over_long_steps)
{
    const double biomass =
        outcome("mass(all)/v_first", JAR "solute s diffusion 1e-9 initial 1 zhi fixed 1\n"
                                         "fix grow all bio/reaction s biomass 1 s -20\n"
                                         "fix decay all bio/reaction 0.1 biomass -1\n"
                                         "fix solve all diffusion steady\n timestep 1000\n run 3");
    cr_expect_float_eq(biomass, 9, 0.9);
}

Test(reaction, soaking_never_overshoots)
{
    for (int power = -3; power < 4; power++) {
        floc *program =
            simulate(SLAB "grid 1e-6\n solute up diffusion 1e-9 initial 1 zhi fixed 2\n"
                          "solute down diffusion 1e-9 initial 2 zlo fixed 1\n fix solve all diffusion transient\n"
                          "compute most all solute up max\n compute least all solute down min\n timestep 3e%d",
                     power);
        for (int step = 0; step < 4; step++) {
            carry_on(program, "run 1");
            cr_expect_leq(value_of(program, "c_most"), 2);
            cr_expect_geq(value_of(program, "c_least"), 1);
        }
    }
}

// Every row of the community conserves mass. A loose tolerance must not loosen the books.
static void expect_balance(const char *solver, const char *stock)
{
    floc *program = simulate(COMMUNITY "fix die one bio/death type 2 rate 1e-3 remains 0.5 release salt\n");
    carry_on(program, "%s", solver);
    for (int step = 0; step < 3; step++) {
        const double before = value_of(program, stock);
        carry_on(program, "run 1");
        const double entered = value_of(program, "100 * (c_food_in + c_waste_in)");
        cr_expect_gt(entered, 1e-3 * before);
        cr_expect_float_eq((value_of(program, stock) - entered) / before, 1, 1e-13, "under %s", solver);
    }
}

Test(reaction, mass_balances_to_rounding)
{
    expect_balance("fix solve all diffusion transient tolerance 1e-3",
                   "mass(all) + c_shells + c_salt + c_food + c_waste");
    expect_balance("fix solve all diffusion steady tolerance 1e-3", "mass(all) + c_shells + c_salt");
}

// An open solute's inflow comes from its books, so check it against the gradient at the face.
Test(reaction, what_dying_cells_release_leaves_in_the_next_steady_step)
{
    floc *program = simulate(
        JAR "solute s diffusion 1e-9 initial 0 zhi fixed 0\n fix solve all diffusion steady\n"
            "fix grow all bio/reaction 0 biomass 1\n"
            "fix die all bio/death type 2 rate 1e9 remains 0.25 release s\n"
            "compute in all solute s inflow\n compute s all solute s mean\n compute all all solute s amount\n"
            "timestep 10\n run 1");
    cr_expect_float_eq(value_of(program, "c_all/v_first"), 0.75, 1e-14);
    carry_on(program, "unfix die\n run 1");
    cr_expect_float_eq(value_of(program, "10*c_in/v_first"), -0.75, 1e-14);
    cr_expect_float_eq(value_of(program, "10 * 20*c_s"), 0.75, 1e-6);
}

Test(reaction, rows_and_solutes_may_come_and_go_between_runs)
{
    floc *program = simulate(JAR "solute a diffusion 1e-9 initial 1 zhi fixed 1\n compute a all solute a mean\n"
                                 "fix one all bio/reaction 20*a a -1\n run 1");
    cr_expect_eq(value_of(program, "c_a"), 1);
    carry_on(program, "fix solve all diffusion steady\n run 1");
    cr_expect_float_eq(value_of(program, "c_a"), 0.5, 1e-6);
    carry_on(program, "solute b diffusion 1e-9 initial 0 zhi fixed 0\n compute b all solute b mean\n"
                      "fix two all bio/reaction 40*a a -1 b 1\n run 1");
    cr_expect_float_eq(value_of(program, "c_b"), 0.5, 1e-6);
    carry_on(program, "unfix one\n run 1");
    cr_expect_float_eq(value_of(program, "c_b"), 2.0 / 3, 1e-6);
    carry_on(program, "unfix two\n run 1");
    cr_expect_float_eq(value_of(program, "c_a - c_b"), 1, 1e-6);
}

// Such a compute rebuilds the neighbour list in mid-step, when the cells have grown. Each cell has its own rate.
Test(reaction, a_rate_may_read_a_compute_that_needs_neighbours)
{
    floc *program = simulate(
        "units si\n atom_style bio\n region box block 0 3e-5 0 3e-5 0 3e-5\n create_box 1 box\n"
        "create_atoms 1 random 4000 1 box\n variable first equal $(mass[1])\n"
        "compute gap all overlap\n fix g all bio/reaction id/4000+0*c_gap[1] biomass 1\n timestep 1\n run 3");
    expect_near(value_of(program, "mass[1000]/v_first"), exp(0.75), 1e-12);
    expect_near(value_of(program, "mass[3000]/v_first"), exp(2.25), 1e-12);
}

Test(reaction, gives_the_same_bits_on_any_number_of_threads)
{
    expect_equal_bits_on_any_threads(COMMUNITY "fix solve all diffusion steady\n run 1");
}

Test(reaction, bad_input_names_its_line_and_remedy)
{
#define FED JAR "solute food diffusion 1e-9 initial 1 zhi fixed 1\n"
    expect_error(FED "fix g all bio/reaction 1 biomass 1 fod -1\n run 0", 11, "food");
    expect_error(FED "fix g all bio/reaction 1 biomas 1\n run 0", 11, "biomass");
    expect_error(FED "fix g all bio/reaction 1 mass 1\n run 0", 11, "such as biomass");
    expect_error(FED "fix g all bio/reaction 1 core_density 1\n run 0", 11, "such as biomass");
    expect_error(FED "fix g all bio/reaction 1 biomass food\n run 0", 11, "one value");
    expect_error(FED "fix f all bio/reaction 1 biomass 1\n fix g all bio/reaction sqrt(food-2) food -1\n run 1", 12,
                 "where food = 1");
    expect_error(FED "fix g all bio/reaction 1 biomass 1\n timestep 1000\n run 1", 11, "beyond any number");
    expect_error(FED "fix g all bio/reaction 100*(food>0.5) food -1\n fix s all diffusion steady\n run 0", 12,
                 "continuous");
    expect_error(FED "fix r all diffusion steady\n fix s all diffusion transient\n run 0", 12, "fix r already");
    expect_error(JAR "fix s all diffusion steady\n run 0", 10, "solute NAME");
    expect_error("units si\n atom_style bio\n region box block 0 1 0 1 0 1\n create_box 1 box\n"
                 "fix s all diffusion steady\n run 0",
                 5, "grid SIZE");
}
