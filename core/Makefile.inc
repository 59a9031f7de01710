CORE_CPPFLAGS = -I$(srcdir)/core/include -I$(srcdir)/core -D_GNU_SOURCE
CORE_LIBS = $(PNG_LIBS) $(ZLIB_LIBS)

pkginclude_HEADERS = %D%/include/floc/arguments.h %D%/include/floc/floc.h %D%/include/floc/plugin.h \
	%D%/include/floc/state.h

# The program holds the core itself, so that it runs from the build folder without a wrapper script.
bin_PROGRAMS = floc
floc_SOURCES = %D%/main.c
floc_CPPFLAGS = $(CORE_CPPFLAGS)
floc_LDADD = libcore.a $(CORE_LIBS)
floc_LDFLAGS = $(OPENMP_CFLAGS)

noinst_LIBRARIES = libcore.a
libcore_a_CPPFLAGS = $(CORE_CPPFLAGS) $(PNG_CFLAGS) $(ZLIB_CFLAGS) -DFLOC_MODULE_FOLDER='"$(pkglibdir)"'
libcore_a_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS) -fPIC
libcore_a_SOURCES = \
	%D%/base/archive.c \
	%D%/base/archive.h \
	%D%/base/console.c \
	%D%/base/console.h \
	%D%/base/errors.c \
	%D%/base/errors.h \
	%D%/base/files.c \
	%D%/base/files.h \
	%D%/base/gzip.c \
	%D%/base/gzip.h \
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
	%D%/formula/syntax.c \
	%D%/formula/syntax.h \
	%D%/formula/variables.c \
	%D%/formula/variables.h \
	%D%/io/columns.c \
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
	%D%/plugin/help.c \
	%D%/plugin/help.h \
	%D%/plugin/loader.c \
	%D%/plugin/registry.c \
	%D%/plugin/registry.h \
	%D%/plugin/values.c \
	%D%/run/attributes.c \
	%D%/run/central.c \
	%D%/run/central.h \
	%D%/run/group_functions.c \
	%D%/run/host.c \
	%D%/run/instance.c \
	%D%/run/keywords.c \
	%D%/run/names.c \
	%D%/run/names.h \
	%D%/run/observables.c \
	%D%/run/pairs.c \
	%D%/run/pairs.h \
	%D%/run/requests.c \
	%D%/run/requests.h \
	%D%/run/saved.c \
	%D%/run/saved.h \
	%D%/run/simulation.c \
	%D%/run/simulation.h \
	%D%/run/special_functions.c \
	%D%/run/step.c \
	%D%/run/step.h \
	%D%/run/step_functions.c \
	%D%/run/tally.c \
	%D%/run/tally.h \
	%D%/run/writing.c \
	%D%/run/writing.h \
	%D%/script/check.c \
	%D%/script/commands.c \
	%D%/script/commands.h \
	%D%/script/commands/atom_styles.c \
	%D%/script/commands/box.c \
	%D%/script/commands/change_box.c \
	%D%/script/commands/create_atoms.c \
	%D%/script/commands/delete_atoms.c \
	%D%/script/commands/displace_atoms.c \
	%D%/script/commands/editing.c \
	%D%/script/commands/editing.h \
	%D%/script/commands/flow.c \
	%D%/script/commands/grid.c \
	%D%/script/commands/group.c \
	%D%/script/commands/group_dynamic.c \
	%D%/script/commands/lattice.c \
	%D%/script/commands/messages.c \
	%D%/script/commands/modify.c \
	%D%/script/commands/pair.c \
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
	%D%/script/lexer.c \
	%D%/script/lexer.h \
	%D%/script/library.c \
	%D%/space/bins.c \
	%D%/space/bins.h \
	%D%/space/exclusions.c \
	%D%/space/exclusions.h \
	%D%/space/ghosts.c \
	%D%/space/ghosts.h \
	%D%/space/proximity.c \
	%D%/space/proximity.h \
	%D%/space/search.c \
	%D%/space/search.h \
	%D%/space/space.c \
	%D%/space/space.h
