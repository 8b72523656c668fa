/* One piece's view of the Stokes mortar. */
#include "mortar/web_parts.h"

static Status list_facets(Pool *pool, const Web *web, int piece, Share *share, Error *error)
{
    const Piece *own = &web->layout->pieces[piece];
    List facets = LIST(pool, Facet);
    for (int k = 0; k < own->interface_count; k++) {
        const int interface = own->interfaces[k];
        const int side = web->layout->interfaces[interface].piece[1] == piece;
        for (int i = web->first_shred[interface]; i < web->first_shred[interface + 1]; i++)
            list_add(&facets, &web_pane(web, web_shred(web, i)->pane[side])->facet);
    }
    TRY(pool_status(pool, error));
    share->facets = facets.items;
    share->facet_count = facets_sort(facets.items, facets.count);
    return STATUS_OK;
}

/* The column of the map for each port, in the order that Coupling describes. */
static void list_ports(const Web *web, int block, const Share *share, List *ports)
{
    const int d = web->dimension;
    KeyTable seen = {.pool = ports->pool};
    for (const Facet *facet = share->facets; facet < share->facets + share->facet_count; facet++) {
        const Pane *pane =
            web_pane(web, key_table_find(&web->pane_keys, (Key){block, facet->cell, facet->side}));
        for (int i = 0; i < pane->port_count; i++)
            list_add(ports, &(int){web->nodes.count * d + pane->first_port + i});
        for (int k = 0; !pane->darcy && k < sheet_node_count(&pane->sheet); k++) {
            const int known = seen.count;
            if (key_table_add(&seen, (Key){0, pane->node[k], 0}) == known)
                for (int a = 0; a < d; a++)
                    list_add(ports, &(int){pane->node[k] * d + a});
        }
    }
}

/* Where an unknown lies among a piece's own. */
static int place_of_unknown(const Web *web, const Link *links, int link_count, int first_group,
                            int unknown)
{
    const int group = web->group_of[unknown];
    const Link *link = links;
    for (int count = link_count; count > 1; count -= count / 2)
        link += link[count / 2].group <= first_group + group ? count / 2 : 0;
    return link->offset + unknown - web->first_unknown[group];
}

Status web_share(Pool *pool, const Web *web, int piece, const Coupling *coupling, int first_group,
                 Share *share, Error *error)
{
    SCRATCH(scratch);
    *share = (Share){.straddles = true};
    TRY(list_facets(pool, web, piece, share, error));
    List ports = LIST(&scratch, int);
    list_ports(web, web->layout->pieces[piece].block, share, &ports);
    double *lift = NEW(pool, double, ports.count);
    TRY(pools_status(pool, &scratch, error));

    int first = coupling->size;
    for (int l = coupling->link_count - 1; l >= 0 && coupling->links[l].group >= first_group; l--)
        first = coupling->links[l].offset;
    Triplets entries = {.pool = &scratch};
    for (int port = 0; port < ports.count; port++) {
        const int column = ((const int *)ports.items)[port];
        for (int k = web->map.start[column]; k < web->map.start[column + 1]; k++) {
            const int unknown = web->map.row[k];
            if (unknown == web->unknown_count) {
                lift[port] = web->map.value[k];
                share->lift = lift;
                continue;
            }
            const int place =
                place_of_unknown(web, coupling->links, coupling->link_count, first_group, unknown);
            triplets_add(&entries, port, place - first, web->map.value[k]);
        }
    }
    return sparse_assemble(pool, ports.count, coupling->size - first, &entries, &share->q, error);
}
