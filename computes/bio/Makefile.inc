pkglib_LTLIBRARIES += modules/bio_computes.la
modules_bio_computes_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_bio_computes_la_SOURCES = \
	%D%/film.c \
	%D%/mass.c \
	%D%/module.c \
	%D%/styles.h
