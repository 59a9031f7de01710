pkglib_LTLIBRARIES += modules/central_pairs.la
modules_central_pairs_la_LDFLAGS = $(MODULE_LDFLAGS)
modules_central_pairs_la_SOURCES = %D%/soft.c
