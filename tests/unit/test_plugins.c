#include "support.h"

#include <stdlib.h>
#include <string.h>

#define EXAMPLES SOURCE_FOLDER "/scripts/plugins/"
#define BOX "region box block 0 4 0 4 0 4\ncreate_box 2 box\ncreate_atoms 1 random 5 1 NULL\nmass * 1\n"

// A compute whose value for each particle is VALUE.
#define SOURCE(name, value)                                                                               \
    "#include <floc/plugin.h>\n"                                                                          \
    "static double measure(floc_instance *self, int64_t i) { return " value "; }\n"                       \
    "static const floc_style style = {.kind = FLOC_COMPUTE, .name = \"" name "\", .measure = measure};\n" \
    "FLOC_MODULE(&style)\n"

static void build_by_hand(const char *source, const char *module)
{
    write_file("by_hand.c", source);
    cr_assert_eq(run_shell("cc -shared -fPIC -I'%s/core/include' by_hand.c -o %s", SOURCE_FOLDER, module), 0, "%s",
                 read_file("err"));
}

static void expect_in(const char *file, const char *words)
{
    cr_expect(strstr(read_file(file), words), "no '%s' in:\n%s", words, read_file(file));
}

TestSuite(plugins, .init = enter_scratch_folder);

Test(plugins, each_template_runs_at_once_and_is_never_overwritten)
{
    static const char *const kinds[] = {"fix", "pair", "compute"};
    for (int k = 0; k < 3; k++) {
        cr_expect_eq(run_shell("$FLOC -new %s a_%s && $FLOC -in a_%s.in", kinds[k], kinds[k], kinds[k]), 0);
        cr_expect_str_empty(read_file("err"));
    }
    write_file("mine.in", "precious");
    cr_expect_eq(run_shell("$FLOC -new fix mine"), 1);
    expect_in("err", "'mine.in' exists already");
    cr_expect_str_eq(read_file("mine.in"), "precious");
    cr_expect_neq(run_shell("test -e mine.c"), 0);
    cr_expect_eq(run_shell("$FLOC -new fix gravity"), 1);
    cr_expect_eq(run_shell("$FLOC -new fix ../up"), 1);
    cr_expect_eq(run_shell("$FLOC -h a_fix.c"), 0);
    expect_in("out", "fix ID GROUP a_fix RATE [old OLD] [seed SEED]");
}

Test(plugins, the_templates_give_what_their_scripts_say)
{
    floc *program = simulate("include '%s/scripts/templates/fix/my_style.in'", SOURCE_FOLDER);
    expect_near(value_of(program, "atoms"), 10000 * exp(-2.0 * 193 / 192), 4 * 34);
    program = simulate("include '%s/scripts/templates/pair/my_style.in'", SOURCE_FOLDER);
    expect_near(value_of(program, "(x[2]-x[1])/1[um]"), 1, 1e-4);
    expect_near(value_of(program, "pe"), -1e-4 * 0.2e-6 * 0.2e-6 / 6, 1e-25);
    program = simulate("include '%s/scripts/templates/compute/my_style.in'", SOURCE_FOLDER);
    expect_near(value_of(program, "c_close"), 6000, 0);
}

Test(plugins, odd_paths_stay_text)
{
    write_file("-o it's $(touch ran); \"a\".c", SOURCE("seven", "7"));
    floc *program = simulate(BOX "plugin load \"\"\"-o it's $(touch ran); \"a\".c\"\"\"\ncompute c all seven");
    expect_near(value_of(program, "c_c"), 35, 0);
    cr_expect_neq(run_shell("test -e ran"), 0);
}

Test(plugins, the_cache_needs_no_compiler_and_follows_included_files)
{
    write_file("value.h", "#define VALUE 1\n");
    write_file("rule.c", "#include \"value.h\"\n" SOURCE("rule", "VALUE"));
    write_file("try.in", BOX "plugin load rule.c\ncompute c all rule\nprint \"sum $(c_c)\"\n");
    cr_expect_eq(run_shell("$FLOC try.in && CC=/nonexistent $FLOC try.in"), 0);
    write_file("value.h", "#define VALUE 2\n");
    cr_expect_eq(run_shell("CC=/nonexistent $FLOC try.in"), 1);
    expect_in("err", "try.in:5: cannot start the C compiler '/nonexistent'");
    cr_expect_eq(run_shell("$FLOC try.in"), 0);
    expect_in("out", "sum 10");
    cr_expect_eq(run_shell("mkdir t && XDG_CACHE_HOME=/dev/null/no TMPDIR=t $FLOC try.in && rmdir t"), 0);
}

Test(plugins, loading_again_is_harmless_and_unloading_takes_up_a_change)
{
    write_file("rule.c", SOURCE("rule", "1"));
    floc *program =
        simulate("plugin load rule.c\nplugin load ./rule.c\nclear\nplugin load rule.c\n" BOX "compute c all rule");
    expect_near(value_of(program, "c_c"), 5, 0);
    write_file("rule.c", SOURCE("rule", "2"));
    carry_on(program, "plugin unload rule.c\nplugin load rule.c\ncompute c all rule");
    expect_near(value_of(program, "c_c"), 10, 0);
    carry_on(program, "plugin unload compute rule");
    cr_expect_eq(floc_run_text(program, "compute c all rule"), FLOC_FAILED);
    carry_on(program, "plugin load rule.c\nplugin clear");
    cr_expect_eq(floc_run_text(program, "compute c all rule"), FLOC_FAILED);
    carry_on(program, "compute c all ke");
}

// The `include` holds on to the simulation that was cleared, and so to an instance of the style.
Test(plugins, code_stays_while_a_cleared_simulation_needs_it)
{
    write_file(
        "rule.c",
        "#include <floc/plugin.h>\nstatic void destroy(floc_instance *self) { fclose(fopen(self->id, \"w\")); }\n"
        "static const floc_style style = {.kind = FLOC_FIX, .name = \"rule\", .destroy = "
        "destroy};\nFLOC_MODULE(&style)\n");
    write_file("inner.in", "clear\nplugin clear\n");
    simulate("plugin load rule.c\n" BOX "fix destroyed all rule\ninclude inner.in");
    cr_expect_eq(run_shell("test -e destroyed"), 0);
}

Test(plugins, the_search_path_loads_modules_and_finds_sources)
{
    cr_assert_eq(run_shell("mkdir a b"), 0);
    build_by_hand(SOURCE("built", "1"), "a/built.so");
    write_file("b/source.c", SOURCE("source", "2"));
    write_file(
        "try.in", BOX
        "plugin load source.c\nplugin load a/built.so\nplugin list\ncompute a all built\ncompute b all source\n");
    cr_expect_eq(run_shell("FLOC_PLUGIN_PATH=missing:a:b $FLOC try.in"), 0, "%s", read_file("err"));
    expect_in("out", "compute style built, from a/built.so\ncompute style source, from /");
}

Test(plugins, each_way_to_fail_has_its_message)
{
    expect_error("\nplugin load missing.so", 2, "there is no file 'missing.so'");
    write_file("text.so", "This is no shared library, though it is long enough to hold the header of one.");
    expect_error("plugin load text.so", 1, "as a plugin");
    build_by_hand("int unrelated;\n", "plain.so");
    expect_error("plugin load plain.so", 1, "is not a floc plugin");
    build_by_hand(
        "#include <floc/plugin.h>\n#undef FLOC_INTERFACE_VERSION\n#define FLOC_INTERFACE_VERSION 99\n" SOURCE("new",
                                                                                                              "1"),
        "new.so");
    expect_error("plugin load new.so", 1, "version 99 of the plugin interface");
    write_file("twin.c", SOURCE("ke", "1"));
    expect_error("plugin load twin.c", 1, "the compute style 'ke', which exists already");
    expect_error("plugin unload twin.c", 1, "is not a loaded plugin");
    expect_error("plugin unload fix nve", 1, "no plugin has the fix 'nve'");
    write_file("zero.c", SOURCE("zero", "1.0 / (i - i)"));
    expect_error("plugin load zero.c\n" BOX "compute c all zero\nprint $(c_c)", 6, "no finite value for particle");

    write_file("typo.c", SOURCE("typo", "floc_concentraton(self, i)"));
    cr_expect_eq(run_shell("echo 'plugin load typo.c' | $FLOC"), 1);
    expect_in("err", "stdin:1: 'typo.c' does not compile");
    expect_in("err", "typo.c:2:");
    write_file("narrow.c", "#include <floc/plugin.h>\nstruct data { float rate; };\nfloc_argument row = {\"rate\", "
                           "FLOC_NUMBER(struct data, rate)};\n");
    cr_expect_eq(run_shell("echo 'plugin load narrow.c' | $FLOC"), 1);
    expect_in("err", "declare the member rate as double");
}

Test(plugins, a_failed_module_leaves_none_of_its_styles)
{
    write_file("two.c", "#include <floc/plugin.h>\nstatic const floc_style a = {FLOC_FIX, \"fresh\"}, b = "
                        "{FLOC_FIX, \"nve\"};\nFLOC_MODULE(&a, &b)\n");
    floc *program = simulate(BOX);
    cr_expect_eq(floc_run_text(program, "plugin load two.c"), FLOC_FAILED);
    cr_expect_eq(floc_run_text(program, "fix f all fresh"), FLOC_FAILED);
}

#define LOAD_ALL                                                                                         \
    "plugin load '" EXAMPLES "quorum.c'\nplugin load '" EXAMPLES "chemotaxis.c'\nplugin load '" EXAMPLES \
    "conjugation.c'\nplugin load '" EXAMPLES "antibiotic.c'\n"
#define CULTURE                                                                                            \
    "units si\natom_style bio\nboundary p p f\nregion box block 0 40[um] 0 40[um] 0 16[um]\ncreate_box 1 " \
    "box\ncreate_atoms 1 random 3000 1 NULL\ntimestep 600\n"
#define RULES                                                                                                    \
    "grid 4[um]\nsolute ahl diffusion 1e-12 initial 0 zhi fixed 0\nsolute drug diffusion 1e-9 initial 1e-3 zhi " \
    "bulk\n"                                                                                                     \
    "fix sense all quorum ahl 1e-22 4e-4\nfix swim all chemotaxis ahl 1e-12 motility 1e-17\n"                    \
    "fix mate all conjugation 1e-3 0.5[um]\nfix treat all antibiotic drug 1e-5 1e-3 1e-4 1e-4\n"                 \
    "fix grow all bio/reaction 3e-4*induced biomass 1\nfix split all bio/divide diameter 1.1[um]\n"              \
    "fix shove all bio/relax\nfix solve all diffusion transient\n"

Test(plugins, outside_fixes_give_the_same_bits_on_any_threads)
{
    expect_equal_bits_on_any_threads(LOAD_ALL CULTURE RULES "set atom 1*100 plasmid 1\nrun 6");
}

Test(plugins, outside_fixes_restart_exactly)
{
    floc *whole = simulate(LOAD_ALL CULTURE RULES "set atom 1*100 plasmid 1\nrestart 3 saved.*\nrun 6\n"
                                                  "compute sums all reduce sum plasmid induced dormant");
    // Every rule must have acted, on some cells and not on all.
    cr_expect(value_of(whole, "min(c_sums)") > 100 && value_of(whole, "max(c_sums)") < value_of(whole, "atoms"),
              "%g %g %g", value_of(whole, "c_sums[1]"), value_of(whole, "c_sums[2]"), value_of(whole, "c_sums[3]"));
    cr_expect_eq(state_hash(whole), state_hash(simulate(LOAD_ALL "read_restart saved.3\n" RULES "run 3")));
}

Test(plugins, a_gradient_is_exact_for_a_line_and_wraps_around_periodic_faces)
{
    floc *program = simulate("boundary p p f\n" BOX "grid 1\nsolute s diffusion 0 initial 0\n"
                             "set atom 1 x 0.5 z 0.5\nset atom 2 x 1.5 z 3.5\n"
                             "lua \"s = floc.solute('s') for x = 1, 4 do for y = 1, 4 do for z = 1, 4 do s:set(x, "
                             "y, z, x*x + 3*z) end end end\"\n"
                             "lua \"for id = 1, 2 do local x, y, z = floc.particle(id):gradient('s') "
                             "floc.variable('g'..id, x + 100*y + 1000*z) end\"");
    expect_near(value_of(program, "v_g1"), (4 - 16) / 2.0 + 3000, 0);
    expect_near(value_of(program, "v_g2"), (9 - 1) / 2.0 + 3000, 0);
}

// A style called slip, of this kind and with these members, after this code.
static void write_slip(const char *code, const char *members)
{
    char source[1024];
    snprintf(source, sizeof source,
             "#include <floc/plugin.h>\nstruct data { double number, *column; };\n#define DATA ((struct data "
             "*)self->data)\n%s\n"
             "static const floc_style style = {.name = \"slip\", %s};\nFLOC_MODULE(&style)\n",
             code, members);
    write_file("slip.c", source);
}

#define CELLS                                                                                                     \
    "plugin load slip.c\nunits si\natom_style bio\nlattice sc 0.9[um]\nregion box block 0 3 0 3 0 3\ncreate_box " \
    "2 box\ncreate_atoms 1 box\n"
#define ACT(body) "static void act(floc_instance *self, int64_t i) { " body " }\n"
#define CREATE(body) "static floc_status create(floc_instance *self) { " body " return FLOC_OK; }\n"
#define HOOKS ".create = create, .each[FLOC_BIOLOGY] = act, .data_size = sizeof(struct data)"

Test(plugins, slips_in_a_table_are_caught_on_loading)
{
    write_slip("static const struct { floc_argument rows[1]; const char *next[32]; } table = {{{\"n\", "
               "FLOC_NUMBER(struct data, number)}}, {\"other\"}};",
               ".arguments = table.rows");
    expect_error(CELLS, 1, "make {0} its last row");
    write_slip("", ".arguments = FLOC_TABLE({\"n\", FLOC_NUMBER(struct data, number), .unit = \"1/h\"})");
    expect_error(CELLS, 1, "arrive in SI units");
    write_slip(CREATE("floc_use_column(self, &DATA->column, \"eps\");"), ".create = create");
    expect_error(CELLS "fix f all slip", 8, "set .data_size");
    write_slip("static void interact(floc_instance *self, floc_pair *pair) { pair->force = 1; }",
               ".kind = FLOC_PAIR, .interact = interact");
    expect_error(CELLS "pair_style slip\npair_coeff * *\nrun 0", 8, "would never act");
}

Test(plugins, slips_in_a_step_are_blamed_on_their_fix)
{
    write_slip(CREATE("floc_use_column(self, &DATA->column, \"eps\");") ACT("DATA->column[i] -= 1e-30;"), HOOKS);
    expect_error(CELLS "fix f all slip\nfix shove all bio/relax\nrun 1", 8, "negative or not finite");
    write_slip(CREATE("") ACT("floc_happens(self, 1, i, 0, -1);"), HOOKS);
    expect_error(CELLS "fix f all slip\nrun 1", 8, "the rate -1");
    write_slip(CREATE("") ACT("floc_split(self, i, 1.5);"), HOOKS);
    expect_error(CELLS "fix f all slip\nrun 1", 8, "the share 1.5");

    write_slip(CREATE("") ACT("DATA->column[i] = 1;"), HOOKS);
    write_file("try.in", CELLS "fix f all slip\nrun 1\n");
    cr_expect_neq(run_shell("ulimit -c 0; ASAN_OPTIONS=handle_segv=0 $FLOC try.in"), 0);
    expect_in("err", "try.in:8: floc crashed");
}

// The corner cell of a periodic lattice has three of its six neighbours across the faces.
Test(plugins, removing_a_ghost_removes_its_owner)
{
    write_slip(CREATE("floc_need_neighbours(self, 1, 0);") ACT(
                   "for (floc_neighbour n = {0}; floc_next_neighbour(self, i, &n);) floc_remove(self, n.index);"),
               HOOKS);
    expect_near(value_of(simulate(CELLS "group one id 1\nfix f one slip\nrun 1"), "atoms"), 21, 0);
}
