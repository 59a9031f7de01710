CORE_CPPFLAGS = -I$(srcdir)/core/include -I$(srcdir)/core -D_GNU_SOURCE $(LUA_CFLAGS)
CORE_LIBS = $(PNG_LIBS) $(ZLIB_LIBS) $(LUA_LIBS)

pkginclude_HEADERS = %D%/include/floc/arguments.h %D%/include/floc/floc.h %D%/include/floc/host.h \
	%D%/include/floc/plugin.h %D%/include/floc/state.h %D%/include/floc/style.h

# The program holds the core itself, so that it runs from the build folder without a wrapper script.
bin_PROGRAMS = floc
floc_SOURCES = %D%/main.c %D%/signals.c %D%/signals.h
floc_CPPFLAGS = $(CORE_CPPFLAGS)
floc_LDADD = libcore.la $(CORE_LIBS)
floc_LDFLAGS = $(OPENMP_CFLAGS)

# The first number goes up, and the last with it, when floc.h gains a function. The soname then stays.
lib_LTLIBRARIES = libfloc.la
libfloc_la_SOURCES =
libfloc_la_LIBADD = libcore.la $(CORE_LIBS)
libfloc_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^floc_' $(OPENMP_CFLAGS)

noinst_LTLIBRARIES += libcore.la
libcore_la_CPPFLAGS = $(CORE_CPPFLAGS) $(PNG_CFLAGS) $(ZLIB_CFLAGS) -DFLOC_CODE_FLAGS='"$(CODE_FLAGS)"' \
	-DFLOC_MODULE_FOLDER='"$(pkglibdir)"' -DFLOC_HEADER_FOLDER='"$(includedir)"' \
	-DFLOC_DATA_FOLDER='"$(pkgdatadir)"' -DFLOC_SOURCE_FOLDER='"$(abs_srcdir)"'
libcore_la_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
libcore_la_SOURCES = \
	%D%/base/archive.c \
	%D%/base/archive.h \
	%D%/base/console.c \
	%D%/base/console.h \
	%D%/base/digits.c \
	%D%/base/digits.h \
	%D%/base/errors.c \
	%D%/base/errors.h \
	%D%/base/files.c \
	%D%/base/files.h \
	%D%/base/gzip.c \
	%D%/base/gzip.h \
	%D%/base/lines.c \
	%D%/base/lines.h \
	%D%/base/memory.c \
	%D%/base/memory.h \
	%D%/base/parallel.c \
	%D%/base/parallel.h \
	%D%/base/random.c \
	%D%/base/random.h \
	%D%/base/rehearsal.c \
	%D%/base/rehearsal.h \
	%D%/base/text.c \
	%D%/base/text.h \
	%D%/base/units.c \
	%D%/base/units.h \
	%D%/formula/compile.c \
	%D%/formula/evaluate.c \
	%D%/formula/formula.h \
	%D%/formula/operations.c \
	%D%/formula/operations.h \
	%D%/formula/particle_values.c \
	%D%/formula/particle_values.h \
	%D%/formula/syntax.c \
	%D%/formula/syntax.h \
	%D%/formula/variables.c \
	%D%/formula/variables.h \
	%D%/io/columns.c \
	%D%/io/data.h \
	%D%/io/data_layout.c \
	%D%/io/data_particles.c \
	%D%/io/data_read.c \
	%D%/io/data_reader.h \
	%D%/io/data_write.c \
	%D%/io/dump_csv.c \
	%D%/io/dump_custom.c \
	%D%/io/dump_image.c \
	%D%/io/output.h \
	%D%/io/picture/camera.c \
	%D%/io/picture/camera.h \
	%D%/io/picture/canvas.c \
	%D%/io/picture/canvas.h \
	%D%/io/picture/font.c \
	%D%/io/picture/font.h \
	%D%/io/picture/geometry.h \
	%D%/io/picture/lettering.c \
	%D%/io/picture/lettering.h \
	%D%/io/picture/overlay.c \
	%D%/io/picture/overlay.h \
	%D%/io/picture/palette.c \
	%D%/io/picture/picture.c \
	%D%/io/picture/picture.h \
	%D%/io/picture/png.c \
	%D%/io/picture/quantities.c \
	%D%/io/picture/quantities.h \
	%D%/io/picture/raster.c \
	%D%/io/picture/raster.h \
	%D%/io/picture/scene.h \
	%D%/io/picture/shading.c \
	%D%/io/picture/shading.h \
	%D%/io/picture/sky.c \
	%D%/io/picture/sky.h \
	%D%/io/progress.c \
	%D%/io/restart.h \
	%D%/io/restart_read.c \
	%D%/io/restart_write.c \
	%D%/io/schedule.c \
	%D%/io/thermo.c \
	%D%/lua/columns.c \
	%D%/lua/definitions.c \
	%D%/lua/definitions.h \
	%D%/lua/functions.c \
	%D%/lua/handles.c \
	%D%/lua/handles.h \
	%D%/lua/machine.c \
	%D%/lua/machine.h \
	%D%/lua/pairs.c \
	%D%/lua/particles.c \
	%D%/lua/script_functions.c \
	%D%/lua/solutes.c \
	%D%/lua/solutes.h \
	%D%/lua/standard_library.c \
	%D%/lua/styles.c \
	%D%/model/clearance.c \
	%D%/model/clearance.h \
	%D%/model/faces.c \
	%D%/model/faces.h \
	%D%/model/grid.c \
	%D%/model/grid.h \
	%D%/model/groups.c \
	%D%/model/groups.h \
	%D%/model/lattice.c \
	%D%/model/lattice.h \
	%D%/model/model.c \
	%D%/model/model.h \
	%D%/model/particles.c \
	%D%/model/particles.h \
	%D%/model/region.c \
	%D%/model/region.h \
	%D%/model/surface.c \
	%D%/model/surface.h \
	%D%/model/vectors.h \
	%D%/plugin/arguments.c \
	%D%/plugin/arguments.h \
	%D%/plugin/compiler.c \
	%D%/plugin/compiler.h \
	%D%/plugin/help.c \
	%D%/plugin/help.h \
	%D%/plugin/home.c \
	%D%/plugin/home.h \
	%D%/plugin/inspection.c \
	%D%/plugin/inspection.h \
	%D%/plugin/lammps_names.c \
	%D%/plugin/lammps_names.h \
	%D%/plugin/loader.c \
	%D%/plugin/loader.h \
	%D%/plugin/registry.c \
	%D%/plugin/registry.h \
	%D%/plugin/values.c \
	%D%/run/attributes.c \
	%D%/run/central.c \
	%D%/run/central.h \
	%D%/run/each.c \
	%D%/run/each.h \
	%D%/run/feature_functions.c \
	%D%/run/group_functions.c \
	%D%/run/host.c \
	%D%/run/instance.c \
	%D%/run/keywords.c \
	%D%/run/names.c \
	%D%/run/names.h \
	%D%/run/observables.c \
	%D%/run/pairs.c \
	%D%/run/pairs.h \
	%D%/run/property.c \
	%D%/run/property.h \
	%D%/run/requests.c \
	%D%/run/requests.h \
	%D%/run/saved.c \
	%D%/run/saved.h \
	%D%/run/simulation.c \
	%D%/run/simulation.h \
	%D%/run/special_functions.c \
	%D%/run/stability.c \
	%D%/run/stability.h \
	%D%/run/step.c \
	%D%/run/step.h \
	%D%/run/step_functions.c \
	%D%/run/tally.c \
	%D%/run/tally.h \
	%D%/run/touch.c \
	%D%/run/touch.h \
	%D%/run/vector_functions.c \
	%D%/run/writing.c \
	%D%/run/writing.h \
	%D%/script/check.c \
	%D%/script/commands.c \
	%D%/script/commands.h \
	%D%/script/commands/atom_styles.c \
	%D%/script/commands/box.c \
	%D%/script/commands/change_box.c \
	%D%/script/commands/create_atoms.c \
	%D%/script/commands/data.c \
	%D%/script/commands/delete_atoms.c \
	%D%/script/commands/displace_atoms.c \
	%D%/script/commands/editing.c \
	%D%/script/commands/editing.h \
	%D%/script/commands/flow.c \
	%D%/script/commands/grid.c \
	%D%/script/commands/group.c \
	%D%/script/commands/group_dynamic.c \
	%D%/script/commands/lattice.c \
	%D%/script/commands/lua.c \
	%D%/script/commands/messages.c \
	%D%/script/commands/modify.c \
	%D%/script/commands/pair.c \
	%D%/script/commands/plugin.c \
	%D%/script/commands/region.c \
	%D%/script/commands/restart.c \
	%D%/script/commands/run.c \
	%D%/script/commands/set.c \
	%D%/script/commands/shell.c \
	%D%/script/commands/styles.c \
	%D%/script/commands/tuning.c \
	%D%/script/commands/variable.c \
	%D%/script/commands/velocity.c \
	%D%/script/commands/write_dump.c \
	%D%/script/interpreter.c \
	%D%/script/interpreter.h \
	%D%/script/interruption.c \
	%D%/script/lexer.c \
	%D%/script/lexer.h \
	%D%/script/library.c \
	%D%/script/library_values.c \
	%D%/space/bins.c \
	%D%/space/bins.h \
	%D%/space/contacts.c \
	%D%/space/contacts.h \
	%D%/space/exclusions.c \
	%D%/space/exclusions.h \
	%D%/space/ghosts.c \
	%D%/space/ghosts.h \
	%D%/space/history.c \
	%D%/space/history.h \
	%D%/space/proximity.c \
	%D%/space/proximity.h \
	%D%/space/search.c \
	%D%/space/search.h \
	%D%/space/space.c \
	%D%/space/space.h
