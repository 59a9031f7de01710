// Looks over a style as it is registered, for the slips that would crash a run or spoil it in silence.
#ifndef FLOC_PLUGIN_INSPECTION_H
#define FLOC_PLUGIN_INSPECTION_H

#include "base/errors.h"

// Also raises the style's sizes to those of the structs that its tables fill. The rows of a style from a module
// must have been written with the macros of floc/arguments.h.
floc_status style_inspect(floc_style *style, bool is_from_module, struct errors *errors);

#endif
