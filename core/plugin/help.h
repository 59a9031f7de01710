// Help on styles, written from their argument tables. It is Markdown that also reads well on a terminal.
#ifndef FLOC_PLUGIN_HELP_H
#define FLOC_PLUGIN_HELP_H

#include "plugin/registry.h"

// One line, such as "fix ID GROUP name SIZE [seed SEED]".
void help_add_usage(struct text *text, const floc_style *style);
void help_add_coefficients_usage(struct text *text, const floc_style *style);
void help_add_page(struct text *text, const floc_style *style);
// Every style with its summary.
floc_status help_add_index(struct text *text, const floc_registry *registry);
// Every page.
floc_status help_add_reference(struct text *text, const floc_registry *registry);

#endif
