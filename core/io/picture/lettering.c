#include "io/picture/lettering.h"

#include "io/picture/font.h"

#include <stdlib.h>

// In the font's units.
static const double pen_width = 8.5, letter_gap = 19;

enum { MOST_STROKES = 160, DEGREES_PER_STROKE = 12 };

// A glyph as straight strokes on the canvas.
struct outline {
    struct point origin;
    double scale;
    struct point pen;
    struct rectangle bounds;
    int count;
    struct point from[MOST_STROKES], to[MOST_STROKES];
};

static void move_pen(struct outline *outline, double x, double y, bool drawing)
{
    const struct point to = {outline->origin.x + outline->scale * x, outline->origin.y - outline->scale * y, 0};
    if (drawing && outline->count < MOST_STROKES) {
        outline->from[outline->count] = outline->pen;
        outline->to[outline->count++] = to;
    }
    outline->pen = to;
    const struct rectangle old = outline->bounds;
    outline->bounds = (struct rectangle){fmin(old.left, to.x), fmin(old.top, to.y), fmax(old.right, to.x),
                                         fmax(old.bottom, to.y)};
}

static double read_number(const char **path)
{
    char *end;
    const long number = strtol(*path, &end, 10);
    *path = end;
    return (double)number;
}

static void trace_arc(struct outline *outline, const char **path, double x, double y, bool drawing)
{
    const double across = read_number(path), up = read_number(path);
    const double first = read_number(path), sweep = read_number(path) - first;
    const int strokes = 1 + (int)(fabs(sweep) / DEGREES_PER_STROKE);
    for (int k = 0; k <= strokes; k++) {
        const double angle = (first + sweep * k / strokes) * RADIANS_PER_DEGREE;
        move_pen(outline, x + across * cos(angle), y + up * sin(angle), drawing || k > 0);
    }
}

static void trace(struct outline *outline, const char *path)
{
    bool drawing = false;
    while (*path) {
        if (*path == ';') {
            drawing = false;
            path++;
        }
        while (*path == ' ' || *path == ',')
            path++;
        const bool is_arc = *path == '(';
        path += is_arc;
        const double x = read_number(&path), y = read_number(&path);
        if (is_arc)
            trace_arc(outline, &path, x, y, drawing);
        else
            move_pen(outline, x, y, drawing);
        path += is_arc;
        drawing = true;
    }
}

static void draw_outline(struct canvas *canvas, const struct outline *outline, struct colour colour)
{
    const double reach = outline->scale * pen_width / 2 + 0.5;
    const struct rectangle *bounds = &outline->bounds;
    const struct span rows =
        span_between(bounds->top - reach, bounds->bottom + reach, (struct span){0, canvas->height});
    const struct span columns =
        span_between(bounds->left - reach, bounds->right + reach, (struct span){0, canvas->width});
    for (int y = rows.begin; y < rows.end; y++) {
        for (int x = columns.begin; x < columns.end; x++) {
            double distance = reach;
            for (int k = 0; k < outline->count; k++) {
                const struct point nearest = nearest_on_segment(outline->from[k], outline->to[k], x + 0.5, y + 0.5);
                distance = clamp(distance_in_plane(nearest, x + 0.5, y + 0.5), 0, distance);
            }
            canvas_blend(canvas, x, y, colour, reach - distance);
        }
    }
}

// Pixels per unit of the font. The pen's own width counts towards the height.
static double scale_for(double height)
{
    return height / (FONT_CAPITAL_HEIGHT + pen_width);
}

double lettering_width(const char *text, double height)
{
    double width = *text ? pen_width - letter_gap : 0;
    while (*text)
        width += font_next_glyph(&text)->width + letter_gap;
    return width * scale_for(height);
}

double lettering_fit(const char *text, double height, double room)
{
    const double width = lettering_width(text, height);
    return width > room ? height * fmax(room, 0) / width : height;
}

void lettering_draw(struct canvas *canvas, const char *text, struct point start, double height,
                    struct colour colour)
{
    const double scale = scale_for(height);
    struct point origin = {start.x + scale * pen_width / 2, start.y - scale * pen_width / 2, 0};
    while (*text) {
        const struct glyph *glyph = font_next_glyph(&text);
        struct outline outline = {
            .origin = origin, .scale = scale, .bounds = {origin.x, origin.y, origin.x, origin.y}};
        trace(&outline, glyph->path);
        draw_outline(canvas, &outline, colour);
        origin.x += scale * (glyph->width + letter_gap);
    }
}
