#include "support.h"

#include <stdio.h>
#include <string.h>

#define BOUNDS "0 4 xlo xhi\n0 4 ylo yhi\n-1 1 zlo zhi\n"
// Seven lines.
#define HEADER "title\n2 atoms\n2 atom types\n" BOUNDS "\n"
// Four more.
#define POINTS HEADER "Atoms\n\n1 1 1 1 0\n2 2 3 3 0\n"
#define SPHERE "atom_style sphere\n"

TestSuite(data, .init = enter_scratch_folder);

Test(data, cells_survive_a_round_trip_to_the_last_bit)
{
    floc *first = simulate("units si\natom_style bio\nboundary p p f\nregion box block 0 1e-5 0 1e-5 0 1e-5\n"
                           "create_box 2 box\ncreate_atoms 2 random 300 1 NULL\n"
                           "set group all biomass random(0,1e-16,1) inert random(0,1e-17,2) eps_density 20+x/1e-6\n"
                           "set atom 1*99 eps random(0,1e-16,3) core_density 100+y/1e-6 image 2 -1 0 vx z/3\n"
                           "set atom 300 biomass 0 inert 0\nwrite_data cells.data");
    floc *second =
        simulate("units si\natom_style bio\nboundary p p f\nread_data cells.data\nwrite_data again.data");
    cr_expect_eq(state_hash(first), state_hash(second));
    cr_expect_str_eq(read_file("cells.data"), read_file("again.data"));
}

Test(data, spheres_keep_the_numbers_that_were_typed)
{
    write_file("a.data", HEADER "Atoms\n\n8 2 0.3 2650 0.1 3.7 0.25 1 0 -2\n3 1 0.7 1.1 4.5 1 0 0 0 0\n");
    simulate(SPHERE "read_data a.data\nwrite_data b.*.data");
    cr_expect(strstr(read_file("b.0.data"), "\n3 1 0.7 1.1 0.5 1 0 1 0 0\n8 2 0.3 2650 0.1 3.7 0.25 1 0 -2\n"));
    cr_expect_not(strstr(read_file("b.0.data"), "Columns"));
}

Test(data, a_new_column_is_written_again_unless_nofix_is_given)
{
    write_file("a.data", POINTS "Columns age\n\n2 5\n1 7\n\nColumns omegax\n\n1 0.5\n2 0\n");
    simulate("read_data a.data\nwrite_data b.data\nwrite_data c.data nofix");
    cr_expect(strstr(read_file("b.data"), "\nColumns age omegax\n\n1 7 0.5\n2 5 0\n"));
    cr_expect_not(strstr(read_file("c.data"), "Columns"));
}

// A torque that stayed a plain column would never be zeroed.
Test(data, a_new_column_takes_the_rules_of_the_style_that_declares_it)
{
    write_file("a.data", HEADER "Atoms\n\n1 1 1 1 1 1 0\n2 1 1 1 3 3 0\nColumns tqx\n\n1 5\n2 5\n");
    floc *program =
        simulate("atom_style bio\nread_data a.data\nwrite_restart a.restart\nclear\nread_restart a.restart");
    expect_near(value_of(program, "tqx[1]"), 5, 0);
    carry_on(program, "fix move all nve/sphere\nrun 1");
    expect_near(value_of(program, "tqx[1]"), 0, 0);
}

Test(data, coefficients_of_two_types_are_written_only_if_they_were_given)
{
    write_file("a.data", POINTS);
    simulate("read_data a.data\npair_style soft 1\npair_coeff 1 1 4\npair_coeff 2 2 9 1.5\nwrite_data own.data\n"
             "pair_coeff 1 2 5 0.5\nwrite_data both.data\nwrite_data none.data nocoeff");
    cr_expect(strstr(read_file("own.data"), "\nPair Coeffs # soft\n\n1 4"));
    cr_expect(strstr(read_file("both.data"), "\n1 2 5 0.5\n2 2 9 1.5\n"));
    cr_expect_not(strstr(read_file("none.data"), "Coeffs"));
}

Test(data, files_are_read_as_people_type_and_pack_them)
{
    write_file("a.data", "\xEF\xBB\xBF"
                         "2 atoms\r\n2\tatom  types # no title\r\n" BOUNDS "0 0 0 xy xz yz\r\natoms\r\n"
                         "id type x y z\r\n1.0 1 1.5D0 1 0\r\n\r\n# between\r\n2 2 25e-1 1 \xE2\x88\x92"
                         "0.5");
    cr_assert_eq(run_shell("gzip -k a.data && head -c 60 a.data.gz > cut.gz"), 0);
    for (int packed = 0; packed < 2; packed++)
        expect_near(value_of(simulate("read_data a.data%s", packed ? ".gz" : ""), "x[1]+10*x[2]+z[2]"), 26, 0);
    expect_error("read_data cut.gz", 1, "damaged gzip");
}

Test(data, a_fault_is_reported_at_its_own_line)
{
    static const struct {
        const char *script, *file;
        int line;
        const char *words;
    } faults[] = {
        {"", "", 1, "number of types"},
        {"", "title\n2 atom\n", 2, "no line of a header"},
        {"", "title\n-2 atoms\n", 2, "whole number"},
        {"", "title\n1 atom types\n4 0 xlo xhi\n", 3, "positive length"},
        {"", "title\n1 atom types\n0,5 4 xlo xhi\n", 3, "decimal point"},
        {"", "title\n3 bonds\n", 2, "bonded"},
        {"", "title\n0 0.1 0 xy xz yz\n", 2, "triclinic"},
        {"dimension 2\n", "title\n1 2 zlo zhi\n", 2, "z = 0"},
        {"", HEADER, 7, "without the section Atoms"},
        {"", HEADER "Bonds\n", 8, "no such section"},
        {"", HEADER "Velocities\n", 8, "after Atoms"},
        {"", HEADER "Atoms # sphere\n", 8, "atom_style sphere"},
        {"", HEADER "Atoms\n\n1 1 1 1 0\n", 10, "after 1 lines"},
        {"", HEADER "Atoms\n\n1 1 1 1 0\nMasses\n", 11, "after 1 lines"},
        {"", "title\n2000000000 atoms\n1 atom types\n" BOUNDS "Atoms\n\n1 1 1 1 0\n", 9, "after 1 lines"},
        {"", POINTS "3 1 1 1 0\n", 12, "more than the 2"},
        {"", HEADER "Atoms\n\n1 1 1 1\n", 10, "id type x y z"},
        {"", HEADER "Atoms\n\n1 1 1 1 0\n2 1 1 1 0 0 0 0\n", 11, "needs 5"},
        {"", HEADER "Atoms\n\n1 3 1 1 0\n", 10, "from 1 to 2"},
        {"", HEADER "Atoms\n\n0 1 1 1 0\n", 10, "the id"},
        {"", HEADER "Atoms\n\n1 1 nan 1 0\n", 10, "x is 'nan'"},
        {"", HEADER "Atoms\n\n1 1 1e300 1 0\n", 10, "outside the box"},
        {"", HEADER "Atoms\n\n1 1 1 1 0 0.5 0 0\n", 10, "image flag"},
        {"", HEADER "Atoms\n\n5 1 1 1 0\n5 1 2 2 0\n", 11, "line 10 has the id 5"},
        {"boundary p f p\n", HEADER "Atoms\n\n1 1 1 4.5 0\n", 10, "y = 4.5"},
        {"dimension 2\n", HEADER "Atoms\n\n1 1 1 1 0.2\n", 10, "z must be 0"},
        {SPHERE, HEADER "Atoms\n\n1 1 -1 1 1 1 0\n", 10, "diameter cannot be -1"},
        {SPHERE, HEADER "Atoms\n\n1 1 1 0 1 1 0\n", 10, "density cannot be 0"},
        {SPHERE, HEADER "Masses\n", 8, "own mass"},
        {"atom_style bio\n", HEADER "Atoms\n\n1 1 1 150 1 1 0 0.5\n", 10, "outer_diameter cannot be 0.5"},
        {"", POINTS "Atoms\n", 12, "second section"},
        {"", POINTS "Masses\n\n1 2\n2 0\n", 15, "positive"},
        {"", POINTS "Masses\n\n1 2\n1 2\n", 15, "already"},
        {"", POINTS "Velocities\n\n3 0 0 0\n", 14, "has the id 3"},
        {"", POINTS "Velocities\n\n1 0 0 0\n1 0 0 0\n", 15, "already"},
        {"", POINTS "Velocities\n\n1 0 0 0 0 0 0\n", 14, "id vx vy vz"},
        {"", POINTS "Columns\n", 12, "name the values"},
        {"", POINTS "Columns step\n", 12, "cannot name"},
        {"", POINTS "Columns type\n", 12, "does not belong"},
        {"", POINTS "Columns age age\n", 12, "twice"},
        {"pair_style soft 1\n", POINTS "Pair Coeffs\n\n1 1\n2 random(0,1,1)\n", 15, "formulas"},
        {"pair_style soft 1\n", POINTS "Pair Coeffs\n\n1 1 1 1\n", 14, "no more arguments"},
    };
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        char text[100];
        snprintf(text, sizeof text, "%sread_data bad.data\n", faults[k].script);
        write_file("script.in", text);
        write_file("bad.data", faults[k].file);
        cr_expect_eq(run_shell("$FLOC -in script.in"), 1, "%s", faults[k].words);
        const char *message = read_file("err");
        snprintf(text, sizeof text, "bad.data:%d: ", faults[k].line);
        cr_expect(strstr(message, text) && strstr(message, faults[k].words) && strstr(message, "read from here"),
                  "wanted %s%s, and got %s", text, faults[k].words, message);
    }
}

Test(data, options_that_cannot_apply_are_refused)
{
    write_file("a.data", POINTS);
    expect_error("read_data missing.data", 1, "cannot open");
    expect_error("read_data a.data add append", 1, "no box");
    expect_error("read_data a.data fix extra NULL Extra", 1, "Columns");
    expect_error("read_data a.data\nread_data a.data", 2, "add append");
    expect_error("read_data a.data\nread_data a.data add append extra/atom/types 1", 2, "first read_data");
    expect_error("dimension 2\nread_data a.data shift 0 0 1", 2, "two dimensions");
    expect_error("write_data b.data", 1, "needs a box");
    expect_error("read_data a.data\nwrite_data no/such/folder.data", 2, "cannot write");
    expect_error("read_data a.data\nmass 1 1\nwrite_data a.data", 3, "give type 2");
    cr_expect_str_eq(read_file("a.data"), POINTS);
}

Test(data, a_file_with_a_fault_adds_no_particles)
{
    write_file("a.data", POINTS);
    write_file("script.in",
               "read_data a.data\nread_data a.data add merge\nread_data a.data add 5 offset 1 0 0 0 0\n"
               "if \"$(atoms) != 2\" then surplus\n");
    cr_expect_eq(run_shell("$FLOC -check script.in"), 1);
    const char *message = read_file("err");
    cr_expect(strstr(message, "a.data:10: a particle with the id 1 exists"), "%s", message);
    cr_expect(strstr(message, "a.data:11: there is no type 3"), "%s", message);
    cr_expect_not(strstr(message, "surplus"), "%s", message);
}

Test(data, a_check_reads_back_what_it_did_not_write)
{
    write_file("a.data", POINTS);
    write_file("script.in", "read_data a.data\nwrite_data b.data\nclear\nread_data b.data\n"
                            "if \"$(atoms) != 2 || !$(is_file(b.data))\" then wrong\n");
    cr_expect_eq(run_shell("$FLOC -check script.in && test ! -e b.data"), 0, "%s", read_file("err"));
}

// Large enough for the reader to give back memory as it goes.
Test(data, a_large_file_comes_back_to_the_last_bit)
{
    simulate("atom_style sphere\nregion box block 0 50 0 50 0 50\ncreate_box 1 box\n"
             "create_atoms 1 random 30000 1 NULL\nvelocity all create 1 1\nwrite_data first.data\nclear\n"
             "atom_style sphere\nread_data first.data\nwrite_data second.data");
    cr_expect_eq(run_shell("test $(wc -c <first.data) -gt 4000000 && cmp first.data second.data"), 0);
}
