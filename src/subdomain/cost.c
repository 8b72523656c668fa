#include "subdomain/cost.h"

#include "base/graph.h"
#include "base/system.h"

static double piece_bytes(const Layout *layout, int index)
{
    return 600.0 * layout->pieces[index].slot_count;
}

static Status check_fit(const Case *problem, double cells, double bytes, const Comm *comm,
                        Error *error)
{
    const double limit = system_memory_limit() / comm_local_size(comm);
    if (bytes <= limit)
        return STATUS_OK;
    return FAIL_INPUT(error, problem->blocks[0].geometry_where,
                      "%.4g cells need about %.3g GB of memory, and %.3g GB are available; use "
                      "fewer cells, smaller subdomains (split), or more machines",
                      cells, bytes / 1e9, limit / 1e9);
}

Status cost_check_domain(const Domain *domain, int refine, const Comm *comm, Error *error)
{
    double cells = 0;
    for (int b = 0; b < domain->problem->block_count; b++)
        cells += domain_refined_cells(domain, b, refine);
    return check_fit(domain->problem, cells, 100 * cells / comm_size(comm), comm, error);
}

static Status partition_pieces(const Layout *layout, int ranks, int *owner, Error *error)
{
    SCRATCH(scratch);
    Triplets edges = {.pool = &scratch};
    double *weights = NEW(&scratch, double, layout->piece_count);
    TRY(pool_status(&scratch, error));
    for (int p = 0; p < layout->piece_count; p++)
        weights[p] = piece_bytes(layout, p);
    for (int i = 0; i < layout->interface_count; i++) {
        const int *piece = layout->interfaces[i].piece;
        triplets_add(&edges, piece[0], piece[1], 1);
        triplets_add(&edges, piece[1], piece[0], 1);
    }
    Sparse graph;
    TRY(sparse_assemble(&scratch, layout->piece_count, layout->piece_count, &edges, &graph, error));
    return graph_partition(&graph, weights, ranks, owner, error);
}

Status cost_deal(const Layout *layout, const WellPath *wells, int ranks, int *owner, Error *error)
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

Status cost_check_layout(const Layout *layout, const int *owner, const Comm *comm, double *bytes,
                         Error *error)
{
    double cells = 0;
    *bytes = 0;
    for (int p = 0; p < layout->piece_count; p++) {
        cells += layout->pieces[p].cell_count;
        if (owner[p] == comm_rank(comm))
            *bytes += piece_bytes(layout, p);
    }
    const Status fits = check_fit(layout->domain->problem, cells, *bytes, comm, error);
    comm_max(comm, bytes, 1);
    return comm_agree(comm, fits, error);
}
