AC_INIT([floc], [0.1.0])
AC_CONFIG_SRCDIR([core/main.c])
AC_CONFIG_AUX_DIR([support])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AM_PROG_AR
LT_INIT([dlopen disable-static])
AC_OPENMP

AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([floc needs dlopen to load its modules])])
AC_SEARCH_LIBS([sqrt], [m])
PKG_CHECK_MODULES([PNG], [libpng])
PKG_CHECK_MODULES([ZLIB], [zlib])
dnl Systems differ in what they call Lua 5.4.
PKG_CHECK_MODULES([LUA], [lua5.4], [], [PKG_CHECK_MODULES([LUA], [lua >= 5.4 lua < 5.5])])
PKG_CHECK_MODULES([CRITERION], [criterion], [have_criterion=yes],
                  [AC_MSG_WARN([Criterion is missing, so 'make check' will fail])])

dnl The system's packages may be missing from the first Python on the path.
AC_ARG_VAR([PYTHON], [a Python 3 that has ASE and NumPy, for make check])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

AC_CONFIG_FILES([Makefile floc.pc])
AC_OUTPUT
