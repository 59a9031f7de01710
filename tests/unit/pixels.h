// Reads PNG files back and measures what is in them.
#ifndef FLOC_TESTS_PIXELS_H
#define FLOC_TESTS_PIXELS_H

#include "io/picture/canvas.h"

// The pixels of one hue, however they are shaded.
struct blob {
    double area;
    double x, y; // the centroid
};

// Decodes a file and closes it.
struct canvas read_png(FILE *file);

bool same_colour(struct colour a, struct colour b);
bool same_pixels(const struct canvas *a, const struct canvas *b);
struct blob find_blob(const struct canvas *canvas, struct colour hue);

// The length, in pixels, of the lowest dark run in the bottom right corner.
double measure_scale_bar(const struct canvas *canvas);

// The flat colours of the legend's last line, from left to right. Returns how many there are.
int read_legend(const struct canvas *canvas, struct colour *colours, int most);

#endif
