// A font of pen strokes, so that pictures need no font file.
#ifndef FLOC_IO_PICTURE_FONT_H
#define FLOC_IO_PICTURE_FONT_H

enum { FONT_CAPITAL_HEIGHT = 70 };

// The pen goes through the parts of `path` in turn, and lifts at a semicolon. A part is a point "x y", or an
// arc of an ellipse "(x y radius_x radius_y from to)" with angles in degrees. The baseline is at y = 0.
struct glyph {
    int width;
    const char *path;
};

// The glyph for the first character of some UTF-8 text, which it steps past. A character that the font lacks
// becomes its plain likeness, or else an empty box.
const struct glyph *font_next_glyph(const char **text);

#endif
