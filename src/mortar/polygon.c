#include "mortar/polygon.h"

double polygon_area(int count, const Point *corners)
{
    double twice = 0;
    for (int k = 2; k < count; k++) {
        const Point u = point_sub(corners[k - 1], corners[0]);
        const Point v = point_sub(corners[k], corners[0]);
        twice += u.x[0] * v.x[1] - u.x[1] * v.x[0];
    }
    return fabs(twice) / 2;
}

static void append(PlanePolygon *polygon, Point corner)
{
    /* Only corners that rounding has doubled can overflow it. */
    if (polygon->count < MAX_POLYGON_CORNERS)
        polygon->corner[polygon->count++] = corner;
}

void polygon_clip(PlanePolygon *polygon, int axis, double at, double sign)
{
    const PlanePolygon whole = *polygon;
    polygon->count = 0;
    for (int k = 0; k < whole.count; k++) {
        const Point from = whole.corner[k], to = whole.corner[(k + 1) % whole.count];
        const double a = sign * (from.x[axis] - at), b = sign * (to.x[axis] - at);
        if (a >= 0)
            append(polygon, from);
        if ((a > 0 && b < 0) || (a < 0 && b > 0)) {
            Point crossing = point_add(from, a / (a - b), point_sub(to, from));
            crossing.x[axis] = at;
            append(polygon, crossing);
        }
    }
}

static bool is_rectangle(int count, const Point *c)
{
    if (count != 4)
        return false;
    const int a = c[0].x[0] == c[1].x[0] ? 0 : 1, b = 1 - a;
    return c[0].x[a] == c[1].x[a] && c[1].x[b] == c[2].x[b] && c[2].x[a] == c[3].x[a] &&
           c[3].x[b] == c[0].x[b];
}

static void rectangle_rule(Point from, Point to, const int order[2], PlaneRule *rule)
{
    Quadrature line[2];
    for (int a = 0; a < 2; a++)
        simplex_quadrature(2, (Point[]){{{from.x[a]}}, {{to.x[a]}}}, order[a], &line[a]);
    for (int j = 0; j < line[1].count; j++)
        for (int i = 0; i < line[0].count; i++) {
            rule->point[rule->count] = (Point){{line[0].point[i].x[0], line[1].point[j].x[0]}};
            rule->weight[rule->count++] = line[0].weight[i] * line[1].weight[j];
        }
}

void polygon_rule(int count, const Point *corners, PlaneOrder order, PlaneRule *rule)
{
    rule->count = 0;
    if (is_rectangle(count, corners)) {
        rectangle_rule(corners[0], corners[2], order.rectangle, rule);
        return;
    }
    for (int k = 2; k < count; k++) {
        Quadrature fan;
        simplex_quadrature(3, (Point[]){corners[0], corners[k - 1], corners[k]}, order.triangle,
                           &fan);
        for (int q = 0; q < fan.count; q++) {
            rule->point[rule->count] = fan.point[q];
            rule->weight[rule->count++] = fan.weight[q];
        }
    }
}
