/* Product Gauss rules. A simplex is a collapsed cube, whose Jacobian becomes a weight. */
#include "mesh/cell.h"

#include <stddef.h>

typedef struct {
    double point[MAX_GAUSS], weight[MAX_GAUSS];
} LineRule;

/* GAUSS[α][n − 1] has n points for ∫ f(t) (1 − t)^α dt over [0, 1]. */
static const LineRule GAUSS[3][MAX_GAUSS] = {
    {
        {{0.5}, {1.0}},
        {{0.2113248654051871, 0.7886751345948129}, {0.5, 0.5}},
        {{0.11270166537925831, 0.5, 0.8872983346207417},
         {0.2777777777777778, 0.4444444444444444, 0.2777777777777778}},
        {{0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970263},
         {0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692}},
        {{0.046910077030668004, 0.23076534494715845, 0.5, 0.7692346550528415, 0.953089922969332},
         {0.11846344252809454, 0.23931433524968324, 0.28444444444444444, 0.23931433524968324,
          0.11846344252809454}},
    },
    {
        {{0.3333333333333333}, {0.5}},
        {{0.1550510257216822, 0.6449489742783178}, {0.31804138174397717, 0.18195861825602283}},
        {{0.08858795951270394, 0.4094668644407347, 0.787659461760847},
         {0.20093191373895963, 0.22924110635958625, 0.06982697990145412}},
        {{0.05710419611451768, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195},
         {0.13550691343148813, 0.20346456801027135, 0.12984754760823244, 0.03118097095000808}},
        {{0.03980985705146874, 0.19801341787360818, 0.43797481024738616, 0.6954642733536361,
          0.9014649142011736},
         {0.09678159022665168, 0.16717463809436955, 0.1463869870846698, 0.07390887007261666,
          0.015747914521692274}},
    },
    {
        {{0.25}, {0.3333333333333333}},
        {{0.12251482265544138, 0.5441518440112253}, {0.2325474512535079, 0.10078588207982543}},
        {{0.07299402407314973, 0.34700376603835187, 0.7050022098884984},
         {0.15713636106488663, 0.14624626925986603, 0.029950703008580697}},
        {{0.04850054944699733, 0.2386007375518623, 0.5170472951043675, 0.7958514178967728},
         {0.11088841561127798, 0.1434587897992142, 0.06863388717292307, 0.010352240749918066}},
        {{0.03457893991821509, 0.17348032077169573, 0.3898863870655193, 0.6343334726308868,
          0.8510542129470164},
         {0.08176478428577091, 0.12619896189991148, 0.08920016122159, 0.032055600722961916,
          0.004113825203099008}},
    },
};

/* Sets the count, and the points and weights on the unit cube or simplex. */
static void reference_rule(int dimension, bool simplex, int order, Quadrature *rule)
{
    rule->count = 1;
    rule->reference[0] = (Point){{0}};
    rule->weight[0] = 1;
    for (int a = 0; a < dimension; a++) {
        const LineRule *line = &GAUSS[simplex ? a : 0][order - 1];
        for (int k = order - 1; k >= 0; k--) { /* the first layer is the source, so it goes last */
            const double shrink = simplex ? 1 - line->point[k] : 1;
            for (int q = 0; q < rule->count; q++) {
                Point reference = point_scale(shrink, rule->reference[q]);
                reference.x[a] = line->point[k];
                rule->reference[k * rule->count + q] = reference;
                rule->weight[k * rule->count + q] = rule->weight[q] * line->weight[k];
            }
        }
        rule->count *= order;
    }
}

void cell_quadrature(const Cell *cell, int order, Quadrature *rule)
{
    const ShapeInfo *info = shape_info(cell->shape);
    reference_rule(info->dimension, info->simplex, order, rule);
    if (info->simplex || cell->aligned) {
        Tensor jacobian;
        const double determinant = cell_jacobian(cell, rule->reference[0], &jacobian, NULL);
        for (int q = 0; q < rule->count; q++) {
            const Point offset = tensor_apply(&jacobian, rule->reference[q]);
            rule->point[q] = point_add(cell->corner[0], 1, offset);
            rule->weight[q] *= determinant;
        }
        return;
    }
    for (int q = 0; q < rule->count; q++) {
        rule->point[q] = cell_point(cell, rule->reference[q]);
        rule->weight[q] *= cell_jacobian(cell, rule->reference[q], NULL, NULL);
    }
}

/* A rule on a segment, a triangle, or a bilinear patch with its corners in binary order. Its
 * `reference` holds the coordinates (s, t) on that face. */
static void face_rule(int corner_count, const Point *corners, int order, Quadrature *rule)
{
    reference_rule(corner_count == 2 ? 1 : 2, corner_count == 3, order, rule);
    const Point u = point_sub(corners[1], corners[0]);
    const Point v = corner_count > 2 ? point_sub(corners[2], corners[0]) : (Point){{0}};
    const Point twist =
        corner_count == 4 ? point_sub(point_sub(corners[3], corners[2]), u) : (Point){{0}};
    const bool affine = point_dot(twist, twist) == 0;
    double measure = point_norm(corner_count == 2 ? u : point_cross(u, v));
    for (int q = 0; q < rule->count; q++) {
        const double s = rule->reference[q].x[0], t = rule->reference[q].x[1];
        const Point along_s = point_add(u, t, twist);
        if (!affine)
            measure = point_norm(point_cross(along_s, point_add(v, s, twist)));
        rule->point[q] = point_add(corners[0], 1, point_add(point_scale(t, v), s, along_s));
        rule->weight[q] *= measure;
    }
}

void side_quadrature(const Cell *cell, int side, int order, Quadrature *rule)
{
    const ShapeInfo *info = shape_info(cell->shape);
    const int *index = info->side_corner[side];
    Point corners[MAX_SIDE_CORNERS] = {{{0}}};
    for (int k = 0; k < info->side_corner_count; k++)
        corners[k] = cell->corner[index[k]];
    face_rule(info->side_corner_count, corners, order, rule);

    const Point origin = info->corner[index[0]];
    for (int q = 0; q < rule->count; q++) {
        Point reference = origin;
        for (int a = 0; a < info->dimension - 1; a++)
            reference = point_add(reference, rule->reference[q].x[a],
                                  point_sub(info->corner[index[a + 1]], origin));
        rule->reference[q] = reference;
    }
}

void simplex_quadrature(int corner_count, const Point *corners, int order, Quadrature *rule)
{
    face_rule(corner_count, corners, order, rule);
}
