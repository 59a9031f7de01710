#include "support.h"

#include <string.h>

// Five lines, and 64 spheres that just fail to touch.
#define BOX \
    "atom_style sphere\nlattice sc 0.9\nregion box block 0 4 0 4 0 4\ncreate_box 2 box\ncreate_atoms 1 box\n"
#define LUA(code) "lua \"\"\"" code "\"\"\"\n"
#define FIX(fields) LUA("floc.fix { name = 'rule', " fields " }") "fix f all rule\n"

TestSuite(lua, .init = enter_scratch_folder);

Test(lua, quorum_sensing_gives_the_same_bits_as_in_c)
{
    static const char script[] =
        "units si\natom_style bio\nboundary p p f\nregion box block 0 24[um] 0 24[um] 0 24[um]\ncreate_box 2 box\n"
        "region low block INF INF INF INF 0 12[um]\ncreate_atoms 1 random 300 1 low\ngroup HET type 1\ngrid 4[um]\n"
        "solute ahl diffusion 5e-10 initial 0 zhi fixed 0\nfix sense HET quorum ahl 1e-21 15[nM]\n"
        "fix grow HET bio/reaction 1e-4 biomass 1\nfix gene HET bio/reaction 1e-4*induced eps 1\n"
        "fix split HET bio/divide diameter 1.1[um]\nfix slime HET bio/eps type 2 ratio 1.3 density 30\n"
        "fix shove all bio/relax\nfix solve all diffusion steady\ncompute induced HET reduce ave induced\ntimestep "
        "600\nrun 10";
    floc *in_c = simulate("plugin load '%s/scripts/plugins/quorum.c'\n%s", SOURCE_FOLDER, script);
    floc *in_lua = simulate("lua file '%s/scripts/plugins/quorum.lua'\n%s", SOURCE_FOLDER, script);
    cr_expect(value_of(in_c, "c_induced") > 0.1 && value_of(in_c, "atoms - count(HET)") > 0, "%g",
              value_of(in_c, "c_induced"));
    cr_expect_eq(state_hash(in_c), state_hash(in_lua));
}

Test(lua, hooks_run_in_the_order_of_the_stages)
{
    simulate(BOX LUA(
        "seen = {}\nrule = { name = 'rule', stage = 'mechanics' }\n"
        "for _, hook in ipairs { 'create', 'setup', 'start', 'finish', 'biology', 'transport', 'move', "
        "'after_move',\n"
        "  'forces', 'after_forces', 'mechanics', 'end_of_step', 'output' } do\n"
        "  rule[hook] = function() seen[#seen + 1] = hook end end\n"
        "rule.each = function(self, cell) if cell.id == 1 then seen[#seen + 1] = 'each' end "
        "end\nfloc.fix(rule)") "fix f all rule\nrun 1\n" LUA("local order = table.concat(seen, ' "
                                                             "')\nassert(order == 'create setup forces start "
                                                             "output biology transport move "
                                                             "after_move forces after_forces each mechanics "
                                                             "end_of_step output finish', order)"));
}

Test(lua, a_force_from_lua_moves_particles)
{
    floc *program = simulate(BOX FIX("stage = 'forces', each = function(self, cell) cell.fz = cell.fz - 2 * "
                                     "cell.mass end") "fix move all nve\ntimestep 0.01\nrun 100");
    expect_near(value_of(program, "vcm(all,z)"), -2, 1e-12);
}

Test(lua, arguments_are_checked_and_reach_self)
{
#define RULE                                                                                                      \
    LUA("floc.fix { name = 'rule', create = function(self) got = self end, arguments = {\n"                       \
        "{ name = 'rate', unit = '1/s', range = '(0,inf)' }, { name = 'into', type = 'type' }, { name = 'loud', " \
        "type = 'switch', default = 'no' },\n"                                                                    \
        "{ name = 'where', type = 'region', keyword = true }, { name = 'who', type = 'group', default = 'all' } " \
        "} }")
    simulate("units si\n" BOX RULE "fix f all rule 1[1/ms] 2 where box seed 7\n" LUA(
        "assert(got.rate == 1000 and got.into == 2 and got.loud == false and got.where == 'box')\n"
        "assert(got.who == 'all' and got.seed == 7 and got.id == 'f')"));
    expect_error("units si\n" BOX RULE "fix f all rule 1[um] 2 where box", 10, "must be a rate");
    expect_error("units si\n" BOX RULE "fix f all rule 0 2 where box", 10, "rate");
    expect_error("units si\n" BOX RULE "fix f all rule 1 2", 10, "where");
}

Test(lua, computes_give_scalars_vectors_and_per_particle_values)
{
    floc *program =
        simulate(BOX LUA("floc.compute { name = 'near', gap = 0.1, measure = function(self, cell)\n"
                         "  local count = 0 for other, distance, x, y, z in cell:neighbours() do\n"
                         "    assert(other ~= cell and math.abs(x*x + y*y + z*z - distance^2) < 1e-12) count = "
                         "count + 1 end return count end }\n"
                         "floc.compute { name = 'ids', length = 2, report = function()\n"
                         "  local count, sum = 0, 0 for cell in floc.particles() do count, sum = count + 1, sum + "
                         "cell.id end return { count, sum } end }\n"
                         "floc.compute { name = 'twice', report = function() return 2 * floc.value('c_ids')[2] end "
                         "}") "group few id 1:10\ncompute near all near\ncompute ids few ids\ncompute twice all "
                              "twice\ncompute most all reduce max c_near");
    expect_near(value_of(program, "c_near"), 6 * 64, 0);
    expect_near(value_of(program, "c_most"), 6, 0);
    expect_near(value_of(program, "c_ids[1]"), 10, 0);
    expect_near(value_of(program, "c_twice"), 110, 0);
}

Test(lua, births_and_deaths_conserve_what_they_should)
{
    floc *program = simulate(BOX "group second type 2\n" FIX(
        "columns = { { name = 'store', on_split = 'share', initial = 8 }, { name = 'mother' } },\n"
        "keep = { born = 0 }, report = function(self) return self.born end,\n"
        "each = function(self, cell) if cell.id <= 4 then cell:split(0.25) elseif cell.id == 5 "
        "then cell:remove()\n"
        "  elseif cell.id == 6 then cell:spawn(2) elseif cell.id == 7 then cell.type = 2 end\n"
        "  assert(floc.value('f_f + c_store') == 8 * 64) end,\n"
        "born = function(self, parent, child) self.born = self.born + 1 child.mother = parent.id "
        "end") "compute store all reduce sum store\nrun 1");
    expect_near(value_of(program, "atoms"), 68, 0);
    expect_near(value_of(program, "c_store"), 8 * 64, 0);
    expect_near(value_of(program, "store[65] + 10*mother[68] + 100*mother[69]"), 2 + 40 + 600, 0);
    expect_near(value_of(program, "f_f + 10*count(second)"), 25, 0);
}

Test(lua, sizes_follow_the_atom_style_at_once)
{
    simulate(
        "units si\natom_style bio\nregion box block 0 1 0 1 0 1\ncreate_box 1 box\ncreate_atoms 1 random 2 1 "
        "NULL\n" LUA(
            "local cell = floc.particle(2)\ncell.biomass = 8 * cell.biomass\nassert(math.abs(cell.diameter - 2e-6) "
            "< 1e-20)\n"
            "cell.diameter = 1e-6\nassert(math.abs(cell.mass / floc.particle(1).mass - 1) < 1e-14)\n"
            "assert(not pcall(function() cell.eps = -1 end) and cell.eps == 0)\nassert(floc.particle(3) == nil)"));
}

Test(lua, random_numbers_are_uniform_distinct_and_independent_of_order)
{
    floc *program = simulate(BOX "replicate 4 4 4\n" LUA(
        "local sum, squares, product, bell = 0, 0, 0, 0\nfor cell in floc.particles() do local a, b = "
        "cell:random(), cell:random()\n"
        "  sum, squares, product, bell = sum + a, squares + a*a, product + a*b, bell + cell:normal()^2 end\n"
        "floc.variable('mean', sum) floc.variable('squares', squares) floc.variable('product', product) "
        "floc.variable('bell', bell)"));
    expect_near(value_of(program, "v_mean/atoms"), 0.5, 4 * 0.289 / 64);
    expect_near(value_of(program, "v_squares/atoms"), 1.0 / 3, 4 * 0.298 / 64);
    expect_near(value_of(program, "v_product/atoms"), 0.25, 4 * 0.22 / 64);
    expect_near(value_of(program, "v_bell/atoms"), 1, 4 * 1.414 / 64);
    floc *upwards = simulate(BOX LUA("for id = 1, 64 do floc.particle(id).vx = floc.particle(id):random() end"));
    floc *downwards =
        simulate(BOX LUA("for id = 64, 1, -1 do floc.particle(id).vx = floc.particle(id):random() end"));
    cr_expect_eq(state_hash(upwards), state_hash(downwards));
}

Test(lua, a_fix_restarts_exactly)
{
#define WALK                                                                                                     \
    FIX("columns = { { name = 'met' } }, keep = { pace = 0.01 }, gap = 0.2, report = function(self) return "     \
        "self.pace end,\n"                                                                                       \
        "each = function(self, cell) local x, y, z = cell:direction() cell:move(self.pace * x, self.pace * y, "  \
        "self.pace * z)\n"                                                                                       \
        "  for other, distance in cell:neighbours() do cell.met = cell.met / 2 + distance end\n"                 \
        "  if cell:happens(2) then cell:split() end end,\nend_of_step = function(self) self.pace = self.pace * " \
        "(1 + floc.random() / 10) end")
    floc *whole = simulate(BOX WALK "restart 10 saved.*\nrun 20");
    floc *resumed = simulate("read_restart saved.10\n" WALK "run 10");
    cr_expect(value_of(whole, "atoms") > 64);
    cr_expect_eq(state_hash(whole), state_hash(resumed));
    expect_near(value_of(resumed, "f_f"), value_of(whole, "f_f"), 0);
}

Test(lua, a_tabulated_law_converges_on_the_built_in_one)
{
    static const char cloud[] =
        "region box block 0 6 0 6 0 6\ncreate_box 1 box\ncreate_atoms 1 random 100 1 NULL\nmass 1 1\n";
    floc *exact = simulate("%spair_style soft 1.5\npair_coeff * * 3\nrun 0", cloud);
    double errors[2][2];
    for (int k = 0; k < 2; k++) {
        floc *table = simulate("%s" LUA("floc.pair { name = 'wave', coefficients = { { name = 'a' } },\n"
                                        "force = function(r, c) return c.a * math.pi / c.to * math.sin(math.pi * r "
                                        "/ c.to) end }") "pair_style wave points %d\npair_coeff * * 3 0 1.5\nrun 0",
                               cloud, k == 0 ? 101 : 1001);
        errors[k][0] = value_of(table, "pe") / value_of(exact, "pe") - 1;
        errors[k][1] = value_of(table, "press") / value_of(exact, "press") - 1;
    }
    for (int k = 0; k < 2; k++)
        cr_expect(fabs(errors[1][k]) < 2e-6 && fabs(errors[0][k] / errors[1][k] - 100) < 20, "%g %g", errors[0][k],
                  errors[1][k]);
}

Test(lua, a_law_between_surfaces_follows_the_sizes)
{
#define SPRING                                                                                                    \
    "atom_style sphere\nregion box block 0 20 0 20 0 20\ncreate_box 1 box\ncreate_atoms 1 single 5 5 5\n"         \
    "create_atoms 1 single 7.5 5 5\nset atom 2 diameter 5\n" LUA("floc.pair { name = 'spring', between_surfaces " \
                                                                 "= true, force = function(gap) return -4 * gap " \
                                                                 "end }") "pair_style spring\n"
    floc *program = simulate(SPRING "pair_coeff * * -1 0\nrun 0");
    expect_near(value_of(program, "fx[2]"), 2, 1e-12);
    expect_near(value_of(program, "pe*atoms"), 0.5, 1e-12);
    expect_error(SPRING "pair_coeff * * -0.1 0\nrun 0", 8, "below the table's start");
    expect_error(SPRING "pair_coeff * * 0 -1", 9, "runs backwards");
}

Test(lua, formulas_call_lua_from_any_thread)
{
#define GROWTH(rate)                                                                                               \
    "units si\natom_style bio\nregion box block 0 64[um] 0 64[um] 0 64[um]\ncreate_box 1 box\ncreate_atoms 1 "     \
    "random 5000 1 NULL\n"                                                                                         \
    "grid 4[um]\nsolute s diffusion 1e-12 initial 1\n" LUA("floc.define('own', function(S, K) return S / (K + S) " \
                                                           "end)") "fix grow all bio/reaction 1e-4*" rate          \
                                                                   "(s,0.5)*(1+x/lx) biomass 1 s -1\nfix solve "   \
                                                                   "all diffusion transient\ntimestep 600\nrun 2"
    cr_expect_eq(state_hash(simulate(GROWTH("own"))), state_hash(simulate(GROWTH("monod"))));
    expect_equal_bits_on_any_threads(GROWTH("own"));
}

Test(lua, variables_go_both_ways_and_outlive_clear)
{
    floc *program = simulate("variable word index hello\n" LUA(
        "floc.variable('third', 1/3) floc.variable('echo', floc.text('word') .. ' $x')\n"
        "floc.variable('later', function() return floc.step + floc.value('atoms') end)") "clear\n" BOX
                                                                                         "run 7\n" LUA(
                                                                                             "assert(floc.text('"
                                                                                             "echo') == 'hello "
                                                                                             "$x')"));
    expect_near(value_of(program, "v_third"), 1.0 / 3, 0);
    expect_near(value_of(program, "v_later"), 71, 0);
}

Test(lua, a_block_drives_the_script_and_survives_its_errors)
{
    floc *program = simulate(BOX LUA(
        "floc.particle(1):remove()\nfloc.command('run 2')\nassert(#floc.column('x') == 63)\n"
        "local ok, message = pcall(floc.command, 'rnu 1')\nassert(not ok and message:find(\"script:9: unknown "
        "command 'rnu'\"), message)\n"
        "local age = floc.column { name = 'age', initial = 2 }\nage[63] = 5\nage[floc.particle(2)] = 4\n"
        "local touching = 0 for _ in floc.particle(30):neighbours(0.5) do touching = touching + 1 end "
        "assert(touching == 18)\n"
        "floc.command('compute age all reduce sum age')\nfloc.command('quit')\nerror('not reached')") "run 100");
    expect_near(value_of(program, "c_age + 1000*step"), 2 * 61 + 9 + 2000, 0);
}

Test(lua, stale_handles_and_bad_indices_are_errors)
{
    expect_error(BOX LUA("kept = floc.particle(3) kept:remove()") LUA("assert(not kept:exists())\nprint(kept.x)"),
                 8, "particle 3 no longer exists");
    expect_error(BOX LUA("kept = floc.particle(3)") "clear\n" BOX LUA("kept.x = 1"), 13, "no longer exists");
    expect_error(BOX LUA("kept = floc.particle(3)") "group one id 1\ndelete_atoms group one\n" LUA("kept:remove()"),
                 9, "no longer exists");
    expect_error(BOX LUA("x = floc.column('x')\nprint(x[65])"), 7, "its indices run from 1 to 64");
    expect_error(BOX LUA("floc.column('x')[0] = 1"), 6, "no item 0");
    expect_error(BOX LUA("print(floc.column('x')[1.5])"), 6, "no item 1.5");
    expect_error(BOX LUA("spin = floc.column('omegax')") "clear\n" LUA("print(spin[1])"), 8, "no item 1");
    expect_error(BOX LUA("for cell in floc.particles() do cell:remove() floc.command('run 0') end"), 6,
                 "changed during this loop");
    expect_error(BOX LUA("floc.particle(1).remove()"), 6, "with a colon");
    expect_error("region box block 0 4 0 4 0 4\ncreate_box 1 box\ngrid 1\nsolute s diffusion 1 initial 1\n" LUA(
                     "floc.solute('s'):get(1, 5, 1)"),
                 5, "no cell 5 along y");
}

Test(lua, mistakes_name_their_line_and_remedy)
{
    expect_error("\n" LUA("\nx = = 1"), 3, "unexpected symbol");
    expect_error(BOX FIX("\neach = function(self, cell)\nreturn cell.x + self.missing end") "run 1", 8,
                 "field 'missing'");
    expect_error(BOX LUA("print(floc.particle(1).diamter)"), 6, "did you mean 'diameter'");
    expect_error(BOX LUA("floc.comand('run 1')"), 6, "did you mean 'command'");
    expect_error(BOX LUA("floc.particle(1).x = 0/0"), 6, "must be finite");
    expect_error(BOX LUA("floc.particle(1).id = 9"), 6, "can only be read");
    expect_error(BOX LUA("floc.particle(1).type = 3"), 6, "no such type");
    expect_error(BOX LUA("floc.value('cout(all)')"), 6, "did you mean 'count'");
    expect_error(BOX LUA("floc.command [[\nrun 1\nrun fast]]"), 8, "fast");
    expect_error(BOX FIX("biolgy = print"), 6, "did you mean 'biology'");
    expect_error(BOX FIX("columns = { { name = 'time' } }"), 7, "choose another name");
    expect_error(BOX FIX("biology = function() floc.command('unfix f') end") "run 1", 6, "a hook can run only");
    expect_error(BOX FIX("each = function(self, cell) cell:neighbours() end") "run 1", 6, "give `gap`");
    expect_error(BOX FIX("report = function() floc.particle(1).x = 1 end") "print $(f_f)", 6,
                 "cannot change particles");
    expect_error(BOX FIX("report = function() end") "print $(f_f)", 7, "must return a finite number");
    expect_error(LUA("floc.fix { name = 'nve' }"), 1, "exists already");
    expect_error(LUA("floc.define('exp', function(x) return x end)"), 1, "exists already");
    expect_error(LUA("floc.define('f', function(x) return floc.value('step') end)") "print $(f(1))", 1,
                 "only calculates");
    expect_error(LUA("floc.variable('v', function() return floc.value('v_v') end)") "print ${v}", 1, "itself");
    expect_error(LUA("local function f() return f() + 1 end f()"), 1, "stack overflow");
    expect_error(LUA("os.exit(0)"), 1, "quit");
    expect_error(LUA("floc.fix { name = 'a', each = function(cell) end }"), 1, "function(self, cell)");
    expect_error(LUA("floc.fix { name = 'a', arguments = { { name = 'k', unit = '1/h' } } }"), 1,
                 "arrive in SI units");
    expect_error(LUA("if 1 != 2 then end"), 1, "Lua writes ~=");
    expect_error("lua missing.lua", 1, "there is no file");
}

Test(lua, an_error_in_a_file_shows_its_line_and_the_fix)
{
    const char *path = "a folder with a name so long that Lua would cut it short in its own messages/rule.lua";
    cr_assert_eq(run_shell("mkdir \"$(dirname '%s')\"", path), 0);
    write_file(path, "\xEF\xBB\xBF"
                     "floc.fix { name = 'rule',\r\n  biology = function() error('no good') end }\r\n");
    floc *program = simulate(BOX "lua file '%s'\nfix f all rule", path);
    cr_expect_eq(floc_run_text(program, "run 1"), FLOC_FAILED);
    cr_expect(strncmp(floc_error(program), path, strlen(path)) == 0, "%s", floc_error(program));
    cr_expect_str_eq(floc_error(program) + strlen(path),
                     ":2: no good\n    biology = function() error('no good') end }\nscript:7: in fix f, at step 1");
}

Test(lua, a_check_touches_nothing_and_leaves_endless_loops)
{
    write_file("kept", "precious");
    write_file(
        "try.in",
        BOX LUA(
            "io.open('kept', 'w'):write('lost'):close() os.execute('touch made') io.popen('touch made'):close()\n"
            "os.remove('kept') assert(io.open('kept'):read() == 'precious' and floc.checking)\n"
            "while floc.value('atoms') < 1000 do floc.command('run 10') end"));
    cr_expect_eq(run_shell("$FLOC -check try.in && test ! -e made"), 0, "%s", read_file("err"));
    cr_expect_str_eq(read_file("kept"), "precious");
}
