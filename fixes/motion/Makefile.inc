pkglib_LTLIBRARIES += modules/motion.la
modules_motion_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_motion_la_SOURCES = \
	%D%/enforce2d.c \
	%D%/module.c \
	%D%/nve.c \
	%D%/styles.h
