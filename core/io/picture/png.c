#include "io/picture/canvas.h"

#include <png.h>

_Static_assert(sizeof(struct colour) == 3, "libpng reads the pixels as packed bytes");

bool canvas_write_png(const struct canvas *canvas, FILE *file)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)canvas->width,
        .height = (png_uint_32)canvas->height,
        .format = PNG_FORMAT_RGB,
        .flags = PNG_IMAGE_FLAG_FAST,
    };
    return png_image_write_to_stdio(&image, file, 0, canvas->pixels, 0, NULL) && fflush(file) == 0;
}
