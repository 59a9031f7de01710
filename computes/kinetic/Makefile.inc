pkglib_LTLIBRARIES += modules/kinetic_computes.la
modules_kinetic_computes_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_kinetic_computes_la_SOURCES = \
	%D%/com.c \
	%D%/energy.c \
	%D%/module.c \
	%D%/styles.h \
	%D%/temperature.c
