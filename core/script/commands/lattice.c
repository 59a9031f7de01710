#include "script/commands.h"

enum lattice_style { NONE, SC, BCC, FCC, HCP, DIAMOND, SQ, SQ2, HEX, CUSTOM };

struct site {
    double at[3];
};

struct orientation {
    int axis;
    int64_t direction[3];
};

struct lattice_request {
    enum lattice_style style;
    double scale, origin[3], spacing[3], edges[3][3];
    floc_list orientations, sites;
};

static const struct standard_lattice {
    int dimensions, site_count;
    double squared_edges[3];
    struct site sites[8];
} standard[] = {
    [SC] = {3, 1, {1, 1, 1}, {{{0, 0, 0}}}},
    [BCC] = {3, 2, {1, 1, 1}, {{{0, 0, 0}}, {{0.5, 0.5, 0.5}}}},
    [FCC] = {3, 4, {1, 1, 1}, {{{0, 0, 0}}, {{0.5, 0.5, 0}}, {{0.5, 0, 0.5}}, {{0, 0.5, 0.5}}}},
    [HCP] = {3, 4, {1, 3, 8.0 / 3}, {{{0, 0, 0}}, {{0.5, 0.5, 0}}, {{0.5, 5.0 / 6, 0.5}}, {{0, 1.0 / 3, 0.5}}}},
    [DIAMOND] = {3,
                 8,
                 {1, 1, 1},
                 {{{0, 0, 0}},
                  {{0, 0.5, 0.5}},
                  {{0.5, 0, 0.5}},
                  {{0.5, 0.5, 0}},
                  {{0.25, 0.25, 0.25}},
                  {{0.25, 0.75, 0.75}},
                  {{0.75, 0.25, 0.75}},
                  {{0.75, 0.75, 0.25}}}},
    [SQ] = {2, 1, {1, 1, 1}, {{{0, 0, 0}}}},
    [SQ2] = {2, 2, {1, 1, 1}, {{{0, 0, 0}}, {{0.5, 0.5, 0}}}},
    [HEX] = {2, 2, {1, 3, 1}, {{{0, 0, 0}}, {{0.5, 0.5, 0}}}},
    [CUSTOM] = {0, 0, {1, 1, 1}, {{{0}}}},
};

static floc_status choose_cell(floc_instance *self, struct lattice *lattice)
{
    const struct lattice_request *request = self->data;
    const struct standard_lattice *known = &standard[request->style];
    const bool is_custom = request->style == CUSTOM;
    if (!is_custom && known->dimensions != self->box->dimensions)
        return floc_fail(self, "this lattice is for %d dimensions; use %s", known->dimensions,
                         known->dimensions == 2 ? "sc, bcc, fcc, hcp or diamond" : "sq, sq2 or hex");
    if (is_custom != (request->sites.count > 0))
        return floc_fail(self, "'basis' goes with the style custom, which needs at least one");
    for (int edge = 0; edge < 3; edge++) {
        lattice->cell[edge][edge] = sqrt(known->squared_edges[edge]);
        if (isnan(request->edges[edge][0]))
            continue;
        if (!is_custom)
            return floc_fail(self, "a1, a2 and a3 go with the style custom");
        memcpy(lattice->cell[edge], request->edges[edge], sizeof lattice->cell[edge]);
    }
    if (lattice_cell_volume(lattice) == 0)
        return floc_fail(self, "a1, a2 and a3 lie in one plane; they must span a cell");
    lattice->basis_count = is_custom ? request->sites.count : known->site_count;
    FLOC_TRY(arena_resize(&model_of(self)->arena, lattice->basis, lattice->basis_count));
    memcpy(lattice->basis, is_custom ? request->sites.items : known->sites,
           (size_t)lattice->basis_count * sizeof(struct site));
    return FLOC_OK;
}

static floc_status orient(floc_instance *self, struct lattice *lattice)
{
    const struct lattice_request *request = self->data;
    const struct orientation *orientations = request->orientations.items;
    double(*rows)[3] = lattice->rotation;
    for (int64_t k = 0; k < request->orientations.count; k++) {
        const int64_t *direction = orientations[k].direction;
        const double length = hypot(hypot((double)direction[0], (double)direction[1]), (double)direction[2]);
        for (int axis = 0; axis < 3; axis++)
            rows[orientations[k].axis][axis] = (double)direction[axis] / length;
    }
    for (int axis = 0; axis < 3; axis++) {
        const int a = (axis + 1) % 3, b = (axis + 2) % 3;
        if (!(fabs(rows[0][a] * rows[1][b] - rows[0][b] * rows[1][a] - rows[2][axis]) < 1e-12))
            return floc_fail(self, "the 'orient' directions must be at right angles and right-handed");
    }
    return FLOC_OK;
}

static floc_status define_lattice(floc_instance *self)
{
    const struct lattice_request *request = self->data;
    struct model *model = model_of(self);
    struct lattice lattice = lattice_without_sites(request->scale);
    if (request->style != NONE) {
        FLOC_TRY(choose_cell(self, &lattice));
        FLOC_TRY(orient(self, &lattice));
        if (model->units == UNITS_LJ)
            lattice.scale = pow((double)lattice.basis_count / fabs(lattice_cell_volume(&lattice)) / request->scale,
                                1.0 / self->box->dimensions);
        lattice_measure_spacing(&lattice);
    }
    for (int axis = 0; axis < 3; axis++) {
        lattice.origin[axis] = request->origin[axis];
        if (!isnan(request->spacing[axis]))
            lattice.spacing[axis] = request->spacing[axis] * lattice.scale;
    }
    if (self->box->dimensions == 2 && lattice.origin[2] != 0)
        return floc_fail(self, "a two-dimensional lattice needs 0 as the z of its origin");
    arena_release(&model->arena, model->lattice.basis);
    model->lattice = lattice;
    return FLOC_OK;
}

static const floc_argument styles[] = {
    {"none", FLOC_OPTION},
    {"sc", FLOC_OPTION},
    {"bcc", FLOC_OPTION},
    {"fcc", FLOC_OPTION},
    {"hcp", FLOC_OPTION},
    {"diamond", FLOC_OPTION},
    {"sq", FLOC_OPTION},
    {"sq2", FLOC_OPTION},
    {"hex", FLOC_OPTION},
    {"custom", FLOC_OPTION},
    {0},
};

static const floc_argument orientation[] = {
    {"axis", FLOC_CHOICE(struct orientation, axis, FLOC_AXES)},
    {"i", FLOC_INTEGER(struct orientation, direction[0])},
    {"j", FLOC_INTEGER(struct orientation, direction[1])},
    {"k", FLOC_INTEGER(struct orientation, direction[2])},
    {0},
};

static const floc_argument arguments[] = {
    {"lattice style", FLOC_CHOICE(struct lattice_request, style, styles),
     .help = "sq, sq2 and hex are two-dimensional"},
    {"scale", FLOC_NUMBER(struct lattice_request, scale), .unit = "m", .range = FLOC_POSITIVE,
     .help = "the unit cell's edge; under units lj, the number density"},
    {"origin", FLOC_RECORD(FLOC_XYZ(struct lattice_request, origin, .unit = "1", .range = "[0,1)")),
     .form = FLOC_KEYWORD, .fallback = "0 0 0", .help = "a shift, in fractions of a spacing"},
    {"orient", FLOC_LIST(struct lattice_request, orientations, struct orientation, orientation),
     .form = FLOC_KEYWORD, .help = "the lattice direction that lies along a box axis"},
    {"spacing", FLOC_RECORD(FLOC_XYZ(struct lattice_request, spacing, .unit = "1", .range = FLOC_POSITIVE)),
     .form = FLOC_KEYWORD, .help = "lattice spacings as multiples of the edge, in place of the unit cell's extent"},
    {"a1", FLOC_RECORD(FLOC_XYZ(struct lattice_request, edges[0], .unit = "1")), .form = FLOC_KEYWORD,
     .help = "a custom cell's first edge"},
    {"a2", FLOC_RECORD(FLOC_XYZ(struct lattice_request, edges[1], .unit = "1")), .form = FLOC_KEYWORD,
     .help = "its second"},
    {"a3", FLOC_RECORD(FLOC_XYZ(struct lattice_request, edges[2], .unit = "1")), .form = FLOC_KEYWORD,
     .help = "its third"},
    {"basis",
     FLOC_LIST(struct lattice_request, sites, struct site,
               FLOC_XYZ(struct site, at, .unit = "1", .range = "[0,1)")),
     .form = FLOC_KEYWORD, .help = "a site of a custom cell; repeat it for more"},
    {0},
};

const floc_style lattice_command = {
    COMMAND("lattice", struct lattice_request, arguments, define_lattice),
    .summary = "Define sites for create_atoms, and the spacing that later lengths are counted in",
    .example = "lattice sc 2[um] origin 0.5 0.5 0.5",
};
