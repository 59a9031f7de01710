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
    &read_data_command,
    &write_data_command,
    &set_command,
    &group_command,
    &velocity_command,
    &displace_atoms_command,
    &delete_atoms_command,
    &replicate_command,
    &change_box_command,
    &grid_command,
    &solute_command,
    // What acts on it
    &pair_style_command,
    &pair_coeff_command,
    &pair_modify_command,
    &fix_command,
    &unfix_command,
    &compute_command,
    &uncompute_command,
    &fix_modify_command,
    &compute_modify_command,
    &timestep_command,
    &reset_timestep_command,
    &run_command,
    &write_restart_command,
    &read_restart_command,
    &restart_command,
    &neighbor_command,
    &neigh_modify_command,
    // Output
    &thermo_command,
    &thermo_style_command,
    &thermo_modify_command,
    &dump_command,
    &undump_command,
    &dump_modify_command,
    &write_dump_command,
    &dump_atom,
    &dump_xyz,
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
    // Accepted from LAMMPS scripts
    &atom_modify_command,
    &balance_command,
    &comm_modify_command,
    &comm_style_command,
    &communicate_command,
    &newton_command,
    &package_command,
    &processors_command,
    &suffix_command,
    &timer_command,
    &fix_balance,
    &shell_command,
    NULL,
};

floc_status check_name(floc_instance *self, const char *what, const char *word)
{
    if (!is_name(word))
        return floc_fail(self, "'%s' cannot name a %s; use letters, digits and underscores", word, what);
    return FLOC_OK;
}
