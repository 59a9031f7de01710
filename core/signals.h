// How the floc program meets Ctrl-C, a scheduler's notice, and a crash.
#ifndef FLOC_SIGNALS_H
#define FLOC_SIGNALS_H

#include <floc/floc.h>

#include <stdbool.h>

// With `saves`, SIGINT and SIGTERM have the script save and stop.
void signals_catch(floc *program, bool saves);
void signals_forget_program(void);
// Dies of the signal that stopped the script, if one did, which tells a shell loop around floc to stop too.
void signals_pass_on(void);

#endif
