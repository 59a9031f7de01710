// The colours of Okabe and Ito (2008), with grey for their black, which would show no shading.
#include "io/picture/scene.h"

static const struct colour colours[] = {
    {0, 114, 178},   // blue
    {230, 159, 0},   // orange
    {0, 158, 115},   // bluish green
    {204, 121, 167}, // reddish purple
    {110, 110, 110}, // grey
    {240, 228, 66},  // yellow
    {213, 94, 0},    // vermilion
    {86, 180, 233},  // sky blue
};

enum { COLOUR_COUNT = sizeof colours / sizeof *colours };

static struct colour halfway(struct colour colour, int grey)
{
    return (struct colour){(uint8_t)((colour.red + grey) / 2), (uint8_t)((colour.green + grey) / 2),
                           (uint8_t)((colour.blue + grey) / 2)};
}

// When the colours run out they come again, first lighter and then darker.
struct colour palette_colour(int index)
{
    const struct colour colour = colours[index % COLOUR_COUNT];
    switch (index / COLOUR_COUNT % 3) {
    case 1: return halfway(colour, 255);
    case 2: return halfway(colour, 0);
    default: return colour;
    }
}
