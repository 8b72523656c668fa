/* Where `split: auto` cuts a box grid. */
#include "mesh/range.h"
#include "mesh/split.h"

/* Where a block is thinner than a part, the part grows along the other axes. */
static void adapt_edges(const Mesh *grid, double edge[3])
{
    for (int pass = 0; pass < 2; pass++) {
        double lost = 1;
        int roomy = 0;
        for (int a = 0; a < 3; a++) {
            roomy += grid->size[a] > edge[a];
            lost *= fmax(edge[a] / grid->size[a], 1);
        }
        for (int a = 0; a < 3; a++)
            edge[a] = grid->size[a] > edge[a] ? edge[a] * pow(lost, 1.0 / roomy) : grid->size[a];
    }
}

enum { OPTIONS = 4 };

/* The counts on either side of the ideal one, and the nearest ones that give equal parts. */
static void list_options(int cells, double edge, int options[OPTIONS])
{
    edge = fmax(fmin(edge, cells), 1);
    options[0] = (int)(cells / edge);
    options[1] = (int)ceil(cells / edge);
    int shorter = (int)edge, longer = (int)ceil(edge);
    while (cells % shorter != 0)
        shorter--;
    while (cells % longer != 0 && longer < 2 * edge)
        longer++;
    options[2] = cells / shorter;
    options[3] = cells % longer == 0 ? cells / longer : options[0];
}

/* Missing the size by a factor f costs ln² f, along each axis and in all. */
static double misfit(const Mesh *grid, const double edge[3], const int along[3])
{
    const double uneven = 0.1; /* for each doubling of the number of shapes */
    double cost = 0, volume = 0;
    for (int a = 0; a < 3; a++) {
        const double miss = log(grid->size[a] / (along[a] * edge[a]));
        cost += miss * miss + (grid->size[a] % along[a] != 0 ? uneven : 0);
        volume += miss;
    }
    return cost + volume * volume;
}

void split_choose_counts(const Mesh *grid, SplitSize size, int along[3])
{
    adapt_edges(grid, size.edge);
    int options[3][OPTIONS];
    for (int a = 0; a < 3; a++)
        list_options(grid->size[a], size.edge[a], options[a]);
    double least = INFINITY;
    for (int k = 0; k < OPTIONS * OPTIONS * OPTIONS; k++) {
        const int trial[3] = {options[0][k % OPTIONS], options[1][k / OPTIONS % OPTIONS],
                              options[2][k / OPTIONS / OPTIONS]};
        const double cost = misfit(grid, size.edge, trial);
        if (cost > least - 1e-9) /* ties must not hang on the last bit of a logarithm */
            continue;
        least = cost;
        for (int a = 0; a < 3; a++)
            along[a] = trial[a];
    }
}

/* What it costs to cut along a line, and to miss the even place by a whole part's length. */
static const double STRADDLE = 1, LINED_UP = -1, CROWDED = 3, STRAY = 1.5;

/* An interface of fewer cells than this is too short for a good mortar. */
static const double CROWDED_CELLS = 3;

/* The width of the cell at a position, or of the nearest one. */
static double width_at(const Mesh *grid, int axis, double x)
{
    int cell = range_lines_below(grid, axis, x) - 1;
    cell = cell < 0 ? 0 : cell < grid->size[axis] ? cell : grid->size[axis] - 1;
    return grid->nodes[axis][cell + 1] - grid->nodes[axis][cell];
}

static double tolerance_at(const Mesh *grid, const Mesh *other, int axis, double x)
{
    return 1e-6 * fmin(width_at(grid, axis, x), width_at(other, axis, x)) +
           2 * (mesh_rounding(grid) + mesh_rounding(other));
}

static void charge_straddles(const Mesh *grid, const Mesh *other, int axis, double *cost)
{
    const int end = range_lines_below(grid, axis, other->bounds.upper.x[axis]);
    for (int i = range_lines_below(grid, axis, other->bounds.lower.x[axis]); i < end; i++) {
        const double x = grid->nodes[axis][i], tolerance = tolerance_at(grid, other, axis, x);
        if (range_lines_below(other, axis, x - tolerance) ==
            range_lines_below(other, axis, x + tolerance))
            cost[i] += STRADDLE;
    }
}

/* Draws cuts to a place where the neighbour is cut or ends, and keeps them from beside it. */
static void charge_near(const Mesh *grid, const Mesh *other, int axis, double x, double *cost)
{
    const double tolerance = tolerance_at(grid, other, axis, x);
    const double room =
        CROWDED_CELLS * fmax(width_at(grid, axis, x), width_at(other, axis, x)) - tolerance;
    const int end = range_lines_below(grid, axis, x + room);
    for (int i = range_lines_below(grid, axis, x - room); i < end; i++)
        cost[i] += fabs(grid->nodes[axis][i] - x) <= tolerance ? LINED_UP : CROWDED;
}

/* Adds up the costs of the lines across an axis, and tells whether any neighbour cares. */
static bool charge_lines(const Contacts *contacts, const Parts *parts, int block, int axis,
                         double *cost)
{
    const Mesh *grid = &contacts->domain->meshes[block];
    bool charged = false;
    for (int n = contacts->first_neighbour[block]; n < contacts->first_neighbour[block + 1]; n++) {
        const Neighbour *neighbour = &contacts->neighbours[n];
        const Mesh *other = &contacts->domain->meshes[neighbour->other];
        if (!mesh_is_box(other) || neighbour->contact->matching ||
            neighbour->contact->touches[0].facet[0].side / 2 == axis)
            continue;
        charged = true;
        charge_straddles(grid, other, axis, cost);
        const Parts *cut = &parts[neighbour->other];
        charge_near(grid, other, axis, other->bounds.lower.x[axis], cost);
        charge_near(grid, other, axis, other->bounds.upper.x[axis], cost);
        for (int k = 1; k < cut->along[axis]; k++)
            charge_near(grid, other, axis, other->nodes[axis][cut->cuts[axis][k]], cost);
    }
    return charged;
}

/* Takes the cheapest line near the even place for the next cut, again and again. Returns the
 * number of parts. */
static int pick_cuts(int cells, double length, const double *cost, int *cuts)
{
    const int shortest = (int)ceil(length / 2), longest = (int)(1.9 * length);
    int count = 0;
    for (int from = 0; cells - from >= 1.5 * length; from = cuts[count]) {
        const double even = from + (cells - from) / round((cells - from) / length);
        double least = INFINITY;
        cuts[++count] = (int)even;
        for (int i = from + shortest; i <= from + longest && i <= cells - shortest; i++) {
            const double stray = (i - even) / length, total = cost[i] + STRAY * stray * stray;
            if (total < least) {
                least = total;
                cuts[count] = i;
            }
        }
    }
    cuts[++count] = cells;
    return count;
}

Status split_fit_cuts(Pool *pool, const Contacts *contacts, int block, Parts *parts, Error *error)
{
    const Mesh *grid = &contacts->domain->meshes[block];
    Parts *own = &parts[block];
    for (int axis = 0; axis < grid->dimension; axis++) {
        if (own->along[axis] == 1)
            continue;
        SCRATCH(scratch);
        const int cells = grid->size[axis];
        double *cost = NEW(&scratch, double, cells + 1);
        TRY(pool_status(&scratch, error));
        if (!charge_lines(contacts, parts, block, axis, cost))
            continue;
        int *cuts = NEW(pool, int, 2 * own->along[axis] + 2);
        TRY(pool_status(pool, error));
        own->along[axis] = pick_cuts(cells, (double)cells / own->along[axis], cost, cuts);
        own->cuts[axis] = cuts;
    }
    own->count = own->along[0] * own->along[1] * own->along[2];
    return STATUS_OK;
}
