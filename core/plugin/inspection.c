#include "plugin/inspection.h"

#include "base/units.h"

#include <string.h>

struct inspection {
    const floc_style *style;
    bool needs_marks;
    struct errors *errors;
};

// Values reach a style in SI units, so a table that named another would be wrong by its factor.
static floc_status check_unit(const struct inspection *inspection, const floc_argument *row)
{
    for (const char *text = row->unit; text;) {
        const char *alternative = strstr(text, " or ");
        struct unit unit;
        FLOC_TRY(
            unit_parse(inspection->errors, text, alternative ? (size_t)(alternative - text) : strlen(text), &unit));
        if (unit.multiplier != unit.divisor)
            return errors_fail(
                inspection->errors,
                "%s gives its argument '%s' the unit \"%s\", but values arrive in SI units; write it "
                "with m, kg, s and mol. Scripts may still use any unit",
                inspection->style->name, row->name, row->unit);
        text = alternative ? alternative + strlen(" or ") : NULL;
    }
    return FLOC_OK;
}

static floc_status inspect_table(const struct inspection *inspection, const floc_argument *table, size_t *size)
{
    for (const floc_argument *row = table; row && row->name; row++) {
        if (inspection->needs_marks && row->mark != FLOC_ROW_MARK)
            return errors_fail(inspection->errors,
                               "a table of %s's arguments has no end; make {0} its last row, and give each other "
                               "row a type, such as FLOC_NUMBER",
                               inspection->style->name);
        FLOC_TRY(check_unit(inspection, row));
        *size = row->owner_size > *size ? row->owner_size : *size;
        size_t item_size = 0;
        FLOC_TRY(inspect_table(inspection, row->parts, row->type == FLOC_AS_LIST ? &item_size : size));
    }
    return FLOC_OK;
}

floc_status style_inspect(floc_style *style, bool is_from_module, struct errors *errors)
{
    const struct inspection inspection = {style, is_from_module && style->kind != FLOC_FUNCTION, errors};
    FLOC_TRY(inspect_table(&inspection, style->arguments, &style->data_size));
    FLOC_TRY(inspect_table(&inspection, style->modifiers, &style->data_size));
    return inspect_table(&inspection, style->coefficients, &style->coefficients_size);
}
