#include "result/report/path.h"

#include <math.h>

static int to_units(double fraction)
{
    return (int)lround(PATH_UNITS * fmin(fmax(fraction, -1), 2));
}

/* Steps are relative, which keeps them short. The first one counts from the origin. */
static void step(Path *path, char command, Spot to)
{
    const int x = to_units(to.x[0]), y = to_units(1 - to.x[1]);
    if (x != path->x || y != path->y || path->text.length == 0)
        buffer_format(&path->text, "%c%d %d", command, x - path->x, y - path->y);
    path->x = x;
    path->y = y;
}

void path_move(Path *path, Spot to)
{
    step(path, 'm', to);
}

void path_line(Path *path, Spot to)
{
    step(path, 'l', to);
}

void path_segment(Path *path, Spot from, Spot to)
{
    path_move(path, from);
    path_line(path, to);
}

void path_dot(Path *path, Spot at)
{
    path_move(path, at);
    buffer_add(&path->text, "h0");
}

void path_add(Buffer *page, const Path *path, const char *attributes)
{
    if (path->text.length > 0)
        buffer_format(page, "<path %s d=\"%s\"/>", attributes, path->text.data);
}
