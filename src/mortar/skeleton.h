/* All mortars of a problem, as the subdomains and the interface solver see them.
 *
 * Subdomain s is piece s of the layout, and after the pieces comes one subdomain for each well.
 * The mortar unknowns λ fall into groups, each shared by one set of subdomains: a Darcy interface,
 * the perforations of a well in one piece, or a face, edge or cross point of the Stokes mortar.
 * A subdomain takes its interface data in at its ports, as q = Q λ + lift. */
#ifndef FMSOLVE_MORTAR_SKELETON_H
#define FMSOLVE_MORTAR_SKELETON_H

#include "base/comm.h"
#include "base/sparse.h"
#include "mesh/locate.h"
#include "mortar/restraint.h"

typedef enum {
    GROUP_EXACT,     /* two sides, and each unknown is ± one port of each */
    GROUP_PROJECTED, /* any other Darcy mortar */
    GROUP_STOKES
} GroupKind;

/* Groups have the same numbers and sides on every rank. `kind`, `size` and `first` are set where
 * one of the sides is owned; elsewhere `size` is 0. */
typedef struct {
    int side_count;
    const int *subdomain; /* [side_count], ascending */
    GroupKind kind;
    int size;
    int64_t first; /* its place in this rank's mortar vectors */
} Group;

/* A subdomain's unknowns offset … offset + size are those of a group, of which it is one side. */
typedef struct {
    int group, side, offset;
} Link;

/* One subdomain's view of its mortars.
 *
 * The ports of a Darcy subdomain are its facets' and then one for each perforation. A port is an
 * outflow: that through the facet for a trace of degree 0, and for degree 1 the moment of the
 * outward normal velocity against each corner's shape function, in ShapeInfo.side_corner's order.
 * So the ports sum to the net outflow. A well has only perforations. Couplings may share the arrays
 * of q, so nothing may write to them.
 *
 * The ports of a Stokes subdomain are the components of the velocity at its facets' nodes. Nodes
 * come in the order in which a walk through the facets, and each Sheet's nodes, first meets them.
 */
typedef struct {
    int facet_count;
    const Facet *facets; /* each once, even if it straddles interfaces */
    int perforation_count;
    const Perforation *perforations;
    int port_count;

    int link_count;
    const Link *links;  /* by ascending group */
    int size;           /* of all its groups together */
    Sparse q;           /* port_count × size */
    const double *lift; /* [port_count], or NULL: from boundary values that the mortar takes */

    /* See detour.h. Both are empty unless a face straddles interfaces. */
    Sparse detours;      /* their count × size: the flow of each */
    Sparse detour_faces; /* port_count × their count: its resistance, from those of the ports */
} Coupling;

/* The degree of the normal trace of a Darcy scheme. */
static inline int trace_degree(SchemeKind scheme)
{
    return scheme == SCHEME_BDM1 || scheme == SCHEME_RT1;
}

/* Whether a scheme has just one flow through each face. */
static inline bool trace_is_constant(SchemeKind scheme)
{
    return scheme != SCHEME_TAYLOR_HOOD && trace_degree(scheme) == 0;
}

typedef struct {
    const Perforation *items;
    int count;
} WellPath;

typedef struct {
    const Layout *layout;
    const WellPath *wells; /* [well_count] */
    const int *owner;      /* [subdomain_count] ranks */
    const Comm *comm;
    const Restraints *restraints; /* NULL without Stokes blocks */
} SkeletonInput;

typedef struct {
    const Layout *layout;
    int subdomain_count, group_count;
    const Group *groups;
    const Coupling *couplings; /* [subdomain_count]; zeros for those of other ranks */
    int64_t size;              /* of a mortar vector on this rank */
    int64_t full_size;         /* with the values that skeleton_complete appends */
    int64_t unknowns;          /* on all interfaces, over all ranks; wells are not counted */
    double condition;          /* the least mortar condition; 1 without interfaces */
    const struct SkeletonSpaces *spaces;
} Skeleton;

/* Collective. Chooses the mortars, checks their condition, and builds the projections. */
Status skeleton_create(Pool *pool, const SkeletonInput *input, Warnings *warnings,
                       Skeleton *skeleton, Error *error);

/* Collective. Appends to a mortar vector the values of other ranks that skeleton_visit needs. */
Status skeleton_complete(const Skeleton *skeleton, const int *owner, const Comm *comm,
                         double *mortar, Error *error);

/* What follows is for interfaces of the layout with a side on this rank. Where several share one
 * mortar, the first has all its cells, unknowns and tiles, and the others none. */

typedef struct {
    const char *space;      /* "trace", "P1", … */
    const char *projection; /* "exact", "flat" or "sharp" */
    int cells, unknowns;
    double condition;
} MortarFacts;

MortarFacts skeleton_facts(const Skeleton *skeleton, int interface);

/* A convex tile of an interface, within one mortar cell and one face of each side. */
typedef struct {
    Facet facet[2];
    int mortar_cell; /* below MortarFacts.cells */
    int corner_count;
    const Point *corners; /* in turn */
    Point normal;         /* out of side 0 */
    double area;
    double mean_flux; /* of the mortar, along the normal; it integrates to the flow exchanged */

    /* A quadrature rule, and at its points the flux along the normal: the mortar's, and its
     * projection to each side. */
    int point_count;
    const Point *points;
    const double *weights, *flux, *projected[2];
} Tile;

/* Calls visit for each tile of an interface, given this rank's mortar vector. */
typedef Status TileVisitor(void *context, const Tile *tile, Error *error);
Status skeleton_visit(const Skeleton *skeleton, int interface, const double *mortar,
                      TileVisitor *visit, void *context, Error *error);

#endif
