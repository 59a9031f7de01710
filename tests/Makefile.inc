check_PROGRAMS = %D%/unit-tests
tests_unit_tests_CPPFLAGS = $(CORE_CPPFLAGS) -I$(srcdir)/libraries $(CRITERION_CFLAGS) $(PNG_CFLAGS) \
	-DSOURCE_FOLDER='"$(abs_srcdir)"' -DBUILD_FOLDER='"$(abs_builddir)"'
tests_unit_tests_CFLAGS = $(AM_CFLAGS) $(OPENMP_CFLAGS)
tests_unit_tests_LDADD = libcore.la $(CORE_LIBS) libmultigrid.la $(CRITERION_LIBS)
tests_unit_tests_SOURCES = \
	%D%/unit/pixels.c \
	%D%/unit/pixels.h \
	%D%/unit/support.c \
	%D%/unit/support.h \
	%D%/unit/test_base.c \
	%D%/unit/test_cells.c \
	%D%/unit/test_check.c \
	%D%/unit/test_data.c \
	%D%/unit/test_contacts.c \
	%D%/unit/test_dump_image.c \
	%D%/unit/test_formula.c \
	%D%/unit/test_lammps.c \
	%D%/unit/test_motion.c \
	%D%/unit/test_multigrid.c \
	%D%/unit/test_neighbours.c \
	%D%/unit/test_output.c \
	%D%/unit/test_picture.c \
	%D%/unit/test_pour.c \
	%D%/unit/test_reaction.c \
	%D%/unit/test_relax.c \
	%D%/unit/test_restart.c \
	%D%/unit/test_script.c \
	%D%/unit/test_setup.c

EXTRA_DIST += %D%/cases %D%/readers %D%/run-cases %D%/run-examples

# Idle threads must sleep, because tests run side by side and some start more threads than there are cores.
check-local: $(check_PROGRAMS)
	OMP_WAIT_POLICY=passive %D%/unit-tests
	OMP_WAIT_POLICY=passive $(srcdir)/%D%/run-cases ./floc $(srcdir)/%D%/cases
	$(PYTHON) -B $(srcdir)/%D%/readers/test_ase.py ./floc
	OMP_WAIT_POLICY=passive $(srcdir)/%D%/run-examples ./floc $(srcdir)/scripts
