// The surface of a region as a wall.
#include "styles.h"
#include "wall.h"

struct region_wall {
    struct wall wall;
    floc_region *region;
};

static int find(floc_instance *self, const double centre[3], double cutoff, floc_surface_contact *contacts)
{
    return floc_surface_contacts(self, ((const struct region_wall *)self->data)->region, centre, cutoff, contacts);
}

static floc_status create(floc_instance *self)
{
    return wall_create(self, (struct wall_shape){.find = find});
}

static const floc_argument arguments[] = {
    WALL_FORCE_ARGUMENT,
    {"region", FLOC_REGION(struct region_wall, region), .form = FLOC_REQUIRED_KEYWORD,
     .help = "whose surface is the wall"},
    WALL_CONTACTS_ARGUMENT,
    {0},
};

const floc_style fix_wall_gran_region = {
    .kind = FLOC_FIX,
    .name = "wall/gran/region",
    .summary = "The surface of a region as a wall with friction",
    .description =
        "Particles in the region touch its surface, with a contact for each face that they reach; an open "
        "region is touched from both sides. The wall drags them along as the region moves, turns or "
        "changes its shape. " WALL_CONTACTS_DESCRIPTION,
    .example = "fix drum all wall/gran/region hertz/history 2e5 NULL 50 NULL 0.5 1 region barrel",
    .arguments = arguments,
    .data_size = sizeof(struct region_wall),
    .create = create,
    .stages[FLOC_FORCES] = wall_add_forces,
    .report = wall_report,
    .stable_timestep = wall_stable_timestep,
};
