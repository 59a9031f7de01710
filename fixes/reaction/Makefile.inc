pkglib_LTLIBRARIES += modules/reaction.la
modules_reaction_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_reaction_la_LIBADD = libkinetics.la libmultigrid.la
modules_reaction_la_SOURCES = \
	%D%/culture.c \
	%D%/culture.h \
	%D%/diffusion.c \
	%D%/module.c \
	%D%/newton.c \
	%D%/reaction.c \
	%D%/styles.h \
	%D%/transport.c \
	%D%/transport.h
