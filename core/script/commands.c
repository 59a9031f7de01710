#include "script/commands.h"

#include "io/output.h"

const floc_style *const core_styles[] = {
    // The box and what is in it
    &atom_style_atomic,
    &atom_style_sphere,
    &units_command,
    &dimension_command,
    &boundary_command,
    &atom_style_command,
    &create_box_command,
    &mass_command,
    &lattice_command,
    &region_command,
    &create_atoms_command,
    &set_command,
    &group_command,
    &grid_command,
    &solute_command,
    // What acts on it
    &fix_command,
    &unfix_command,
    &compute_command,
    &uncompute_command,
    &timestep_command,
    &run_command,
    &neighbor_command,
    // Output
    &thermo_command,
    &thermo_style_command,
    &dump_command,
    &undump_command,
    &dump_custom,
    &dump_csv,
    &dump_image,
    &print_command,
    &echo_command,
    &log_command,
    &help_command,
    // The language
    &variable_command,
    &next_command,
    &include_command,
    &label_command,
    &jump_command,
    &if_command,
    &clear_command,
    &quit_command,
    NULL,
};

const floc_argument length_units_options[] = {{"box", FLOC_OPTION}, {"lattice", FLOC_OPTION}, {0}};

// 5[um] can only mean five micrometres, whatever the lattice.
floc_status length_scale(floc_instance *self, int units, double scale[3])
{
    const struct argument_reader *arguments = &instance_of(self)->arguments;
    const double *spacing = model_of(self)->lattice.spacing;
    const bool has_lattice = spacing[0] != 1 || spacing[1] != 1 || spacing[2] != 1;
    if (has_lattice && arguments->has_length_with_unit) {
        if (units == IN_LATTICE_UNITS)
            return floc_fail(self, "a length that carries a unit cannot be in lattice units; write 'units box'");
        if (units != IN_BOX_UNITS && arguments->has_length_without_unit)
            return floc_fail(self,
                             "some lengths carry a unit, and the others could be lattice spacings; give them all "
                             "units, or add 'units box'");
    }
    for (int axis = 0; axis < 3; axis++)
        scale[axis] = units == IN_BOX_UNITS || arguments->has_length_with_unit ? 1 : spacing[axis];
    return FLOC_OK;
}

floc_status check_name(floc_instance *self, const char *what, const char *word)
{
    if (!is_name(word))
        return floc_fail(self, "'%s' cannot name a %s; use letters, digits and underscores", word, what);
    return FLOC_OK;
}
