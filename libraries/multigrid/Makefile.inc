noinst_LTLIBRARIES += libmultigrid.la
libmultigrid_la_SOURCES = \
	%D%/cycle.c \
	%D%/krylov.c \
	%D%/krylov.h \
	%D%/levels.c \
	%D%/levels.h \
	%D%/multigrid.h \
	%D%/vector.c \
	%D%/vector.h
