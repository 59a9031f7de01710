pkglib_LTLIBRARIES += modules/stress_computes.la
modules_stress_computes_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_stress_computes_la_SOURCES = \
	%D%/contact_atom.c \
	%D%/energy.c \
	%D%/module.c \
	%D%/pressure.c \
	%D%/styles.h \
	%D%/terms.c \
	%D%/terms.h
