// Names and habits that people bring from LAMMPS.
#include "support.h"

#include "base/memory.h"

#define GRAINS                                                                                         \
    "atom_style sphere\nregion box block 0 4 0 4 0 4\ncreate_box 1 box\ncreate_atoms 1 single 1 1 1\n" \
    "create_atoms 1 single 1.9 1 1\n"

Test(lammps, what_floc_lacks_is_not_taken_for_a_misspelling)
{
    enter_scratch_folder();
    expect_error("bond_style harmonic", 1, "does not have LAMMPS's command 'bond_style'");
    expect_error("kspace_style pppm 1e-4", 1, "does not have LAMMPS's command 'kspace_style'");
    expect_error(GRAINS "fix 1 all nvt/sphere temp 1 1 1", 6, "does not have LAMMPS's fix style 'nvt/sphere'");
    expect_error(GRAINS "compute 1 all temp/ramp vx 0 1 y 0 1", 6, "LAMMPS's compute style 'temp/ramp'");
    expect_error(GRAINS "fix 1 all nve/shpere", 6, "did you mean 'nve/sphere'");
    expect_error(GRAINS "fix 1 all nve\nunfix 2", 7, "the choices are: 1");
    expect_error(GRAINS "dump 1 all custom 1 unwritten id mol\nrun 0", 6, "no molecules");
    expect_error("run_style respa 2 2", 1, "'respa'");
}

Test(lammps, a_suffix_names_the_plain_style)
{
    enter_scratch_folder();
    floc *program =
        simulate(GRAINS "run_style verlet\npair_style hybrid/overlay gran/hooke/omp 10 NULL 0 NULL 0 0 soft/gpu 1\n"
                        "pair_coeff * * gran/hooke/omp\npair_coeff * * soft 0\nfix 1 all nve/sphere/kk\n"
                        "dump 1 all custom/gz 1 forces.gz fx\nrun 0\nundump 1");
    expect_near(value_of(program, "fx[2]"), 1, 1e-12);
    cr_expect_eq(run_shell("zcat forces.gz | tail -n 2"), 0);
    cr_expect_str_eq(read_file("out"), "-1\n1\n");
    write_file("s.in", "print $n\n");
    cr_expect_eq(run_shell("$FLOC -sf omp -pk omp 4 neigh no -var n 7 -nocite s.in"), 0, "%s", read_file("err"));
    cr_expect_str_eq(read_file("out"), "7\n");
}

Test(lammps, a_particle_that_has_gone_counts_as_zero)
{
    floc *program = simulate(GRAINS "group first id 1\ndelete_atoms group first compress no");
    expect_near(value_of(program, "x[1]+x[2]"), 1.9, 0);
    expect_error(GRAINS "print $(x[3])", 6, "no particle has the id 3");
}

Test(lammps, reduce_finds_the_extreme_magnitudes)
{
    floc *program = simulate(GRAINS "set atom 1 vx -3 vy -1\nset atom 2 vx 2 vy 5\n"
                                    "compute low all reduce minabs vx vy\ncompute high all reduce maxabs vx vy");
    expect_near(value_of(program, "c_low[1]+10*c_low[2]"), 12, 0);
    expect_near(value_of(program, "c_high[1]+10*c_high[2]"), 53, 0);
}

Test(lammps, the_usual_table_shows_a_volume_that_can_change)
{
    enter_scratch_folder();
    write_file("wrapped.in", "boundary p p fm\n" GRAINS "run 0\n");
    write_file("fixed.in", "boundary p p f\n" GRAINS "run 0\n");
    cr_expect_eq(run_shell("$FLOC wrapped.in | grep -q 'Press *Volume'"), 0);
    cr_expect_eq(run_shell("$FLOC fixed.in | grep -q 'Press$'"), 0);
}

Test(lammps, shrink_wrapped_faces_follow_a_minimisation)
{
    floc *program =
        simulate("boundary s p p\n" GRAINS "pair_style soft 1.5\npair_coeff * * 1\nminimize 0 1e-9 1000 1000");
    cr_expect_geq(value_of(program, "x[2]-x[1]"), 1.499);
    expect_near(value_of(program, "lx"), value_of(program, "x[2]-x[1]"), 1e-3);
}

// Three spheres in a row rub on each other. The first, which has the lowest id, is far away.
#define RUBBING                                                                                                    \
    "atom_style sphere\nregion box block 0 9 0 9 0 9\ncreate_box 2 box\ncreate_atoms 2 single 7 7 7\n"             \
    "create_atoms 1 single 1 1 1\ncreate_atoms 1 single 1.9 1 1\ncreate_atoms 1 single 2.8 1 1\nset atom 3 vy 1\n" \
    "group far type 2\npair_style gran/hooke/history 100 NULL 0 NULL 10 0\npair_coeff * *\n"                       \
    "fix move all nve/sphere\ntimestep 0.001\nrun 20\n"

Test(lammps, contacts_keep_their_history_when_ids_change)
{
    enter_scratch_folder();
    static const char *const ways[] = {
        "delete_atoms group far", "delete_atoms group far compress no\nreset_atoms id",
        "write_restart r\nclear\nread_restart r\ndelete_atoms group far\nfix move all nve/sphere"};
    const double wanted = value_of(simulate(RUBBING "run 20"), "ke(all)+vy[2]");
    for (int k = 0; k < LENGTH_OF(ways); k++) {
        floc *program = simulate(RUBBING "%s\nrun 20", ways[k]);
        expect_near(value_of(program, k == 1 ? "ke(all)+vy[1]" : "ke(all)+vy[2]"), wanted, 1e-12);
        expect_near(value_of(program, "id[1]+id[2]+id[3]"), 6, 0);
    }
}
