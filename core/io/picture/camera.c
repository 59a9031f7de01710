#include "io/picture/camera.h"

#include <string.h>

// Leaves room for spheres that stand out of the box.
static const double filled_part = 0.96;

static void cross(const double a[3], const double b[3], double result[3])
{
    result[0] = a[1] * b[2] - a[2] * b[1];
    result[1] = a[2] * b[0] - a[0] * b[2];
    result[2] = a[0] * b[1] - a[1] * b[0];
}

bool camera_aim(struct camera *camera, const double towards[3], const double up[3])
{
    double right[3];
    cross(up, towards, right);
    const double length = sqrt(dot(right, right));
    if (!(length > 1e-9 * sqrt(dot(up, up))))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        camera->towards[axis] = towards[axis];
        camera->right[axis] = right[axis] / length;
    }
    cross(camera->right, camera->towards, camera->down);
    return true;
}

void camera_fit(struct camera *camera, const double low[3], const double high[3], struct rectangle frame)
{
    double width = 0, height = 0;
    for (int axis = 0; axis < 3; axis++) {
        camera->centre[axis] = (low[axis] + high[axis]) / 2;
        width += fabs(camera->right[axis]) * (high[axis] - low[axis]);
        height += fabs(camera->down[axis]) * (high[axis] - low[axis]);
    }
    camera->middle = (struct point){(frame.left + frame.right) / 2, (frame.top + frame.bottom) / 2, 0};
    camera->scale = 1 / fmax(width / (frame.right - frame.left), height / (frame.bottom - frame.top));
}

struct camera camera_of_scene(const struct scene *scene, struct rectangle frame)
{
    const struct view *view = &scene->view;
    const double theta = view->theta * RADIANS_PER_DEGREE, phi = view->phi * RADIANS_PER_DEGREE;
    const double towards[3] = {sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)};
    // A viewer who looks along `up` keeps the bearing that they had on the way there.
    const double north[3] = {-cos(theta) * cos(phi), -cos(theta) * sin(phi), sin(theta)};

    struct camera camera = {0};
    if (!camera_aim(&camera, towards, view->up))
        camera_aim(&camera, towards, north);
    camera_fit(&camera, scene->low, scene->high, frame);
    camera.scale *= filled_part * view->zoom;
    memcpy(camera.centre, view->centre, sizeof camera.centre);
    return camera;
}

struct camera camera_magnified(const struct camera *camera, double factor)
{
    struct camera result = *camera;
    result.middle.x *= factor;
    result.middle.y *= factor;
    result.scale *= factor;
    return result;
}
