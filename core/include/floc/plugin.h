// All that a plugin may touch. floc's own fixes, pairs and computes use nothing else.
//
// A style is a table of arguments and a few hooks. Each use of it in a script is an instance, which the
// hooks receive as `self` and hand back to every function of the core. A module is a shared library that
// lists its styles with FLOC_MODULE; it needs no symbol from floc, and keeps no global state.
#ifndef FLOC_PLUGIN_H
#define FLOC_PLUGIN_H

#include "arguments.h"
#include "floc.h"
#include "state.h"

#define FLOC_INTERFACE_VERSION 1

typedef struct floc_host floc_host;
typedef struct floc_file floc_file;
typedef struct floc_registry floc_registry;

// What scripts can read from a compute as c_ID, or from a fix as f_ID. A style gives the shape in
// `create`; the core provides the arrays; the style fills them in `report`, or as it goes.
typedef struct floc_results {
    bool has_scalar;
    int vector_length;
    int per_particle_width;
    double scalar;
    double *vector;
    double **per_particle; // [column][particle], zeroed before each `report`
    // An extensive result grows with the number of particles, and `thermo_modify norm yes` divides it by that.
    bool scalar_is_extensive, vector_is_extensive;
    const bool *element_is_extensive; // optional, for a vector of both kinds
    // A table, read as c_ID[ROW][COLUMN]. Its rows may come and go, so the style owns it.
    int64_t array_rows;
    int array_columns;
    const double *array; // one column after another
    bool array_is_extensive;
} floc_results;

typedef struct floc_instance {
    const floc_host *host;
    void *data; // the style's own struct: zeroed, and then filled from the arguments
    const char *id;
    uint64_t group;
    floc_particles *particles;
    floc_clock *clock;
    const floc_box *box;
    const floc_grid *grid;
    floc_results *results;
    bool idle;                       // set it to have the hooks of a step skipped
    const void *const *coefficients; // of a pair style; read them with floc_coefficients()
} floc_instance;

enum { FLOC_GROUP_ALL = 1 };

static inline bool floc_in_group(const floc_instance *self, int64_t i)
{
    return self->particles->groups[i] & self->group;
}

// ---- Pairs, energy and virial

// A pair style's coefficients for two types, or NULL if it does not act between them. They hold from
// `setup` on, which is called again whenever one has changed.
static inline const void *floc_coefficients(const floc_instance *self, int64_t type, int64_t other)
{
    return self->coefficients[type * (self->particles->types + 1) + other];
}

// Two particles, and what a pair style's `interact` says of them.
typedef struct floc_pair {
    int64_t i, j; // j may be a ghost
    double distance;
    const void *coefficients;
    double force; // positive if it pushes them apart
    double energy;
} floc_pair;

enum { FLOC_CONTACT_BATCH = 64 };

// Contacts that have the same coefficients, laid out for vector loops, and what a pair style's `touch` says of
// them. It must write every force, and every torque if it declared any, even for a contact that ends.
typedef struct floc_contacts {
    int count;                     // at most FLOC_CONTACT_BATCH; valid indices fill the rest
    const int32_t *first, *second; // particles, in either order; the second may be a ghost
    const void *coefficients;
    double elapsed; // since the history was last changed: the timestep, or 0 for a start or a trial
    double (*history)[FLOC_CONTACT_BATCH];   // [number][contact]; zeros at first, and put back after a trial
    double (*force)[FLOC_CONTACT_BATCH];     // [axis][contact], on the first; the second feels the opposite
    double (*torque[2])[FLOC_CONTACT_BATCH]; // on the first and on the second
    bool *ends;                              // set it to have a contact forgotten
} floc_contacts;

// One number among a pair style's coefficients or arguments, by its name in their table.
typedef struct floc_coefficient {
    const char *style; // as in "soft", or "soft:2" for the second of several in a hybrid
    const char *name;
    int type, other;
} floc_coefficient;

// Each owned particle's share of the potential energy and of the virial: xx, yy, zz, xy, xz and yz.
typedef struct floc_tally {
    double *energy, *virial[6];
    double total_energy, total_virial[6];
} floc_tally;

enum { FLOC_FROM_PAIRS = 1, FLOC_FROM_FIXES = 2 };

// The axis of a symmetric tensor's component: its row if `side` is 0, and its column if 1.
static inline int floc_tensor_axis(int component, int side)
{
    static const int axes[2][6] = {{0, 1, 2, 0, 0, 1}, {0, 1, 2, 1, 2, 2}};
    return axes[side][component];
}

static inline void floc_add_virial(const floc_tally *tally, int64_t i, double share, const double arm[3],
                                   const double force[3])
{
    for (int k = 0; k < 6; k++)
        tally->virial[k][i] += share * arm[floc_tensor_axis(k, 0)] * force[floc_tensor_axis(k, 1)];
}

// ---- Styles

typedef enum floc_kind {
    FLOC_FIX,
    FLOC_COMPUTE,
    FLOC_PAIR,
    FLOC_DUMP,
    FLOC_ATOM_STYLE,
    FLOC_COMMAND,  // `create` does the work, and the instance ends with it
    FLOC_FUNCTION, // for formulas; its arguments only name the parameters
} floc_kind;

// The stages of a step, in order. Within a stage, fixes act in the order of the script.
typedef enum floc_stage {
    FLOC_BIOLOGY,      // particles change, appear and go
    FLOC_TRANSPORT,    // the liquid catches up with them
    FLOC_MOVE,         // the first half of a velocity-Verlet step
    FLOC_AFTER_MOVE,   // positions are corrected, particles inserted
    FLOC_FORCES,       // forces are added to those of the pair style; also runs for floc_compute_forces()
    FLOC_AFTER_FORCES, // the second half of a velocity-Verlet step
    FLOC_MECHANICS,    // substeps and minimisers
    FLOC_END_OF_STEP,
    FLOC_OUTPUT, // also runs before the first step of a run
    FLOC_STAGE_LIMIT = 16,
} floc_stage;

typedef floc_status floc_hook(floc_instance *self);
typedef void floc_particle_hook(floc_instance *self, int64_t i);

// Every hook is optional. This struct only ever grows at its end.
typedef struct floc_style {
    floc_kind kind;
    const char *name;
    const char *summary;     // one line
    const char *description; // paragraphs of Markdown: the model, its source, its results
    const char *example;     // lines of script
    const floc_argument *arguments;
    size_t data_size;

    floc_hook *create; // once, after the arguments are read
    floc_hook *setup;  // before each run, once every instance exists
    floc_hook *start;  // after all setups and the first forces, before the first output
    floc_hook *stages[FLOC_STAGE_LIMIT];
    floc_hook *report;                    // brings the results up to date; must not change the simulation
    floc_hook *finish;                    // after each run
    void (*destroy)(floc_instance *self); // also after a failed `create`; floc_resize() memory frees itself

    // Called for each birth that this instance asked for, to place the child. `parent` may be -1.
    void (*born)(floc_instance *self, int64_t parent, int64_t child);

    // Atom styles. `derive` recomputes the columns that follow from others; `assigned` hears that a
    // script gave `column` a new value for one particle, and says whether that is possible.
    void (*derive)(floc_instance *self, int64_t begin, int64_t end);
    bool (*assigned)(floc_instance *self, const double *column, int64_t i);

    // Functions: result[k] = f(inputs[0][k], inputs[1][k], ...). `result` may be inputs[0].
    void (*apply)(const void *context, int64_t count, const double *const *inputs, double *result);

    bool acts_when_minimising; // a fix whose FLOC_FORCES hook also runs for floc_minimise()

    // Pair styles. The core reads each `pair_coeff` by this table into a struct for each two types.
    const floc_argument *coefficients;
    size_t coefficients_size;
    // Checks and completes what was read.
    floc_status (*check_coefficients)(floc_instance *self, void *coefficients);
    // Blends the coefficients of two types into `mixed`, which starts as a copy of `first`, and says whether
    // that is possible. Without it, each number in the table takes the geometric mean.
    bool (*mix)(const void *first, const void *second, void *mixed);
    // All that a force along the line of centres needs: the core has the loops. It is called from any thread,
    // for pairs closer than the coefficient, or else the argument, that is named "cutoff". A style with
    // neither calls floc_need_neighbours(), and is given every listed pair.
    void (*interact)(floc_instance *self, floc_pair *pair);

    // Pair styles and fixes: adds the energy and virial of their forces to the arrays, and changes nothing else.
    // A fix adds only what is to count as the system's, which by LAMMPS's custom its fix_modify keywords decide.
    floc_status (*tally)(floc_instance *self, const floc_tally *tally);

    // Keywords that fix_modify, compute_modify or dump_modify read into the same struct as the arguments.
    // Their fallbacks apply once, before `create`. `modified` is called after each such command.
    const floc_argument *modifiers;
    floc_hook *modified;

    // Atom styles: the columns of `thermo_style one`, ended by NULL, if LAMMPS's would not suit.
    const char *const *thermo_columns;

    // Atom styles: what may stand between the type and the image flags on a data file's line, as in "diameter
    // density x y z", ended by NULL. The number of values picks the form, and the first is written.
    const char *const *data_forms;

    // Pair styles whose contacts have a history, or forces off the line of centres: the core has the loops. It is
    // called from any thread, for the pairs within the reach that the style gave floc_need_neighbours(). A pair
    // that leaves that reach is forgotten. See floc_declare_contacts().
    void (*touch)(floc_instance *self, const floc_contacts *contacts);

    // Pair styles and fixes: the longest timestep that follows their forces on a particle, or INFINITY.
    double (*stable_timestep)(floc_instance *self, int64_t i);

    // The short way to write a fix or a compute. The core has the loop, and calls these from any thread for each
    // particle of the group. `each` comes before the hook of the same stage, and may change only its own
    // particle. `measure` gives a per-particle result, and their sum as the scalar.
    floc_particle_hook *each[FLOC_STAGE_LIMIT];
    double (*measure)(floc_instance *self, int64_t i);

    const void *context; // for `apply`, whose style may have been made at run time
} floc_style;

// ---- Formulas

// What floc_prepare() found out about a formula.
struct floc_formula {
    const char *text;
    bool reads_particles; // per-particle values other than solutes
    bool reads_solutes;
    double value;      // if it reads neither
    bool reads_state;  // it looks up something, such as mass(all) or c_ID, that may follow from the particles
    bool is_extensive; // it is one extensive result of a compute or fix, and nothing more
};

// The items at which to evaluate a formula: at most FLOC_BLOCK of them.
typedef struct floc_sample {
    int64_t count;
    int64_t first;            // item k is particle first + k,
    const int64_t *particles; // unless this lists them
    // If given, solutes[index][k] stands in for the concentration around item k. A formula that reads
    // nothing else from particles then needs none.
    const double *const *solutes;
    const void *reserved[2];
} floc_sample;

// ---- Regions

typedef enum floc_shape {
    FLOC_SHAPE_BLOCK,
    FLOC_SHAPE_SPHERE,
    FLOC_SHAPE_CYLINDER,
    FLOC_SHAPE_CONE,
    FLOC_SHAPE_PLANE,
    FLOC_SHAPE_UNION,
    FLOC_SHAPE_INTERSECT,
} floc_shape;

// A region as it is now. It may move, and a script may define it anew between runs.
typedef struct floc_outline {
    floc_shape shape;
    bool is_outside;        // the region is all that the shape is not
    bool changes;           // with time
    int axis;               // of a cylinder or a cone
    double low[3], high[3]; // a box around it, infinite where there is none
    double volume;          // exact, or NAN; an area in two dimensions
} floc_outline;

enum { FLOC_MOST_SURFACE_CONTACTS = 16 };

typedef struct floc_surface_contact {
    double distance, direction[3]; // from the surface to the centre; a unit vector
    double curvature_radius;       // 0 where the surface is flat, and negative where it is concave
    double velocity[3];            // of the surface there, over the last step
    int face;                      // from 0; it stays the same while a contact lasts
} floc_surface_contact;

// ---- Loops over threads

// Work is cut into blocks of a fixed length, and sums are combined in block order, so the bits of a
// result never depend on the number of threads.
enum { FLOC_BLOCK = 256 };

typedef void floc_work(void *context, int64_t begin, int64_t end);
typedef void floc_partial_work(void *context, int64_t begin, int64_t end, double *totals);

// `values` holds first the sums, which a block finds at 0, and then the maxima, found at -INFINITY.
typedef struct floc_totals {
    int sums, maxima;
    double *values;
} floc_totals;

// Compiles a kernel for each vector instruction set, and picks one when the module is loaded.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define FLOC_KERNEL __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define FLOC_KERNEL
#endif

// ---- The core's functions
//
// Call them as floc_NAME(self, ...). Those marked "any thread" may be called from inside a loop over
// threads. The table only ever grows at its end.

#define FLOC_PRINTF(string, first) __attribute__((format(printf, string, first)))

struct floc_host {
    int version;
    floc_status (*add_styles)(floc_registry *registry, int version, const floc_style *const *styles,
                              size_t style_size);

    // Stops the run. The message should say what is wrong and what would be right; the core adds the
    // script line that made this instance. Any thread.
    floc_status (*fail)(floc_instance *self, const char *format, ...) FLOC_PRINTF(2, 3);
    // Fails with "unknown WHAT 'word'", and suggests the nearest of `names`.
    floc_status (*fail_unknown)(floc_instance *self, const char *what, const char *word, const char *const *names,
                                int64_t count);
    // Each instance's warning is shown once.
    void (*warn)(floc_instance *self, const char *format, ...) FLOC_PRINTF(2, 3);

    // Gives the array whose pointer is at `address` a new length. Old items stay and new ones are zero.
    // The pointer starts as NULL, and the memory goes with the instance.
    floc_status (*resize_bytes)(floc_instance *self, void *address, int64_t count, size_t item_size);

    // Declares a column, or joins one that exists. From then on the core keeps *values pointing at it.
    floc_status (*declare_column)(floc_instance *self, double **values, const floc_column *column);
    // The same for a column that must exist already.
    floc_status (*use_column)(floc_instance *self, double **values, const char *name);
    bool (*has_column)(floc_instance *self, const char *name);
    // Declares, in `create`, numbers of the style's own that evolve, so that restart files keep them.
    // Whatever else a style holds must be something that it can work out again.
    floc_status (*keep)(floc_instance *self, const char *name, double *values, int64_t count);
    // Lets the atom style update its derived columns. The core does so after each FLOC_BIOLOGY hook.
    void (*derive)(floc_instance *self);

    // Requests, from any thread. The core applies them when the hook returns, in the order of particle ids.
    // A split gives the child `share` of each shared column. A spawned particle starts from the initial
    // values, at its parent's position.
    void (*split)(floc_instance *self, int64_t i, double share);
    void (*spawn)(floc_instance *self, int64_t parent, int type);
    void (*remove)(floc_instance *self, int64_t i);
    // Applies them now, and counts them.
    floc_status (*apply_requests)(floc_instance *self, int64_t *applied);
    // Moves a particle to another type, and to that type's groups. Any thread.
    void (*retype)(floc_instance *self, int64_t i, int type);

    // A uniform number in (0, 1) that depends only on the seed, the instance's id, the step, the particle's
    // id and `draw`, which tells one purpose from another. Any thread.
    double (*random)(floc_instance *self, int64_t seed, int64_t id, uint32_t draw);

    // Call `work` on blocks of `block` items that cover [0, count). They fail if any block called floc_fail().
    floc_status (*parallel)(floc_instance *self, int64_t count, int64_t block, floc_work *work, void *context);
    floc_status (*reduce)(floc_instance *self, int64_t count, int64_t block, floc_partial_work *work, void *context,
                          floc_totals totals);

    // Looks up a formula's names and evaluates all that is the same for every particle. It holds until
    // time passes or particles come, go or are sorted. It never sorts them itself.
    floc_status (*prepare)(floc_instance *self, floc_formula *formula);
    // Evaluates a prepared formula. Any thread.
    void (*evaluate)(floc_instance *self, const floc_formula *formula, const floc_sample *sample, double *values);
    bool (*reads_solute)(floc_instance *self, const floc_formula *formula, const floc_solute *solute);
    // Prepares a formula that must have one value, and a finite one.
    floc_status (*value)(floc_instance *self, floc_formula *formula, double *value);

    // Asks, in `create` or `setup`, for pairs whose centres are closer than radii * (r_i + r_j) + gap.
    void (*need_neighbours)(floc_instance *self, double radii, double gap);
    // Brings ghosts and the list up to date. Call it before holding on to any index or array.
    floc_status (*find_neighbours)(floc_instance *self, const floc_neighbours **list);
    // Copies positions to the ghosts that exist, without checking the list.
    void (*move_ghosts)(floc_instance *self);
    // Sets each owner's mark if one of its ghosts has it, and clears the ghosts'.
    void (*collect_marks)(floc_instance *self, uint8_t *marks);
    // Fills an array's halo across periodic faces. Other halo cells are left as they are.
    void (*refresh_halo)(floc_instance *self, const floc_mesh *mesh, double *values);

    // Whether a pair style or a fix adds forces, and their sum at the present positions.
    bool (*has_pair_style)(floc_instance *self);
    bool (*has_forces)(floc_instance *self);
    floc_status (*compute_forces)(floc_instance *self);

    // Whether a point, or a particle's centre, is in a region. Any thread.
    bool (*inside)(floc_instance *self, const floc_region *region, const double point[3]);
    bool (*in_region)(floc_instance *self, const floc_region *region, int64_t i);

    // How styles of different modules work together: one offers a struct under a name, and others ask for
    // the offers of that name, in script order, until they get NULL. Ask again in each `setup`.
    floc_status (*offer)(floc_instance *self, const char *name, void *service);
    void *(*offered)(floc_instance *self, const char *name, int index);

    // How a column was declared, or NULL if there is none of that name.
    const floc_column *(*column_rules)(floc_instance *self, const char *name);

    // Writes to the screen and the log.
    void (*print)(floc_instance *self, const char *format, ...) FLOC_PRINTF(2, 3);
    // Changes the length of the steps to come.
    void (*set_timestep)(floc_instance *self, double timestep);
    // Sets one particle's value as a script's `set` would, so that the atom style follows, and says whether the
    // value is possible. Call floc_derive() after the last. Any thread.
    bool (*assign)(floc_instance *self, double *column, int64_t i, double value);
    // Finds, in `create`, what to multiply lengths by for the `units` that FLOC_UNITS_ARGUMENT read.
    floc_status (*length_scale)(floc_instance *self, int units, double scale[3]);
    // Memory in which one command leaves settings for another. It starts zeroed and lasts until `clear`.
    // NULL means that an error is recorded.
    void *(*settings)(floc_instance *self, const char *name, size_t size);
    // For a command: a run, with its output, in which each step is only the command's own FLOC_MECHANICS hook.
    // Its `start` hook comes first, and it ends the run early by setting `idle`.
    floc_status (*minimise)(floc_instance *self, int64_t most_steps);

    // Finds the places where a region's surface is closer than `cutoff` to a point in the region, or on either
    // side of an open one, and counts them. `contacts` has room for FLOC_MOST_SURFACE_CONTACTS. Any thread.
    int (*surface_contacts)(floc_instance *self, const floc_region *region, const double centre[3], double cutoff,
                            floc_surface_contact *contacts);
    floc_outline (*outline)(floc_instance *self, const floc_region *region);

    // The energy and virial that come from `sources`, a sum of FLOC_FROM_... It may sort the particles. The
    // answer holds until the next call.
    floc_status (*take_tally)(floc_instance *self, unsigned sources, const floc_tally **tally);
    // A compute's results, brought up to date.
    floc_status (*results_of)(floc_instance *self, const char *id, const floc_results **results);
    // Where the style does not act, a coefficient reads as NAN and is not set. One that is mixed follows
    // those that it is mixed from.
    floc_status (*get_coefficient)(floc_instance *self, floc_coefficient which, double *value);
    floc_status (*set_coefficient)(floc_instance *self, floc_coefficient which, double value);

    // Boltzmann's constant in the script's units.
    double (*boltzmann)(floc_instance *self);

    // Opens a file of results, compressed if its name ends in .gz. *file starts as NULL; a file that it
    // holds is closed first. The last one closes with the instance.
    floc_status (*open_file)(floc_instance *self, floc_file **file, const char *path, bool append);
    // Text waits until floc_flush(), so an error never leaves half a record in the file.
    void (*write)(floc_instance *self, floc_file *file, const char *format, ...) FLOC_PRINTF(3, 4);
    // For a user's format, read by FLOC_FORMAT.
    void (*write_number)(floc_instance *self, floc_file *file, const char *format, double value);
    floc_status (*flush)(floc_instance *self, floc_file *file);
    // Replaces ${name} and $(formula) as `print` does. The result holds until the next call.
    floc_status (*substitute)(floc_instance *self, const char *text, const char **result);
    const char *(*group_name)(floc_instance *self, uint64_t group);

    // Checks a formula's names and fills in its flags, but evaluates nothing. `length` is that of its vector,
    // or -1. Of a compute with several results it takes the vector if `wants_vector`.
    floc_status (*inspect)(floc_instance *self, floc_formula *formula, bool wants_vector, int64_t *length);
    // Prepares a formula that must be a vector. The items of a sample are then its elements.
    floc_status (*prepare_vector)(floc_instance *self, floc_formula *formula, int64_t *length);
    // Makes the present step the last of the run, and perhaps has later runs skipped.
    void (*end_run)(floc_instance *self, bool skips_later_runs);
    // For kept numbers whose count evolves too: how many a restart file holds under this name, or -1. Make room
    // for that many in `create`, and call floc_keep() again whenever they move.
    int64_t (*saved_count)(floc_instance *self, const char *name);

    // For a style with `touch`, in `create` or `setup`. Each contact remembers `history` numbers, which the core
    // carries through lists, sorting and restart files. The first `directed` of them change sign when the two
    // particles change places. `torque` is NULL, or the style's own three pointers to the columns that gain
    // torques.
    floc_status (*declare_contacts)(floc_instance *self, int history, int directed, double *const *torque);
    // Keeps *values pointing at a copy of a column, which is taken before each of the style's `each` loops and
    // is on ghosts too. Read neighbours from it, since other threads may be changing the column itself.
    floc_status (*use_snapshot)(floc_instance *self, double **values, const char *name);
    // Moves on to particle i's next neighbour within the reach given to floc_need_neighbours(), and says whether
    // there was one. Start from {0}. Outside `each` and `measure`, call floc_find_neighbours() first. Any thread.
    bool (*next_neighbour)(floc_instance *self, int64_t i, floc_neighbour *neighbour);
    // A request to add an amount of a solute, in kg or mol, to the liquid around a particle. Any thread.
    void (*release)(floc_instance *self, int64_t i, floc_solute *solute, double amount);
    // The gradient of a solute's concentration in a particle's grid cell. Any thread.
    void (*gradient)(floc_instance *self, const floc_solute *solute, int64_t i, double gradient[3]);

    // For `count` points, distances within which, but for rounding, no part of a region's surface lies. Any thread.
    void (*clearances)(floc_instance *self, const floc_region *region, int64_t count,
                       const double *const position[3], double *clearances);

    // Checks the names in a text for floc_substitute(), but evaluates nothing.
    floc_status (*check_text)(floc_instance *self, const char *text);
};

#define FLOC_CALL(function, self, ...) (self)->host->function(self, __VA_ARGS__)
#define floc_fail(...) (FLOC_CALL(fail, __VA_ARGS__), FLOC_FAILED)
#define floc_fail_unknown(...) (FLOC_CALL(fail_unknown, __VA_ARGS__), FLOC_FAILED)
#define floc_warn(...) FLOC_CALL(warn, __VA_ARGS__)
#define floc_resize(self, array, count) FLOC_CALL(resize_bytes, self, &(array), count, sizeof *(array))
#define floc_declare_column(...) FLOC_CALL(declare_column, __VA_ARGS__)
#define floc_use_column(...) FLOC_CALL(use_column, __VA_ARGS__)
#define floc_has_column(...) FLOC_CALL(has_column, __VA_ARGS__)
#define floc_keep(...) FLOC_CALL(keep, __VA_ARGS__)
#define floc_derive(self) (self)->host->derive(self)
#define floc_split(...) FLOC_CALL(split, __VA_ARGS__)
#define floc_spawn(...) FLOC_CALL(spawn, __VA_ARGS__)
#define floc_remove(...) FLOC_CALL(remove, __VA_ARGS__)
#define floc_apply_requests(...) FLOC_CALL(apply_requests, __VA_ARGS__)
#define floc_retype(...) FLOC_CALL(retype, __VA_ARGS__)
#define floc_random(...) FLOC_CALL(random, __VA_ARGS__)
#define floc_parallel(...) FLOC_CALL(parallel, __VA_ARGS__)
#define floc_reduce(...) FLOC_CALL(reduce, __VA_ARGS__)
#define floc_prepare(...) FLOC_CALL(prepare, __VA_ARGS__)
#define floc_evaluate(...) FLOC_CALL(evaluate, __VA_ARGS__)
#define floc_reads_solute(...) FLOC_CALL(reads_solute, __VA_ARGS__)
#define floc_value(...) FLOC_CALL(value, __VA_ARGS__)
#define floc_need_neighbours(...) FLOC_CALL(need_neighbours, __VA_ARGS__)
#define floc_find_neighbours(...) FLOC_CALL(find_neighbours, __VA_ARGS__)
#define floc_move_ghosts(self) (self)->host->move_ghosts(self)
#define floc_collect_marks(...) FLOC_CALL(collect_marks, __VA_ARGS__)
#define floc_refresh_halo(...) FLOC_CALL(refresh_halo, __VA_ARGS__)
#define floc_has_pair_style(self) (self)->host->has_pair_style(self)
#define floc_has_forces(self) (self)->host->has_forces(self)
#define floc_compute_forces(self) (self)->host->compute_forces(self)
#define floc_inside(...) FLOC_CALL(inside, __VA_ARGS__)
#define floc_in_region(...) FLOC_CALL(in_region, __VA_ARGS__)
#define floc_surface_contacts(...) FLOC_CALL(surface_contacts, __VA_ARGS__)
#define floc_clearances(...) FLOC_CALL(clearances, __VA_ARGS__)
#define floc_outline_of(...) FLOC_CALL(outline, __VA_ARGS__)
#define floc_offer(...) FLOC_CALL(offer, __VA_ARGS__)
#define floc_offered(...) FLOC_CALL(offered, __VA_ARGS__)
#define floc_column_rules(...) FLOC_CALL(column_rules, __VA_ARGS__)
#define floc_print(...) FLOC_CALL(print, __VA_ARGS__)
#define floc_set_timestep(...) FLOC_CALL(set_timestep, __VA_ARGS__)
#define floc_assign(...) FLOC_CALL(assign, __VA_ARGS__)
#define floc_length_scale(...) FLOC_CALL(length_scale, __VA_ARGS__)
#define floc_settings(...) FLOC_CALL(settings, __VA_ARGS__)
#define floc_minimise(...) FLOC_CALL(minimise, __VA_ARGS__)
#define floc_take_tally(...) FLOC_CALL(take_tally, __VA_ARGS__)
#define floc_results_of(...) FLOC_CALL(results_of, __VA_ARGS__)
#define floc_get_coefficient(...) FLOC_CALL(get_coefficient, __VA_ARGS__)
#define floc_set_coefficient(...) FLOC_CALL(set_coefficient, __VA_ARGS__)
#define floc_boltzmann(self) (self)->host->boltzmann(self)
#define floc_open_file(...) FLOC_CALL(open_file, __VA_ARGS__)
#define floc_write(...) FLOC_CALL(write, __VA_ARGS__)
#define floc_write_number(...) FLOC_CALL(write_number, __VA_ARGS__)
#define floc_flush(...) FLOC_CALL(flush, __VA_ARGS__)
#define floc_substitute(...) FLOC_CALL(substitute, __VA_ARGS__)
#define floc_check_text(...) FLOC_CALL(check_text, __VA_ARGS__)
#define floc_group_name(...) FLOC_CALL(group_name, __VA_ARGS__)
#define floc_inspect(...) FLOC_CALL(inspect, __VA_ARGS__)
#define floc_prepare_vector(...) FLOC_CALL(prepare_vector, __VA_ARGS__)
#define floc_end_run(...) FLOC_CALL(end_run, __VA_ARGS__)
#define floc_saved_count(...) FLOC_CALL(saved_count, __VA_ARGS__)
#define floc_declare_contacts(...) FLOC_CALL(declare_contacts, __VA_ARGS__)
#define floc_use_snapshot(...) FLOC_CALL(use_snapshot, __VA_ARGS__)
#define floc_next_neighbour(...) FLOC_CALL(next_neighbour, __VA_ARGS__)
#define floc_release(...) FLOC_CALL(release, __VA_ARGS__)
#define floc_gradient(...) FLOC_CALL(gradient, __VA_ARGS__)

// Calls work(self, begin, end) on blocks of the owned particles.
static inline floc_status floc_each_block(floc_instance *self, floc_work *work)
{
    return floc_parallel(self, self->particles->count, FLOC_BLOCK, work, self);
}

// A solute's concentration around a particle.
static inline double floc_concentration(const floc_instance *self, const floc_solute *solute, int64_t i)
{
    return solute->values[floc_cell_of(self->grid, self->particles, i)];
}

// Moves a particle by distance * direction, as far as the walls allow.
static inline void floc_shift(floc_instance *self, int64_t i, const double direction[3], double distance)
{
    floc_particles *particles = self->particles;
    for (int axis = 0; axis < self->box->dimensions; axis++) {
        double *position = &particles->position[axis][i];
        *position =
            floc_clear_of_walls(self->box, axis, *position + distance * direction[axis], particles->radius[i]);
    }
}

// Whether something that comes at random, at `rate`, befalls a particle in this step.
static inline bool floc_happens(floc_instance *self, int64_t seed, int64_t i, uint32_t draw, double rate)
{
    return rate > 0 &&
           floc_random(self, seed, self->particles->id[i], draw) < -expm1(-rate * self->clock->timestep);
}

// A direction uniform on the sphere, or on the circle in two dimensions. It uses `draw` and `draw` + 1.
static inline void floc_random_direction(floc_instance *self, int64_t seed, int64_t id, uint32_t draw,
                                         double direction[3])
{
    const double angle = 2 * FLOC_PI * floc_random(self, seed, id, draw);
    const double height = self->box->dimensions == 3 ? 2 * floc_random(self, seed, id, draw + 1) - 1 : 0;
    const double width = sqrt(1 - height * height);
    direction[0] = width * cos(angle);
    direction[1] = width * sin(angle);
    direction[2] = height;
}

// ---- Modules

typedef floc_status floc_module_entry(const floc_host *host, floc_registry *registry);

// Defines a module's one entry point: FLOC_MODULE(&first_style, &second_style)
#define FLOC_MODULE(...)                                                                       \
    FLOC_EXPORT floc_module_entry floc_module;                                                 \
    floc_status floc_module(const floc_host *host, floc_registry *registry)                    \
    {                                                                                          \
        static const floc_style *const styles[] = {__VA_ARGS__, NULL};                         \
        return host->add_styles(registry, FLOC_INTERFACE_VERSION, styles, sizeof(floc_style)); \
    }

#endif
