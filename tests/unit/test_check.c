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
