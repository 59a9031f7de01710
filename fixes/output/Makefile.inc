pkglib_LTLIBRARIES += modules/output_fixes.la
modules_output_fixes_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_output_fixes_la_SOURCES = \
	%D%/ave_chunk.c \
	%D%/ave_time.c \
	%D%/average.c \
	%D%/average.h \
	%D%/halt.c \
	%D%/module.c \
	%D%/print.c \
	%D%/styles.h
