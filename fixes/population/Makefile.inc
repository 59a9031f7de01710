pkglib_LTLIBRARIES += modules/population.la
modules_population_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_population_la_SOURCES = \
	%D%/adapt.c \
	%D%/evaporate.c \
	%D%/module.c \
	%D%/obstacles.c \
	%D%/obstacles.h \
	%D%/pour.c \
	%D%/styles.h
