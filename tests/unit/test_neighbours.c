// The neighbour list against a search of all pairs and all periodic images.
#include "support.h"

#include "script/interpreter.h"

static int64_t count_touching_images(const struct model *model, int64_t i, int64_t j, int images)
{
    const floc_particles *particles = &model->particles.public;
    const floc_box *box = &model->box;
    const int span = 2 * images + 1;
    int64_t count = 0;
    for (int image = 0; image < span * span * span; image++) {
        double squared = 0;
        bool exists = true;
        for (int axis = 0, rest = image; axis < 3; axis++, rest /= span) {
            const int shift = rest % span - images;
            const double gap = particles->position[axis][i] - particles->position[axis][j] -
                               shift * (box->high[axis] - box->low[axis]);
            exists = exists && (shift == 0 || (box->periodic[axis] && axis < box->dimensions));
            squared += gap * gap;
        }
        count += exists && (i != j || squared > 0) && sqrt(squared) < particles->radius[i] + particles->radius[j];
    }
    return count;
}

static int64_t count_listed_contacts(const struct simulation *simulation, int64_t i)
{
    const floc_particles *particles = &simulation->model.particles.public;
    const floc_neighbours *list = &simulation->space.list;
    int64_t count = 0;
    for (int32_t n = 0; n < list->count[i]; n++) {
        double separation[3];
        const int64_t j = list->of[i][n];
        count += floc_separation(particles, i, j, separation) < particles->radius[i] + particles->radius[j];
    }
    return count;
}

static void expect_complete_list(floc *program, int images)
{
    struct simulation *simulation = program->simulation;
    space_need(&simulation->space, 1, 0);
    cr_assert(space_update(&simulation->space) == FLOC_OK, "%s", floc_error(program));
    const int64_t count = simulation->model.particles.public.count;
    int64_t contacts = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t wanted = 0;
        for (int64_t j = 0; j < count; j++)
            wanted += count_touching_images(&simulation->model, i, j, images);
        cr_assert_eq(count_listed_contacts(simulation, i), wanted);
        contacts += wanted;
    }
    cr_expect(contacts > count / 4, "too few contacts to test anything");
}

#define SPHERES "atom_style sphere\nregion box block "

Test(neighbours, sizes_mixed_a_hundred_to_one)
{
    expect_complete_list(simulate("boundary p p f\n" SPHERES
                                  "-3 9 0 7 0 8\ncreate_box 1 box\ncreate_atoms 1 random 700 1 NULL\n"
                                  "set group all diameter 4*0.01^sqrt(random(0,1,2))"),
                         1);
}

Test(neighbours, a_box_smaller_than_its_particles)
{
    expect_complete_list(simulate(SPHERES "0 0.6 0 0.9 0 3\ncreate_box 1 box\ncreate_atoms 1 random 12 1 NULL"), 3);
}

Test(neighbours, two_dimensions)
{
    expect_complete_list(
        simulate("dimension 2\n" SPHERES "0 20 0 15 -0.1 0.1\ncreate_box 1 box\ncreate_atoms 1 random 400 1 NULL"),
        1);
}

Test(neighbours, clusters_far_apart_fold_into_few_bins)
{
    floc *program =
        simulate("boundary f f f\n" SPHERES "0 1e5 0 1e5 0 1e5\ncreate_box 1 box\n"
                 "region near block 0 5 0 5 0 30\nregion far block 99990 99995 99960 99995 99990 99995\n"
                 "create_atoms 1 random 500 1 near\ncreate_atoms 1 random 500 1 far");
    expect_complete_list(program, 0);
}

Test(neighbours, the_list_stays_complete_as_particles_move_and_grow)
{
    floc *program = simulate(
        SPHERES
        "0 6 0 6 0 6\ncreate_box 1 box\ncreate_atoms 1 random 200 1 NULL\nvariable start equal $(xcm(all,x))");
    for (int round = 0; round < 12; round++) {
        carry_on(program, "set group all y y+random(-0.02,0.02,1) diameter diameter*1.02");
        floc_particles *particles = &program->simulation->model.particles.public;
        for (int64_t i = 0; i < particles->count; i++)
            particles->position[0][i] += 0.03;
        expect_complete_list(program, 1);
    }
    // Crossing a periodic face is counted, so the centre of mass moves on.
    expect_near(value_of(program, "xcm(all,x)-v_start"), 0.36, 1e-12);
    cr_expect(program->simulation->space.list.builds < 12);
}
