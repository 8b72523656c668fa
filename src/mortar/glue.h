/* The mortar of one interface between two Darcy pieces, or of a bridge. */
#ifndef FMSOLVE_MORTAR_GLUE_H
#define FMSOLVE_MORTAR_GLUE_H

#include "mortar/bridge.h"
#include "mortar/choose.h"

/* Ways in which a mortar is not what the case asked for. */
typedef enum {
    NOTE_NONE,
    NOTE_BENT,     /* the interface is not flat, and has its trace space */
    NOTE_JAGGED,   /* it lies inside a mesh block, and has its trace space */
    NOTE_REPLACED, /* it is too small for the mortar, and has the automatic one */
    NOTE_LOWERED,  /* it covers its cells so poorly that they are constant in places */
    NOTE_COUNT
} Note;

/* What is kept of it. Everything else is built again from the recipe when it is needed. */
typedef struct {
    int group;            /* −1 if a side is a Stokes piece, or in a bridge */
    const Bridge *bridge; /* or NULL; its mortar is kept with its first interface */
    bool paired;          /* it has the trace space of a matching interface, and no recipe */
    Note note;
    Recipe recipe;
    MortarFacts facts; /* zeros unless this rank needs it */
} Glue;

struct SkeletonSpaces {
    Glue *glues;     /* [interface_count] */
    struct Web *web; /* NULL without Stokes blocks */
    int first_web_group;
    int bridge_count;
    Bridge *bridges;
};

/* Chooses the mortar, or refuses the one that the case asks for. Leaves `group` and `bridge` alone.
 */
Status glue_create(Pool *pool, const Layout *layout, int interface, Glue *glue, Share shares[2],
                   Error *error);

Status glue_overlay(Pool *pool, const Layout *layout, int interface, const Glue *glue,
                    Overlay *overlay, Error *error);

/* Collective. Finds the least condition, and gives every rank the same warnings. */
double glue_review(const Layout *layout, const Glue *glues, const Comm *comm, Warnings *warnings);

/* skeleton_visit, given this interface's own unknowns. */
Status glue_visit(const Layout *layout, int interface, const Glue *glue, const double *unknowns,
                  TileVisitor *visit, void *context, Error *error);

#endif
