#include "subdomain/deal.h"

#include "base/graph.h"
#include "subdomain/cost.h"

static Status partition_pieces(const Layout *layout, int ranks, int *owner, Error *error)
{
    SCRATCH(scratch);
    Triplets edges = {.pool = &scratch};
    double *weights = NEW(&scratch, double, layout->piece_count);
    TRY(pool_status(&scratch, error));
    for (int p = 0; p < layout->piece_count; p++)
        weights[p] = cost_piece(layout, p);
    for (int i = 0; i < layout->interface_count; i++) {
        const int *piece = layout->interfaces[i].piece;
        triplets_add(&edges, piece[0], piece[1], 1);
        triplets_add(&edges, piece[1], piece[0], 1);
    }
    Sparse graph;
    TRY(sparse_assemble(&scratch, layout->piece_count, layout->piece_count, &edges, &graph, error));
    return graph_partition(&graph, weights, ranks, owner, error);
}

Status deal_subdomains(const Layout *layout, const WellPath *wells, int ranks, int *owner,
                       Error *error)
{
    if (ranks > 1 && ranks < layout->piece_count)
        TRY(partition_pieces(layout, ranks, owner, error));
    else
        for (int p = 0; p < layout->piece_count; p++)
            owner[p] = p % ranks;
    for (int w = 0; w < layout->domain->problem->well_count; w++)
        owner[layout->piece_count + w] = owner[wells[w].items[0].piece];
    return STATUS_OK;
}
