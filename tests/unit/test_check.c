// floc -check, and the shell command that it skips.
#include "support.h"

#define CELLS                                                                                                     \
    "units si\natom_style bio\nregion box block 0 1e-5 0 1e-5 0 1e-5\ncreate_box 2 box\ncreate_atoms 1 random 5 " \
    "1 NULL\n"

Test(check, a_good_script_passes_and_leaves_no_trace)
{
    enter_scratch_folder();
    write_file("good.in", CELLS "shell mkdir results\nshell touch marker\nlog results/my.log\n"
                                "group dead type 2\nfix die all bio/death type 2 rate 1\n"
                                "dump cells all custom 1 results/cells.dump id x\nrestart 10 results/film\n"
                                "label wait\nrun 1000000000000\nif \"$(count(dead)) < 5\" then \"jump SELF wait\"\n"
                                "print \"$(mass(dead)/count(dead))\" file mean.txt\nvariable mean file mean.txt\n"
                                "write_restart film\nclear\nread_restart film\nrun 10\n");
    cr_expect_eq(run_shell("$FLOC -check good.in"), 0, "%s", read_file("err"));
    cr_expect_str_eq(read_file("out"), "good.in: no mistakes found\n");
    run_shell("ls");
    cr_expect_str_eq(read_file("out"), "err\ngood.in\nout\n");
}

Test(check, each_mistake_is_reported_once_wherever_it_hides)
{
    enter_scratch_folder();
    write_file("bad.in", CELLS "variable size index 1[um] 2[um] 3[h]\nlabel sweep\n"
                               "fix split all bio/divide diameter ${size}\ntimestpe 1\nnext size\njump SELF sweep\n"
                               "thermo_style custom step c_missing\nrun 10\nprint text file nowhere/file\n");
    cr_expect_eq(
        run_shell("$FLOC -check bad.in; status=$?; grep -o '^bad.in:[0-9]*' err | tr '\\n' ' '; exit $status"), 1);
    cr_expect_str_eq(read_file("out"), "bad.in:9 bad.in:8 bad.in:12 bad.in:14 ");
}

Test(check, shell_takes_names_as_they_are)
{
    enter_scratch_folder();
    simulate("shell mkdir \"a b; touch c\" gone\nshell rmdir gone\nshell cd \"a b; touch c\"\nprint 1 file \"x "
             "$y\" screen no\n"
             "shell mv \"x $y\" z\nshell putenv FLOC_WORD=silt\nshell echo '$FLOC_WORD' >> z\nshell cd ..");
    cr_expect_str_eq(read_file("a b; touch c/z"), "1\nsilt\n");
    run_shell("ls");
    cr_expect_str_eq(read_file("out"), "a b; touch c\nerr\nout\n");
    expect_error("shell cd nowhere", 1, "shell mkdir");
}

#define GRAINS "atom_style sphere\nregion box block 0 4 0 4 0 4\ncreate_box 1 box\ncreate_atoms 1 single 1 1 1\n"

// The places of the mistakes that a check finds, as in "s.in:3 s.in:7 ".
static const char *mistakes_in(const char *script)
{
    write_file("s.in", script);
    run_shell("$FLOC -check s.in 2>&1 >screen | grep -o '^s.in:[0-9]*' | tr '\\n' ' '");
    return read_file("out");
}

Test(check, reads_the_text_of_fix_print_without_evaluating_it)
{
    enter_scratch_folder();
    cr_expect_str_eq(mistakes_in(GRAINS "fix p all print 10 \"${missing}\"\nrun 10"), "s.in:5 ");
    cr_expect_str_eq(mistakes_in(GRAINS "fix p all print 10 \"$(stepp)\"\nrun 10"), "s.in:5 ");
    write_file("values", "4\n5\n");
    floc *program = simulate(GRAINS "variable f file values\nvariable v vector [1,2]\nreset_timestep 1\n"
                                    "fix p all print 10 \"$(1/(step-1)) $(next(f)) $v\"\nrun 1");
    expect_near(value_of(program, "v_f"), 4, 0);
}

Test(check, follows_a_sweep_into_folders_that_do_not_exist_yet)
{
    enter_scratch_folder();
    write_file("grains.inc", GRAINS);
    cr_expect_str_eq(mistakes_in("variable k loop 2\nlabel again\nshell mkdir run$k\nshell cd run$k\nclear\n"
                                 "include ../grains.inc\nrun 5\nwrite_restart bed.*\nshell cd ..\nnext k\n"
                                 "jump SELF again\nclear\nread_restart run2/bed.*\ninclude run3/bed.5"),
                     "s.in:14 ");
}

Test(check, ends_at_a_file_that_something_skipped_would_have_made)
{
    enter_scratch_folder();
    cr_expect_str_eq(mistakes_in("shell ./make_bed > bed.data\nread_data bed.data\nrun 1"), "");
    cr_expect(strstr(read_file("screen"), "The check ends here"));
    cr_expect_str_eq(mistakes_in(GRAINS "restart 5 bed\nrun 10\nclear\nread_restart bed.10\nrun 1"), "");
    // Nothing would make this one, and the lack of a box is no second mistake.
    cr_expect_str_eq(mistakes_in("read_data bed.data\nfix move all nve\nrun 1"), "s.in:1 ");
}

Test(check, finds_particles_too_large_for_the_box)
{
    enter_scratch_folder();
    cr_expect_str_eq(mistakes_in(GRAINS "set atom 1 diameter 1000\npair_style gran/hooke 1 NULL 0 NULL 0 0\n"
                                        "pair_coeff * *\nrun 10"),
                     "s.in:6 ");
}

Test(check, leaves_loops_that_would_not_end_without_steps)
{
    enter_scratch_folder();
    cr_expect_str_eq(mistakes_in(GRAINS
                                 "label wait\nvariable k loop 3\nlabel inner\nrun 1\nnext k\njump SELF inner\n"
                                 "if \"$(x[1]) < 2\" then \"jump SELF wait\"\nprnt done"),
                     "s.in:12 ");
    cr_expect_str_eq(mistakes_in("label a\nvariable k loop 2\nlabel b\nnext k\njump SELF b\nnext j\njump SELF a"),
                     "s.in:6 ");
    // Neither a long sweep nor a jump forwards is such a loop.
    cr_expect_str_eq(mistakes_in("variable k loop 300\nlabel a\njump SELF b\nnever\nlabel b\n"
                                 "if \"$k == 300\" then prnt\nnext k\njump SELF a"),
                     "s.in:6 ");
}

Test(check, finds_a_pressure_without_its_temperature)
{
    enter_scratch_folder();
    cr_expect_str_eq(mistakes_in(GRAINS "compute p all pressure heat\nrun 1"), "s.in:5 ");
}
