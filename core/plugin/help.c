#include "plugin/help.h"

#include "plugin/arguments.h"

#include <ctype.h>
#include <stdlib.h>

// Beyond this many, a usage line leaves keywords and options to the list below it.
enum { MOST_SPELT_OUT = 6, PAGE_WIDTH = 100 };

static const struct section {
    floc_kind kind;
    const char *title;
} sections[] = {
    {FLOC_COMMAND, "Commands"},   {FLOC_ATOM_STYLE, "Atom styles"}, {FLOC_FIX, "Fixes"},
    {FLOC_PAIR, "Pair styles"},   {FLOC_COMPUTE, "Computes"},       {FLOC_DUMP, "Dumps"},
    {FLOC_FUNCTION, "Functions"},
};

static void add_table_usage(struct text *text, const floc_argument *table);

static void add_placeholder(struct text *text, const char *name)
{
    text_add_string(text, " ");
    for (; *name; name++)
        text_add_format(text, "%c", *name == ' ' ? '_' : toupper((unsigned char)*name));
}

static bool has_only_bare_options(const floc_argument *choice)
{
    for (const floc_argument *option = choice->parts; option->name; option++)
        if (option->type != FLOC_AS_RECORD || option->parts || option - choice->parts >= MOST_SPELT_OUT)
            return false;
    return true;
}

// What follows a row's keyword, with a space before each word.
static void add_value_usage(struct text *text, const floc_argument *row)
{
    if (row->type == FLOC_AS_SWITCH) {
        text_add_string(text, " yes|no");
    } else if (row->type == FLOC_AS_CHOICE && has_only_bare_options(row)) {
        for (const floc_argument *option = row->parts; option->name; option++)
            text_add_format(text, "%c%s", option == row->parts ? ' ' : '|', option->name);
    } else if (row->type == FLOC_AS_RECORD || (row->type == FLOC_AS_LIST && row->parts)) {
        add_table_usage(text, row->parts);
    } else if (row->type != FLOC_AS_FLAG) {
        add_placeholder(text, row->name);
    }
    if (row->type == FLOC_AS_LIST && !argument_is_keyword(row))
        text_add_string(text, " ...");
}

static void add_table_usage(struct text *text, const floc_argument *table)
{
    int keywords = 0;
    for (const floc_argument *row = table; row && row->name; row++)
        keywords += row->form == FLOC_KEYWORD;
    for (const floc_argument *row = table; row && row->name; row++) {
        if (row->form == FLOC_KEYWORD && keywords > MOST_SPELT_OUT)
            continue;
        const size_t start = text->length;
        const bool is_optional = row->form == FLOC_OPTIONAL || row->form == FLOC_KEYWORD;
        text_add_string(text, is_optional ? " " : "");
        if (argument_is_keyword(row))
            text_add_format(text, " %s", row->name);
        add_value_usage(text, row);
        if (is_optional && text->length > start + 1) {
            text->characters[start + 1] = '[';
            text_add_string(text, "]");
        }
    }
    if (keywords > MOST_SPELT_OUT)
        text_add_string(text, " [KEYWORD VALUE ...]");
}

static void add_title(struct text *text, const floc_style *style)
{
    const char *command = kind_command(style->kind);
    text_add_format(text, "%s%s%s", command, *command ? " " : "", style->name);
}

void help_add_usage(struct text *text, const floc_style *style)
{
    if (style->kind == FLOC_FIX || style->kind == FLOC_COMPUTE || style->kind == FLOC_DUMP)
        text_add_format(text, "%s ID GROUP %s", kind_command(style->kind), style->name);
    else
        add_title(text, style);
    if (style->kind != FLOC_FUNCTION) {
        add_table_usage(text, style->arguments);
        return;
    }
    for (const floc_argument *row = style->arguments; row->name; row++)
        text_add_format(text, "%s%s", row == style->arguments ? "(" : ", ", row->name);
    text_add_string(text, ")");
}

void help_add_coefficients_usage(struct text *text, const floc_style *style)
{
    text_add_string(text, "pair_coeff I J");
    add_table_usage(text, style->coefficients);
}

// Breaks the text from `start` on into lines of the page's width. Indented lines, which are code, stay whole.
static void wrap(struct text *text, size_t start)
{
    size_t line = start, last_space = 0;
    for (size_t k = start; k < text->length && !text->failed; k++) {
        char *characters = text->characters;
        if (characters[k] == '\n')
            line = k + 1;
        else if (characters[k] == ' ' && isalpha((unsigned char)characters[k + 1]))
            last_space = k;
        if (k >= line + PAGE_WIDTH && last_space > line && !strchr(" |", characters[line])) {
            characters[last_space] = '\n';
            line = last_space + 1;
        }
    }
}

static void add_details(struct text *text, const floc_argument *row)
{
    text_add_format(text, "%s%s", row->help ? ": " : "", row->help ? row->help : "");
    if (row->unit && !same_text(row->unit, "1"))
        text_add_format(text, "; in %s", row->unit);
    if (row->range)
        text_add_format(text, "; within %s", row->range);
    for (const floc_special *special = row->specials; special && special->word; special++)
        text_add_format(text, "%s%s", special == row->specials ? "; or " : ", ", special->word);
    if (row->fallback)
        text_add_format(text, "; default %s", row->fallback);
    text_add_string(text, "\n");
}

static void add_rows(struct text *text, const floc_argument *table, int depth, bool are_options)
{
    for (const floc_argument *row = table; row && row->name; row++) {
        // Rows that are named only in a usage line, or that only group others, need no entry.
        if (!row->help && !are_options && !argument_is_keyword(row)) {
            add_rows(text, row->parts, depth, row->type == FLOC_AS_CHOICE);
            continue;
        }
        text_add_format(text, "%*s-", 2 * depth, "");
        const size_t start = text->length;
        text_add_string(text, " ");
        if (argument_is_keyword(row) || (are_options && row->form != FLOC_OPTIONAL))
            text_add_format(text, " %s", row->name);
        add_value_usage(text, row);
        if (text->length > start + 1)
            text->characters[start + 1] = '`';
        text_add_string(text, "`");
        const bool repeats_parts = row->type == FLOC_AS_CHOICE && row > table && row[-1].parts == row->parts;
        text_add_string(text, repeats_parts && !row->help ? ": likewise" : "");
        add_details(text, row);
        if (!repeats_parts && (row->type != FLOC_AS_CHOICE || !has_only_bare_options(row) || row->parts->help))
            add_rows(text, row->parts, depth + 1, row->type == FLOC_AS_CHOICE);
    }
}

static void add_indented(struct text *text, const char *lines)
{
    while (*lines) {
        const size_t length = strcspn(lines, "\n");
        text_add_format(text, "    %.*s\n", (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
}

void help_add_page(struct text *text, const floc_style *style)
{
    text_add_string(text, "### ");
    add_title(text, style);
    text_add_format(text, "\n\n%s.\n\n    ", style->summary ? style->summary : "No summary");
    help_add_usage(text, style);
    if (style->kind == FLOC_PAIR) {
        text_add_string(text, "\n    ");
        help_add_coefficients_usage(text, style);
    }
    text_add_string(text, "\n\n");
    const size_t before_rows = text->length;
    if (style->kind != FLOC_FUNCTION)
        add_rows(text, style->arguments, 0, false);
    add_rows(text, style->coefficients, 0, false);
    if (text->length > before_rows)
        text_add_string(text, "\n");
    if (style->modifiers) {
        if (style->kind != FLOC_COMMAND)
            text_add_format(text, "`%s_modify ID` takes:\n\n", kind_command(style->kind));
        add_rows(text, style->modifiers, 0, false);
        text_add_string(text, "\n");
    }
    if (style->description) {
        const size_t start = text->length;
        text_add_format(text, "%s\n\n", style->description);
        wrap(text, start);
    }
    if (style->example) {
        text_add_string(text, "Example:\n\n");
        add_indented(text, style->example);
        text_add_string(text, "\n");
    }
}

static int compare_names(const void *a, const void *b)
{
    return strcmp((*(const floc_style *const *)a)->name, (*(const floc_style *const *)b)->name);
}

static floc_status add_sections(struct text *text, const floc_registry *registry, bool whole_pages)
{
    const floc_style **styles = NULL;
    FLOC_TRY(arena_resize(text->arena, styles, registry->count));
    for (int k = 0; k < registry->count; k++)
        styles[k] = registry->styles[k];
    qsort(styles, (size_t)registry->count, sizeof(const floc_style *), compare_names);
    for (int s = 0; s < LENGTH_OF(sections); s++) {
        int shown = 0;
        for (int k = 0; k < registry->count; k++) {
            if (styles[k]->kind != sections[s].kind)
                continue;
            if (shown++ == 0)
                text_add_format(text, whole_pages ? "## %s\n\n" : "\n%s\n", sections[s].title);
            if (whole_pages)
                help_add_page(text, styles[k]);
            else
                text_add_format(text, "  %-20s %s\n", styles[k]->name,
                                styles[k]->summary ? styles[k]->summary : "");
        }
    }
    return text_status(text);
}

floc_status help_add_index(struct text *text, const floc_registry *registry)
{
    return add_sections(text, registry, false);
}

floc_status help_add_reference(struct text *text, const floc_registry *registry)
{
    text_add_string(text,
                    "# Command reference\n\n"
                    "`make reference` writes this page from the styles' argument tables. `floc -h fix NAME` or\n"
                    "`floc -h COMMAND` shows one entry. Units are those under `units si`.\n\n");
    return add_sections(text, registry, true);
}
