pkglib_LTLIBRARIES += modules/general_computes.la
modules_general_computes_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_general_computes_la_SOURCES = \
	%D%/module.c \
	%D%/overlap.c \
	%D%/property_atom.c \
	%D%/reduce.c \
	%D%/styles.h
