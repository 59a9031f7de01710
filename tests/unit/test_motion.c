// The fixes that move, add and average particles, all at once: on any threads, and across a restart.
#include "support.h"

#include "base/text.h"

#include <omp.h>

#define START                                                                                                  \
    "atom_style sphere\nboundary p p fm\nregion box block 0 24 0 24 0 14\ncreate_box 3 box\n"                  \
    "region bed block INF INF INF INF 1 8\ncreate_atoms 1 random 4400 5 bed\ncreate_atoms 2 random 40 6 bed\n" \
    "create_atoms 3 random 40 7 bed\ngroup free type 1\ngroup carried type 2\ngroup slow type 3\n"             \
    "group held id 1:20\npair_style soft 0.6\npair_coeff * * 4\ntimestep 0.01\n"

#define MODEL                                                                                                    \
    "region spout block 2 22 2 22 12 14\nregion drain block 0 6 INF INF INF INF\n"                               \
    "fix move free nve/sphere\nfix brake slow nve/limit 0.002\n"                                                 \
    "fix carry carried move variable 0.3*time^2 NULL NULL NULL NULL NULL\n"                                      \
    "fix weight all gravity 60+10*time chute 10\nfix drag all viscous 0.2\nfix hold held freeze\n"               \
    "fix servo slow addforce 1e-3*f_rail[2] 0 0\nfix rail free setforce NULL 0.1*x NULL region drain\n"          \
    "fix floor all wall/reflect zlo 0.9 units box\n"                                                             \
    "fix feed free pour 500 1 9 region spout diam range 0.4 0.6 vol 0.01 50 rate 4 vel -1 1 -1 1 -9\n"           \
    "fix drain all evaporate 3 4 drain 11\nfix pace all dt/reset 4 NULL 0.01 0.12 units box\n"                   \
    "fix swell slow adapt 3 atom diameter 1+time pair soft a 1 1 1+time scale yes\n"                             \
    "compute layers all chunk/atom bin/1d z lower 0.1\ncompute first all chunk/atom bin/1d x lower 6 ids once\n" \
    "fix layers all ave/chunk 2 4 10 layers vx density/mass\n"                                                   \
    "fix first all ave/chunk 1 3 5 first vz temp ave window 3\n"                                                 \
    "fix mean all ave/time 3 3 9 temp pe ave running\nfix rows all ave/time 10 1 10 f_layers[3] mode vector\n"

static const char *const results[] = {
    "time",          "dt",        "atoms",     "temp",        "f_feed",        "f_drain",
    "f_pace",        "f_brake",   "f_hold[3]", "f_servo",     "f_weight",      "f_layers[30][3]",
    "f_first[2][4]", "f_mean[1]", "f_mean[2]", "sum(f_rows)", "f_first[1][3]",
};

static void expect_same(floc *found, floc *wanted, const char *label)
{
    cr_expect_eq(state_hash(found), state_hash(wanted), "%s: the particles differ", label);
    for (int k = 0; k < LENGTH_OF(results); k++)
        cr_expect_eq(value_of(found, results[k]), value_of(wanted, results[k]), "%s: %s differs", label,
                     results[k]);
}

Test(motion, any_number_of_threads_gives_the_same_bits)
{
    omp_set_num_threads(1);
    floc *alone = simulate(START MODEL "run 40");
    for (int k = 0; k < LENGTH_OF(results); k++)
        cr_expect_neq(value_of(alone, results[k]), 0, "%s shows nothing", results[k]);
    for (int threads = 2; threads <= 3; threads++) {
        omp_set_num_threads(threads);
        expect_same(simulate(START MODEL "run 40"), alone, "threads");
    }
}

Test(motion, minimize_gives_the_same_bits_on_any_threads)
{
    expect_equal_bits_on_any_threads(START "fix hold held setforce 0 0 0\nminimize 1e-9 0 30 30");
}

Test(motion, a_restart_within_a_run_goes_on_to_the_last_bit)
{
    enter_scratch_folder();
    floc *whole = simulate(START MODEL "restart 13 bed\nrun 40");
    static const char *const files[] = {"bed.13", "bed.26", "bed.39"};
    for (int k = 0; k < LENGTH_OF(files); k++)
        expect_same(simulate("read_restart %s\n" MODEL "run 40 upto", files[k]), whole, files[k]);
}

Test(motion, a_restart_between_runs_goes_on_to_the_last_bit)
{
    enter_scratch_folder();
    floc *whole = simulate(START MODEL "run 17\nwrite_restart bed\nrun 23");
    expect_same(simulate("read_restart bed\n" MODEL "run 23"), whole, "bed");
}

Test(motion, pre_no_joins_two_runs_into_one)
{
    expect_same(simulate(START MODEL "run 17\nrun 23 pre no"), simulate(START MODEL "run 40"), "pre no");
}

#define FEED                                                                                                     \
    "region spout block 0 4 0 4 0.6 2.6\nfix move all nve/sphere\nfix weight all gravity 20 chute 20\n"          \
    "fix floor all wall/gran hooke/history 2000 NULL 20 NULL 0.5 1 zplane 0 NULL\n"                              \
    "fix feed all pour 30 1 3 region spout diam range 0.6 0.9 vol 0.1 500\nfix drain all evaporate 150 1 spout " \
    "5\n"

Test(motion, a_pour_onto_a_floor_goes_on_to_the_last_bit)
{
    enter_scratch_folder();
    floc *whole =
        simulate("atom_style sphere\nboundary p p f\nregion box block 0 4 0 4 0 9\ncreate_box 1 box\n"
                 "pair_style gran/hooke/history 2000 NULL 20 NULL 0.5 1\npair_coeff * *\ntimestep 0.001\n" FEED
                 "restart 800 tray\nrun 1500");
    cr_expect_eq(state_hash(simulate("read_restart tray.800\n" FEED "run 700")), state_hash(whole));
}

#define ROOM "atom_style sphere\nboundary p p f\nregion box block 0 9 0 9 0 9\ncreate_box 1 box\n"

Test(motion, what_floc_lacks_is_refused_by_name)
{
    expect_error(ROOM "fix f all nve/sphere update dipole", 5, "dipole");
    expect_error(ROOM "fix f all wall/reflect xlo EDGE", 5, "periodic");
    expect_error(ROOM "fix f all evaporate 1 1 box 1 molecule yes", 5, "molecule");
    expect_error(ROOM "fix f all adapt 1 atom charge 1", 5, "charge");
    expect_error(ROOM "fix f all adapt 1 kspace 1", 5, "kspace");
    expect_error(ROOM "fix f all adapt 1 atom diameter 1-step\nrun 3", 5, "above 0");
    expect_error(ROOM "fix f all dt/reset 1 2 1 0.1", 5, "tmin");
    expect_error(ROOM "min_style spin", 5, "spin");
}
