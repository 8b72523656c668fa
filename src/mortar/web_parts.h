/* What the Stokes mortar is made of, and the stages that build it.
 *
 * A body is a set of pieces that share their nodes: a block, unless it has an inner mortar. Where
 * two bodies touch, the mortar is the quadratic velocity on the faces that carry it: those of the
 * coarser Stokes side, or the cells of an even grid. All other nodes there follow from it. */
#ifndef FMSOLVE_MORTAR_WEB_PARTS_H
#define FMSOLVE_MORTAR_WEB_PARTS_H

#include "mesh/list.h"
#include "mortar/web.h"

enum {
    NO_PANEL = -1,
    MANY_PANELS = -2,
    UNRANKED = INT32_MAX,
    MAX_PANE_NODES = MAX_SHEET_NODES + 1
};

static const double NEGLIGIBLE_WEIGHT = 1e-13;

typedef struct {
    Point at;
    int body, block; /* negative on an even grid */
    int rank;        /* the least of the panes that it helps to carry */
    int panel;       /* the one that wholly holds all its panes between bodies, if there is one */
    Restraint restraint;
    Point normal; /* of a Stokes-Darcy interface that it lies on, or zero */

    /* Over its panes between bodies: their area per node, ∫ φ, ∫ φ (x − at), and the outflow
     * ∫ φ ν into other bodies. */
    double area, mass;
    Point moment, outflow;
} WebNode;

/* A face in an interface, or a cell of an even grid.
 *
 * A face may straddle a wall. Its velocity then counts as φ + spill within the interfaces, which so
 * take up whatever it has too much on the rest. One more node, whose φ is 0, stands for the
 * velocity that is prescribed there. */
typedef struct {
    Sheet sheet;
    int body;
    Facet facet;
    bool darcy;
    int panel;                   /* the one that it wholly lies in, if there is one */
    int rank;                    /* the least of the panels that it carries */
    const RestrainedFace *outer; /* if it straddles the boundary */

    int node_count; /* 0 for Darcy */
    int node[MAX_PANE_NODES];
    double spill[MAX_PANE_NODES];
    int first_port, port_count; /* Darcy: among the ports of all panes */
} Pane;

/* The common part of a face of each side and of the pane that carries the mortar there. */
typedef struct {
    int interface;
    int panel; /* NO_PANEL inside a body */
    int pane[2], carrier;
    int first_corner, corner_count; /* none if it is all of pane[0] */
    double area;
} Shred;

/* A flat and connected part of the contact between two bodies. */
typedef struct {
    int block[2];
    bool darcy, matching;
    int count;
    const int *shreds; /* [count] */
    const MortarChoice *choice;

    int master; /* the side that carries the mortar, or −1 for an even grid */
    Interface plane;
    Bounds extent; /* along the plane's tangents */
    int cells[2], first_cell;
    bool linear;

    double condition;
} Panel;

struct Web {
    const Layout *layout;
    const Restraints *restraints;
    int dimension;
    KeyTable pane_keys, node_keys;
    List nodes, panes, shreds, corners, panels;
    const int *first_shred; /* [interface_count + 1] */
    int port_count;         /* of all Darcy panes */

    /* A column for each component of each node and then for each Darcy port, and a row for each
     * unknown and then for the lift. */
    Sparse map;
    int unknown_count, group_count;
    Group *groups;
    const int *group_of;      /* [unknown_count] */
    const int *first_unknown; /* [group_count] */
    MortarFacts *facts;       /* [interface_count] */
};

static inline WebNode *web_node(const Web *web, int index)
{
    return (WebNode *)web->nodes.items + index;
}

static inline Pane *web_pane(const Web *web, int index)
{
    return (Pane *)web->panes.items + index;
}

static inline Shred *web_shred(const Web *web, int index)
{
    return (Shred *)web->shreds.items + index;
}

static inline Panel *web_panel(const Web *web, int index)
{
    return (Panel *)web->panels.items + index;
}

/* web_panes.c */

/* Lists the panes, nodes and shreds of all interfaces with a Stokes side. */
Status web_gather(Web *web, Error *error);

/* Adds a pane with its nodes. Check the web's pool. */
void web_add_pane(Web *web, const Sheet *sheet, int body, int block, Facet facet);

/* Adds a shred with these corners to a list. */
void web_add_shred(Web *web, List *shreds, Shred shred, int corner_count, const Point *corners);

/* Once the shreds are final: finds the spills, and what nodes know of their panes. */
Status web_measure(Web *web, Error *error);

/* A shred's corners in turn. Gives their number. */
int shred_outline(const Web *web, const Shred *shred, Point corners[MAX_POLYGON_CORNERS]);
void shred_rule(const Web *web, const Shred *shred, PlaneRule *rule);

/* φ + spill for each node of a pane. */
void pane_functions(const Pane *pane, Point point, double values[MAX_PANE_NODES]);

/* The functions whose moments are the ports of a Darcy pane. */
void pane_port_functions(const Pane *pane, Point point, double values[MAX_SIDE_CORNERS]);

/* web_panels.c */

/* Finds the panels, and gives each shred its carrier and each carrier its rank. */
Status web_find_panels(Web *web, Warnings *warnings, Error *error);

/* "between blocks 'a' and 'b' near (x, y)" */
typedef struct {
    char text[320];
} PanelName;
PanelName panel_name(const Web *web, const Panel *panel);

/* web_grid.c */

/* Refuses the choices that only suit Darcy flow, unless they are there for that. */
Status web_check_choices(const Layout *layout, Error *error);

/* Gives a panel the even grid that its choice asks for, if it can have one. */
Status web_plan_grid(Web *web, Panel *panel, Warnings *warnings, Error *error);

/* Adds the parts of a shred within each cell of its panel's grid to a list. */
void web_cut_shred(Web *web, const Shred *shred, List *shreds);

Status web_refuse_too_fine(const Web *web, const Panel *panel, Error *error);

/* web_weights.c */

/* The velocity at each node as a sum over the nodes that follow no other (nodes × nodes). Sets the
 * panels' conditions. */
Status web_weigh(Pool *pool, Web *web, Warnings *warnings, Sparse *weights, Error *error);

/* Ties the other nodes of P1 grids to the corners: adds their rows to `steps`, and marks them. */
void web_follow_corners(const Web *web, bool *follows, Triplets *steps);

/* web_moments.c */

/* The change at each node, given the velocities at all (nodes × nodes), that leaves every Stokes
 * side with the mortar's moments. */
Status web_corrections(Pool *pool, const Web *web, Sparse *corrections, Error *error);

/* web_condition.c */

Status web_find_conditions(Web *web, const Sparse *corrections, Warnings *warnings, Error *error);

/* web_groups.c */

/* Numbers the unknowns group by group, and makes the map. */
Status web_number(Pool *pool, Web *web, const Sparse *weights, Error *error);

#endif
