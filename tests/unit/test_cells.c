// atom_style bio, division, EPS and death.
#include "support.h"

#define CELLS(count)                                                                               \
    "units si\natom_style bio\nregion box block 0 200[um] 0 200[um] 0 200[um]\ncreate_box 3 box\n" \
    "create_atoms 1 random " #count " 1 NULL\ngroup LIVE type 1\ngroup EPS type 2\ngroup DEAD type 3\n"

Test(cells, size_follows_the_pools_over_forty_decades)
{
    floc *program =
        simulate(CELLS(4000) "set group all biomass 10^random(-40,0,1) inert 2*biomass eps 3*biomass\n"
                             "variable core atom (6/PI*3*biomass/150)^(1/3)\n"
                             "variable outer atom (6/PI*3*biomass*(1/150+1/30))^(1/3)\n"
                             "compute error all reduce max abs(diameter/v_core-1) abs(outer_diameter/v_outer-1)");
    expect_near(value_of(program, "max(c_error)"), 0, 4e-15);
    carry_on(program,
             "set atom 1 biomass 0 inert 0 eps 0\nset atom 2 diameter 2[um] density 90 outer_diameter 4[um]");
    expect_near(value_of(program, "diameter[1]"), 0, 0);
    expect_near(value_of(program, "biomass[2]/(90*PI/6*8e-18)"), 1, 1e-14);
    expect_near(value_of(program, "inert[2]"), 0, 0);
    expect_near(value_of(program, "eps[2]/(30*PI/6*56e-18)"), 1, 1e-14);
    expect_error(CELLS(1) "set atom 1 outer_diameter 0.5[um]", 9, "negative mass");
    expect_error(CELLS(1) "set atom 1 eps 1[um]", 9, "must be a mass");
}

Test(cells, division_conserves_each_pool_and_the_centre_of_mass)
{
    floc *program = simulate(
        CELLS(300) "set group all diameter 3[um] inert 0.5*biomass eps 0.1*biomass\n"
                   "group marked id 1:100\ncompute inert all bio/mass inert\ncompute eps all bio/mass eps\n"
                   "compute largest all reduce max diameter\nfix split all bio/divide diameter 1.3[um]");
    static const char *const conserved[] = {"mass(all)",  "c_inert",      "c_eps",
                                            "xcm(all,x)", "mass(marked)", "mass(LIVE)"};
    double before[6];
    for (int k = 0; k < 6; k++)
        before[k] = value_of(program, conserved[k]);
    carry_on(program, "run 1");
    for (int k = 0; k < 6; k++)
        expect_near(value_of(program, conserved[k]) / before[k], 1, 1e-13);
    cr_expect(value_of(program, "c_largest") < 1.3e-6);
}

Test(cells, daughters_lie_uniformly_on_the_sphere_with_uniform_shares)
{
    enum { COUNT = 20000 };
    floc *program = simulate(
        CELLS(20000) "set group all x 100[um] y 100[um] z 100[um] diameter 1[um]\n"
                     "fix split all bio/divide diameter 0.99[um] split 0.3 0.5\nrun 1\ngroup new id > 20000\n"
                     "variable r atom sqrt((x-1e-4)^2+(y-1e-4)^2+(z-1e-4)^2)\n"
                     "variable share atom (diameter/1[um])^3\n"
                     "compute mean new reduce ave (z-1e-4)/v_r ((z-1e-4)/v_r)^2 ((x-1e-4)/v_r)^4 v_share\n"
                     "compute ends new reduce max v_share -v_share");
    const double four_errors = 4 / sqrt(COUNT);
    expect_near(value_of(program, "count(new)"), COUNT, 0);
    expect_near(value_of(program, "c_mean[1]"), 0, four_errors * sqrt(1.0 / 3));
    expect_near(value_of(program, "c_mean[2]"), 1.0 / 3, four_errors * sqrt(4.0 / 45));
    expect_near(value_of(program, "c_mean[3]"), 1.0 / 5, four_errors * sqrt(16.0 / 225));
    expect_near(value_of(program, "c_mean[4]"), 0.4, four_errors * 0.2 / sqrt(12));
    expect_near(value_of(program, "c_ends[1]"), 0.4999, 1e-4);
    expect_near(value_of(program, "c_ends[2]"), -0.3001, 1e-4);
}

Test(cells, a_cell_of_absurd_size_stops_the_run)
{
    expect_error(CELLS(1) "set type 1 diameter 1\nfix split all bio/divide diameter 1.3[um]\nrun 1", 10,
                 "check the units");
}

Test(cells, only_a_thick_shell_is_excreted)
{
    floc *program = simulate(CELLS(2000) "group marked id 1:2000\ngroup solids union EPS DEAD\n"
                                         "fix slime LIVE bio/eps type 2 ratio 1.3 density 20\n"
                                         "set group all outer_diameter ternary(id<=500,1.31[um],1.29[um])\n"
                                         "compute shells LIVE bio/mass eps\nvariable before equal $(c_shells)\n"
                                         "compute size EPS reduce max density -density mass -mass\nrun 1");
    const double shell = 20 * FLOC_PI / 6 * (pow(1.31e-6, 3) - 1e-18);
    expect_near(value_of(program, "count(EPS)"), 500, 0);
    expect_near(value_of(program, "count(solids)"), 500, 0);
    expect_near(value_of(program, "count(LIVE)+count(marked)"), 4000, 0);
    expect_near(value_of(program, "(c_shells+mass(EPS))/v_before"), 1, 1e-13);
    expect_near(value_of(program, "c_size[1]"), 20, 1e-12);
    expect_near(value_of(program, "c_size[2]"), -20, 1e-12);
    expect_near(value_of(program, "c_size[3]") / shell, 0.598, 0.002);
    expect_near(value_of(program, "c_size[4]") / shell, -0.402, 0.002);
}

Test(cells, survival_is_exponential_at_any_timestep)
{
    for (int steps = 1; steps <= 16; steps *= 16) {
        floc *program =
            simulate(CELLS(20000) "fix die all bio/death type 3 rate 1[1/d] remains 0.5\ntimestep 1[d]/%d\nrun %d",
                     steps, steps);
        const double survival = exp(-1), dead = value_of(program, "count(DEAD)");
        expect_near(value_of(program, "count(LIVE)"), 20000 * survival,
                    4 * sqrt(20000 * survival * (1 - survival)));
        expect_near(value_of(program, "f_die[1]"), dead, 0);
        // Though the fix is on all, nobody dies twice.
        expect_near(value_of(program, "mass(DEAD)/(150*PI/6*1e-18)"), dead / 2, 1e-7);
    }
}

Test(cells, starved_cells_dissolve_where_they_lie)
{
    floc *program =
        simulate(CELLS(100) "grid 50[um]\nsolute cod diffusion 1e-9 initial 0\ngroup marked id 1:20\n"
                            "set atom 1*10 diameter 0.5[um] eps biomass\nset atom 11*30 diameter 0.7[um]\n"
                            "compute shells all bio/mass eps\ncompute cod all solute cod amount\n"
                            "variable before equal $(mass(all)+c_shells)\n"
                            "fix gone LIVE bio/death type 3 diameter 0.6[um] remains 0 release cod\n"
                            "fix die LIVE bio/death type 3 diameter 0.8[um] remains 0.25 release cod\nrun 2");
    expect_near(value_of(program, "count(all)"), 90, 0);
    expect_near(value_of(program, "count(DEAD)"), 20, 0);
    expect_near(value_of(program, "count(marked)"), 10, 0);
    expect_near(value_of(program, "c_cod/(150*PI/6*1e-18)"), 10 * 2 * 0.125 + 20 * 0.75 * 0.343, 1e-12);
    expect_near(value_of(program, "(mass(all)+c_shells+c_cod)/v_before"), 1, 1e-14);
}

Test(cells, film_and_overlap_of_a_few_placed_cells)
{
    floc *program =
        simulate("units si\natom_style bio\nboundary p p f\nregion box block 0 4[um] 0 4[um] 1[um] 9[um]\n"
                 "create_box 1 box\ngrid 2[um]\ncreate_atoms 1 single 0.2[um] 1[um] 2.5[um]\n"
                 "create_atoms 1 single 3.4[um] 1[um] 2.5[um]\ncreate_atoms 1 single 3.4[um] 1[um] 3.4[um]\n"
                 "compute film all bio/film\ncompute overlap all overlap");
    const double mean = (2 + 2.9) / 4;
    expect_near(value_of(program, "c_film[1]/1[um]"), mean, 1e-12);
    expect_near(value_of(program, "c_film[2]/1[um]"), 2.9, 1e-12);
    expect_near(value_of(program, "c_film[3]/1[um]"), sqrt((4 + 2.9 * 2.9) / 4 - mean * mean), 1e-12);
    expect_near(value_of(program, "c_film[4]"), 0.5, 0);
    expect_near(value_of(program, "c_overlap[1]"), 0.15, 1e-12);
    expect_near(value_of(program, "c_overlap[2]"), 0.2, 1e-12);
}

Test(cells, a_whole_film_has_equal_bits_on_any_threads)
{
    expect_equal_bits_on_any_threads(
        "units si\natom_style bio\nboundary p p f\nregion box block 0 64[um] 0 64[um] 0 32[um]\ncreate_box 3 box\n"
        "region floor block INF INF INF INF 0 3[um]\ncreate_atoms 1 random 9000 1 floor\ngroup LIVE type 1\ngrid "
        "2[um]\n"
        "solute cod diffusion 1e-9 film 0.8 initial 0.03 zhi fixed 0.03\n"
        "fix grow LIVE bio/reaction 1e-4*monod(cod,0.004) biomass 1 eps 0.3 cod -2\nfix split LIVE bio/divide "
        "diameter 1.1[um]\n"
        "fix slime LIVE bio/eps type 2 ratio 1.15 density 30\nfix die LIVE bio/death type 3 rate 1e-5 remains 0.5 "
        "release cod\n"
        "fix shove all bio/relax\nfix solve all diffusion steady\ntimestep 2000\nrun 4");
}
