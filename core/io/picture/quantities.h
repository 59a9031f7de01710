// Lengths and times as a reader would like to see them.
#ifndef FLOC_PICTURE_QUANTITIES_H
#define FLOC_PICTURE_QUANTITIES_H

#include <stdbool.h>

struct quantity {
    char text[32];
};

// The greatest of 1, 2 or 5 times a power of ten that is no more than `limit`.
double round_length(double limit);

// Such as "20 µm" and "2.5 d". A value that is not in SI gets no unit.
struct quantity describe_length(double length, bool in_metres);
struct quantity describe_time(double time, bool in_seconds);

#endif
