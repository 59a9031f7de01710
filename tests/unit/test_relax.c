#include "support.h"

#define BOX(boundary, x, y, z)                                                                                   \
    "units si\natom_style bio\nboundary " boundary "\nregion box block 0 " #x "[um] 0 " #y "[um] 0 " #z "[um]\n" \
    "create_box 2 box\ncompute overlap all overlap\n"

Test(relax, a_pair_parts_along_its_line_and_about_its_middle)
{
    floc *program = simulate(
        BOX("p p p", 10, 10, 10) "create_atoms 1 single 0.1[um] 5[um] 5[um]\n"
                                 "create_atoms 1 single 9.7[um] 5[um] 5[um]\n"
                                 "create_atoms 1 single 5[um] 5[um] 5[um]\nfix shove all bio/relax\nrun 1");
    const double first = value_of(program, "x[1]/1[um]"), second = value_of(program, "x[2]/1[um]") - 10;
    expect_near((first + second) / 2, -0.1, 1e-12);
    cr_expect(first - second >= 0.95 && first - second < 1.3);
    expect_near(value_of(program, "y[1]+z[2]+x[3]"), 15e-6, 1e-20);
}

Test(relax, particles_at_one_point_separate)
{
    floc *program =
        simulate(BOX("f f f", 10, 10, 10) "create_atoms 1 random 30 1 NULL\nset group all x 5[um] y 5[um] z 5[um]\n"
                                          "fix shove all bio/relax overlap 0.01\nrun 1");
    cr_expect(value_of(program, "c_overlap[2]") <= 0.01);
    // Thirty spheres in a ball would have 1.4 um.
    cr_expect(value_of(program, "gyration(all)") < 2.2e-6);

    carry_on(program, "set group all x 5[um] y 5[um] z 0\nrun 1");
    cr_expect(value_of(program, "c_overlap[2]") <= 0.01);
    cr_expect(value_of(program, "bound(all,zmin)") >= 0.5e-6 * (1 - 1e-12));
}

Test(relax, a_crowded_heap_spreads_to_a_random_close_packing)
{
    floc *program = simulate(
        BOX("p p f", 7, 7, 40) "region heap block INF INF INF INF 0 3[um]\n"
                               "create_atoms 1 random 600 1 heap\nfix shove all bio/relax overlap 0.02\nrun 1");
    cr_expect(value_of(program, "c_overlap[2]") <= 0.02);
    const double packing = 600 * FLOC_PI / 6 / (49 * 2 * value_of(program, "xcm(all,z)/1[um]"));
    cr_expect(packing > 0.52 && packing < 0.66, "%g", packing);
}

Test(relax, an_overfull_layer_on_the_floor_buckles)
{
    floc *program = simulate(
        BOX("p p f", 8, 8, 20) "lattice sc 0.8[um] origin 0.5 0.5 0.1\nregion floor block INF INF INF INF 0 0.5\n"
                               "create_atoms 1 region floor\nfix shove all bio/relax\nrun 1");
    expect_near(value_of(program, "atoms"), 100, 0);
    cr_expect(value_of(program, "c_overlap[2]") <= 0.05);
}

// Three equal springs in a ring share its shortfall equally.
Test(relax, a_jam_ends_when_the_forces_balance)
{
    floc *program = simulate(BOX(
        "p p p", 2.4, 5, 5) "create_atoms 1 single 0.2[um] 2[um] 2[um]\ncreate_atoms 1 single 0.9[um] 2[um] 2[um]\n"
                            "create_atoms 1 single 1.75[um] 2[um] 2[um]\nfix shove all bio/relax\nrun 1");
    expect_near(value_of(program, "c_overlap[1]"), 0.2, 1e-5);
    expect_near(value_of(program, "c_overlap[2]"), 0.2, 1e-5);
}

Test(relax, particles_outside_the_group_are_obstacles)
{
    floc *program =
        simulate(BOX("f f f", 10, 10, 10) "create_atoms 2 single 5[um] 5[um] 5[um]\nset type 2 diameter 4[um]\n"
                                          "create_atoms 1 single 5[um] 5[um] 5.5[um]\ngroup free type 1\n"
                                          "fix shove free bio/relax\nrun 1");
    expect_near(value_of(program, "z[1]"), 5e-6, 0);
    cr_expect(value_of(program, "z[2]") >= 5e-6 + 0.95 * 2.5e-6);
}

Test(relax, two_dimensions_stay_flat)
{
    floc *program = simulate(
        "dimension 2\nunits si\natom_style bio\nboundary p f p\nregion box block 0 20[um] 0 40[um] -1[um] 1[um]\n"
        "create_box 1 box\nregion heap block INF INF 0 4[um] INF INF\ncreate_atoms 1 random 100 1 heap\n"
        "fix split all bio/divide diameter 0.99[um]\nfix shove all bio/relax\ncompute overlap all overlap\nrun 1");
    cr_expect(value_of(program, "c_overlap[2]") <= 0.05);
    expect_near(value_of(program, "bound(all,zmax)-bound(all,zmin)"), 0, 0);
}

Test(relax, missing_the_tolerance_stops_the_run)
{
    expect_error(
        BOX("p p f", 5, 5, 40) "region heap block INF INF INF INF 0 1[um]\ncreate_atoms 1 random 200 1 heap\n"
                               "fix shove all bio/relax iterations 10\nrun 1",
        9, "still overlap");
}
