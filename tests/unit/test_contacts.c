// The contact law against closed forms, and the history of contacts through all that reorders particles.
#include "support.h"

#include "base/memory.h"

#define SPACE "atom_style sphere\nboundary f f f\nregion box block -9 9 -9 9 -9 9\ncreate_box 2 box\n"

// Unit masses of radius 1/2, so the effective mass is 1/2 and the effective radius 1/4.
#define TWO_SPHERES                                                         \
    SPACE "create_atoms 1 single -0.5 0 0\ncreate_atoms 2 single 0.5 0 0\n" \
          "set group all diameter 1\nset group all mass 1\nfix move all nve/sphere\n"
#define HEAD_ON TWO_SPHERES "set atom 1 vx 0.5\nset atom 2 vx -0.5\n"

Test(contacts, a_linear_dashpot_gives_its_restitution)
{
    const double decay = 30.0 / 2, frequency = sqrt(1e4 / 0.5 - decay * decay);
    floc *pair =
        simulate(HEAD_ON "pair_style gran/hooke 1e4 NULL 30 NULL 0 0\npair_coeff * *\ntimestep 2e-6\nrun 12000");
    expect_near(value_of(pair, "vx[2]-vx[1]"), exp(-decay * FLOC_PI / frequency), 1e-4);
}

Test(contacts, a_restitution_that_is_asked_for_is_met)
{
    static const char *const normals[] = {"hooke 1e4 0.4", "hertz 1e6 0.4", "hertz/material 1e6 0.4 0.3"};
    for (int k = 0; k < LENGTH_OF(normals); k++) {
        floc *pair = simulate(HEAD_ON "pair_style granular\npair_coeff * * %s tangential linear_nohistory 0 0 "
                                      "damping coeff_restitution\ntimestep 5e-6\nrun 6000",
                              normals[k]);
        expect_near(value_of(pair, "vx[2]-vx[1]"), 0.4, 3e-4);
    }
}

// Hertz: the impact lasts 2.9433 times the deepest overlap over the speed. Two materials test the mixing.
Test(contacts, a_hertz_impact_lasts_as_long_as_it_should)
{
    floc *pair = simulate(HEAD_ON "pair_style granular\n"
                                  "pair_coeff 1 1 hertz/material 3e6 0 0.1 tangential mindlin NULL 0 0.5\n"
                                  "pair_coeff 2 2 hertz/material 1e6 0 0.4 tangential mindlin NULL 0 0.5\n"
                                  "timestep 5e-6\nrun 4000");
    const double modulus = 1 / ((1 - 0.1 * 0.1) / 3e6 + (1 - 0.4 * 0.4) / 1e6);
    const double deepest = pow(15 * 0.5 / (16 * modulus * sqrt(0.25)), 0.4);
    expect_near(value_of(pair, "time-(x[2]-x[1]-1)"), 2.94328 * deepest, 1e-6);
}

// Mindlin: a small sideways shift meets a stiffness of 8 G a.
Test(contacts, shear_moduli_mix_as_mindlin_says)
{
    floc *pair = simulate(TWO_SPHERES "pair_style granular\n"
                                      "pair_coeff 1 1 hertz/material 3e3 0 0.1 tangential mindlin NULL 0 9\n"
                                      "pair_coeff 2 2 hertz/material 1e3 0 0.4 tangential mindlin NULL 0 9\n"
                                      "set atom 2 x 0.46 vy 1\ntimestep 1e-9\nrun 1");
    const double shear_modulus = 1 / (2 * 1.9 * 1.1 / 3e3 + 2 * 1.6 * 1.4 / 1e3);
    expect_near(value_of(pair, "fy[2]-fx[2]*1e-9/0.96") / 1e-9, -8 * shear_modulus * sqrt(0.25 * 0.04), 1e-3);
}

// Draws particle 2 away at a steady speed, and finds the greatest pull on it.
static double pull_off_force(const char *forces)
{
    floc *pair = simulate(TWO_SPHERES "set atom 2 x 0.499 vx 1 mass 1e30\nset atom 1 mass 1e30\n%s\ntimestep 1e-6\n"
                                      "variable pull equal -fx[2]\nrun 0",
                          forces);
    double greatest = 0;
    for (int step = 0; step < 400; step++) {
        carry_on(pair, "run 10 post no");
        greatest = fmax(greatest, value_of(pair, "v_pull"));
    }
    expect_near(value_of(pair, "v_pull"), 0, 0);
    // It does not reach out again.
    carry_on(pair, "set atom 2 x 0.5001\nrun 0");
    expect_near(value_of(pair, "v_pull"), 0, 0);
    return greatest;
}

#define JKR "jkr 1e5 0 0.3 5 tangential linear_nohistory 0 0 damping velocity"

Test(contacts, cohesion_lets_go_at_the_pull_off_force)
{
    expect_near(pull_off_force("neighbor 1e-4 bin\npair_style granular\npair_coeff * * " JKR),
                3 * FLOC_PI * 5 * 0.25, 1e-3);
    expect_near(pull_off_force("fix wall all wall/gran granular " JKR " xplane 0 NULL"), 3 * FLOC_PI * 5 * 0.5,
                1e-3);
    expect_near(
        pull_off_force("region side plane 0 0 0 1 0 0\nfix wall all wall/gran/region granular " JKR " region side"),
        3 * FLOC_PI * 5 * 0.5, 1e-3);
    expect_near(
        pull_off_force("pair_style granular\npair_coeff * * dmt 1e5 0 0.3 5 tangential linear_nohistory 0 0"),
        4 * FLOC_PI * 5 * 0.25, 2e-3);
}

Test(contacts, cohesion_adds_to_the_load_that_friction_bears)
{
    floc *pair = simulate(TWO_SPHERES "pair_style granular\npair_coeff * * dmt 1e3 1 0 2 tangential "
                                      "linear_nohistory 1e6 0.5 damping velocity\nset atom 2 x 0.46 vy 1\nrun 0");
    const double hertz = 4.0 / 3 * 500 * sqrt(0.25) * pow(0.04, 1.5), pull_off = 4 * FLOC_PI * 2 * 0.25;
    expect_near(value_of(pair, "fy[2]"), -0.5 * (hertz + pull_off), 1e-12);
}

// A thrown ball slides until it rolls, at 5/7 of its speed whatever the friction.
Test(contacts, a_sliding_ball_ends_up_rolling)
{
    floc *ball =
        simulate(SPACE "create_atoms 1 single 0 0 0.4999\nset atom 1 mass 1 vx 1\nfix move all nve/sphere\n"
                       "fix weight all gravity 10 vector 0 0 -1\n"
                       "fix floor all wall/gran hooke/history 1e5 NULL 100 NULL 0.4 1 zplane 0 NULL\n"
                       "timestep 1e-4\nrun 5000");
    expect_near(value_of(ball, "vx[1]"), 5.0 / 7, 1e-6);
}

// ---- Many contacts

// About 2,000 stirred spheres in a squeezed, drifting packing.
#define PACKING(boundary)                                                                                       \
    "atom_style sphere\nboundary " boundary "\nlattice fcc 1.45\nregion box block -0.3 7.7 -0.3 7.7 -0.3 7.7\n" \
    "create_box 2 box\ncreate_atoms 1 box\nset group all type/fraction 2 0.4 7\n"                               \
    "variable size atom 0.99+0.06*sin(12.9*x+78.2*y+37.7*z)\nset group all diameter v_size\n"                   \
    "set group all density 1\nvelocity all create 0.5 3\nneighbor 0.06 bin\ntimestep 1e-3\n"
#define TWO_LAWS                                                                                                   \
    "pair_style granular\npair_coeff * * hertz 2e4 20 tangential mindlin_rescale 2e4 1 0.5 rolling sds 200 1 0.1 " \
    "twisting marshall\npair_coeff 2 2 jkr 2e4 20 0.3 1 tangential linear_history 500 1 0.3\n"
#define WALLS                                                                        \
    "region tub block EDGE EDGE EDGE EDGE EDGE EDGE\nfix move all nve/sphere\n"      \
    "fix tub all wall/gran/region hertz/history 2e4 NULL 20 NULL 0.5 1 region tub\n" \
    "fix floor all wall/gran hooke/history 2000 NULL 20 NULL 0.5 1 zplane -0.45 NULL wiggle z 0.02 0.1\n"

Test(contacts, momentum_is_conserved)
{
    floc *packing = simulate(PACKING("p p p") TWO_LAWS "fix move all nve/sphere\nrun 100");
    expect_near(value_of(packing, "abs(vcm(all,x))+abs(vcm(all,y))+abs(vcm(all,z))"), 0, 1e-13);
}

Test(contacts, angular_momentum_is_conserved)
{
    floc *cluster =
        simulate(PACKING("s s s") TWO_LAWS "fix move all nve/sphere\n"
                                           "compute spin all property/atom omegaz radius\n"
                                           "variable each atom mass*(x*vy-y*vx+0.4*c_spin[2]^2*c_spin[1])\n"
                                           "compute total all reduce sum v_each\nrun 0");
    const double before = value_of(cluster, "c_total");
    carry_on(cluster, "run 100");
    cr_expect_gt(value_of(cluster, "abs(c_spin[900][1])"), 1e-3);
    expect_near(value_of(cluster, "c_total"), before, 1e-9);
}

Test(contacts, the_bits_do_not_depend_on_threads)
{
    expect_equal_bits_on_any_threads(PACKING("p p p") TWO_LAWS "fix move all nve/sphere\nrun 60");
    expect_equal_bits_on_any_threads(PACKING("f f f") "pair_style gran/hooke/history 2000 NULL 20 NULL 0.5 1\n"
                                                      "pair_coeff * *\n" WALLS "run 60");
}

static void expect_exact_restarts(const char *start, const char *fixes)
{
    floc *whole = simulate("%s%srestart 13 saved\nrun 45", start, fixes);
    for (int step = 13; step < 45; step += 13) {
        floc *resumed = simulate("read_restart saved.%d\n%srun 45 upto", step, fixes);
        cr_expect_eq(state_hash(resumed), state_hash(whole), "from step %d", step);
        expect_near(value_of(resumed, "press"), value_of(whole, "press"), 0);
    }
    carry_on(whole, "write_restart between\nrun 10");
    cr_expect_eq(state_hash(simulate("read_restart between\n%srun 10", fixes)), state_hash(whole));
}

Test(contacts, a_restart_goes_on_to_the_last_bit)
{
    enter_scratch_folder();
    expect_exact_restarts(PACKING("p p p") TWO_LAWS, "fix move all nve/sphere\n");
    expect_exact_restarts(PACKING("f f f"),
                          "pair_style gran/hooke/history 2000 NULL 20 NULL 0.5 1\npair_coeff * *\n" WALLS);
}

static void expect_same_motion(floc *a, floc *b)
{
    static const char *const formulas[] = {"vx[1]", "vy[2]", "vz[3]", "ke*atoms"};
    for (int k = 0; k < LENGTH_OF(formulas); k++)
        expect_near(value_of(a, formulas[k]), value_of(b, formulas[k]), 1e-8);
}

// A thin skin has the list built, and the particles sorted and wrapped, many times over.
Test(contacts, history_outlasts_lists_and_sorting)
{
#define DRIFTING PACKING("p p p") TWO_LAWS "fix move all nve/sphere\nvelocity all set 9 -7 5 sum yes units box\n"
    expect_same_motion(simulate(DRIFTING "neighbor 0.004 bin\nrun 60"),
                       simulate(DRIFTING "neighbor 0.9 bin\nrun 60"));
}

// Each sphere touches two images of the other.
Test(contacts, periodic_images_have_their_own_history)
{
#define THIN_BOX                                                                                               \
    "atom_style sphere\nregion box block 0 1.96 0 9 0 9\ncreate_box 1 box\ncreate_atoms 1 single 0.5 4 4\n"    \
    "create_atoms 1 single 1.47 4 4\ncreate_atoms 1 single 1 8 8\nset atom * vx 9\nset atom 1 omega 0 1 2 vy " \
    "0.3\n"                                                                                                    \
    "pair_style gran/hooke/history 500 NULL 1 NULL 0.5 1\npair_coeff * *\nfix move all nve/sphere\ntimestep "  \
    "1e-3\n"
    expect_same_motion(simulate(THIN_BOX "neighbor 0.004 bin\nrun 50"),
                       simulate(THIN_BOX "neighbor 0.95 bin\nrun 50"));
}

Test(contacts, history_outlasts_births_deaths_and_a_repeated_style)
{
#define HOOKE "pair_style gran/hooke/history 2000 NULL 20 NULL 0.5 1\n"
#define BYSTANDER                                                                                                 \
    SPACE "create_atoms 2 single 8 8 8\nlattice sc 1.05\nregion heap block -2 2 -2 2 -2 2\n"                      \
          "create_atoms 1 region heap\ngroup heap type 1\ngroup stray type 2\nvelocity heap create 0.1 3\n" HOOKE \
          "pair_coeff * *\nfix move all nve/sphere\ntimestep 1e-3\nrun 8\n"
    floc *plain = simulate(BYSTANDER "run 20");
    floc *disturbed =
        simulate(BYSTANDER "delete_atoms group stray compress no\ncreate_atoms 2 single -8 8 8\n" HOOKE "run 20");
    expect_near(value_of(disturbed, "ke(heap)"), value_of(plain, "ke(heap)"), 1e-10);
}

// ---- Cells

Test(contacts, a_contact_law_can_shove_cells)
{
    floc *film = simulate("units si\natom_style bio\nboundary p p f\nregion box block 0 8[um] 0 8[um] 0 30[um]\n"
                          "create_box 1 box\nregion floor block INF INF INF INF 0 2[um]\n"
                          "create_atoms 1 random 100 1 floor\ntimestep 1000\n"
                          "pair_style gran/hertz/history 1e3 NULL 0 NULL 0.5 0\npair_coeff * *\n"
                          "fix grow all bio/reaction 1e-4 biomass 1\nfix split all bio/divide diameter 1.2[um]\n"
                          "fix shove all bio/relax overlap 0.03\ncompute overlap all overlap\nrun 15");
    cr_expect_gt(value_of(film, "atoms"), 200);
    cr_expect_leq(value_of(film, "c_overlap[2]"), 0.03);
    cr_expect_gt(value_of(film, "press"), 0);
}

// ---- Mistakes

#define TOO_STIFF HEAD_ON "pair_style gran/hooke 1e9 NULL 0 NULL 0 0\npair_coeff * *\n"

Test(contacts, a_long_timestep_is_warned_of_and_explains_a_loss)
{
    enter_scratch_folder();
    // A fifth of pi sqrt(0.5 / 1e9).
    write_file("long.in", TOO_STIFF "timestep 1e-2\nrun 100\n");
    cr_expect_eq(run_shell("$FLOC long.in"), 1);
    const char *said = read_file("err");
    cr_expect(strstr(said, "use 1.4e-05 or less") && strstr(said, "its speed is 1e+05") &&
                  strstr(said, "gran/hooke is stable up to 1.4e-05"),
              "%s", said);
    write_file("short.in", TOO_STIFF "timestep 1.4e-5\nrun 100\n");
    cr_expect_eq(run_shell("$FLOC short.in"), 0);
    cr_expect_str_empty(read_file("err"));
}

Test(contacts, mistakes_are_refused)
{
#define GRANULAR SPACE "pair_style granular\npair_coeff "
#define WALL SPACE "fix wall all wall/gran hooke 1 NULL 1 NULL 1 1 "
    expect_error(GRANULAR "* * hertz 1 1", 6, "tangential");
    expect_error(GRANULAR "* * mdr 1 1 1 1 1 1 tangential linear_nohistory 1 1", 6, "'mdr'");
    expect_error(GRANULAR "* * hertz 1 1 tangential mindlin NULL 1 1", 6, "needs a modulus");
    expect_error(GRANULAR "* * hertz 1 2 tangential mindlin 1 1 1 damping tsuji", 6, "between 0 and 1");
    expect_error(GRANULAR "* * " JKR " limit_damping", 6, "cohesion");
    expect_error(GRANULAR "1 1 " JKR "\npair_coeff 2 2 hooke 1 1 tangential linear_nohistory 1 1\nrun 0", 5,
                 "cannot be mixed");
    expect_error(
        "region box block 0 1 0 1 0 1\ncreate_box 1 box\npair_style gran/hooke 1 1 1 1 1 1\npair_coeff * *\nrun 0",
        3, "atom_style sphere");
    expect_error(WALL "zplane 1 0", 5, "must lie below");
    expect_error(WALL "zplane 0 1 shear z 1", 5, "within itself");
    expect_error(WALL "zplane 0 1 shear x 1 wiggle x 1 1", 5, "both wiggle and shear");
    expect_error(WALL "zcylinder 3 wiggle x 1 1", 5, "only along z");
    expect_error("atom_style sphere\nregion box block 0 1 0 1 0 1\ncreate_box 1 box\n"
                 "fix wall all wall/gran hooke 1 NULL 1 NULL 1 1 zplane 0 1",
                 4, "z is periodic");
}
