/* The interfaces, gathered by the blocks that they join. */
#ifndef FMSOLVE_RESULT_CONTACTS_H
#define FMSOLVE_RESULT_CONTACTS_H

#include "subdomain/model.h"

enum { MORTAR_NAME_SIZE = 16 };

/* The interfaces between two blocks, or inside one, that have the same kind of mortar. */
typedef struct {
    int block[2]; /* ascending */
    char space[MORTAR_NAME_SIZE], projection[MORTAR_NAME_SIZE];
    int64_t interfaces, cells, unknowns;
    double condition; /* the least */
    double flow;      /* from block[0] to block[1]; 0 inside a block */
} Contact;

typedef struct {
    int64_t count;
    const Contact *items; /* by ascending blocks */
} Contacts;

/* Of the ranks that see an interface, the one that measures and writes it. */
static inline bool interface_is_ours(const Model *model, int64_t interface)
{
    return model->place[model->layout.interfaces[interface].piece[0]] >= 0;
}

static inline int interface_block(const Model *model, int64_t interface, int side)
{
    return model->layout.pieces[model->layout.interfaces[interface].piece[side]].block;
}

/* The flow out of side 0 through a tile. A projection may shift a little of the mortar's own flow,
 * and it is the projected one that the subdomains balance. */
double tile_flow(const Tile *tile);

/* Collective. Without a `mortar` vector the flows are 0. */
Status contacts_create(Pool *pool, const Model *model, const double *mortar, Contacts *contacts,
                       Error *error);

#endif
