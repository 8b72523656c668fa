#include "mesh/place.h"

#include <stdio.h>

Place place_of(Point point, int dimension)
{
    Place place;
    const double *x = point.x;
    if (dimension == 2)
        (void)snprintf(place.text, sizeof place.text, "(%.10g, %.10g)", x[0], x[1]);
    else
        (void)snprintf(place.text, sizeof place.text, "(%.10g, %.10g, %.10g)", x[0], x[1], x[2]);
    return place;
}
