// Lines of UTF-8 text in floc's own font. `height` is that of a capital letter, in pixels.
#ifndef FLOC_IO_PICTURE_LETTERING_H
#define FLOC_IO_PICTURE_LETTERING_H

#include "io/picture/canvas.h"

double lettering_width(const char *text, double height);
// The greatest height, up to `height`, at which the text is no wider than `room`.
double lettering_fit(const char *text, double height, double room);
// `start` is the left end of the baseline.
void lettering_draw(struct canvas *canvas, const char *text, struct point start, double height,
                    struct colour colour);

#endif
