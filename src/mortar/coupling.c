#include "mortar/coupling.h"

#include "mortar/detour.h"

#include <string.h>

Status diagonals_create(Pool *pool, int most, Diagonals *diagonals, Error *error)
{
    *diagonals = (Diagonals){most, NEW(pool, int, most + 1LL), NEW(pool, double, 2LL * most)};
    TRY(pool_status(pool, error));
    for (int k = 0; k < most; k++) {
        diagonals->counting[k + 1] = k + 1;
        diagonals->signs[k] = -1;
        diagonals->signs[most + k] = 1;
    }
    return STATUS_OK;
}

static int copy_facets(const Share *shares, int share_count, bool straddling, Facet *room)
{
    int count = 0;
    for (const Share *share = shares; share < shares + share_count; share++)
        if (share->straddles == straddling && share->facet_count > 0) {
            memcpy(room + count, share->facets, (size_t)share->facet_count * sizeof *room);
            count += share->facet_count;
        }
    return count;
}

static Status list_perforations(Pool *pool, const Share *shares, int share_count,
                                Coupling *coupling, Error *error)
{
    int count = 0;
    for (int l = 0; l < share_count; l++)
        count += shares[l].perforations ? shares[l].q.rows : 0;
    if (count == 0)
        return STATUS_OK;
    Perforation *all = NEW(pool, Perforation, count);
    TRY(pool_status(pool, error));
    for (int l = 0; l < share_count; l++)
        for (int k = 0; shares[l].perforations && k < shares[l].q.rows; k++)
            all[coupling->perforation_count++] = shares[l].perforations[k];
    coupling->perforations = all;
    return STATUS_OK;
}

/* Whether Q is diagonal, with all its negative entries first. That is so wherever grids match. */
static bool take_diagonal(const Share *shares, const Diagonals *diagonals, Coupling *coupling)
{
    int negative = 0;
    for (int l = 0; l < coupling->link_count; l++) {
        const Link *link = &coupling->links[l];
        if (shares[l].q.start || (link->side == 1 && negative != link->offset) ||
            (l > 0 && shares[l - 1].perforations && !shares[l].perforations))
            return false;
        negative += link->side == 1 ? shares[l].q.columns : 0;
    }
    coupling->port_count = coupling->size;
    coupling->q = (Sparse){coupling->size, coupling->size, diagonals->counting, diagonals->counting,
                           diagonals->signs + diagonals->most - negative};
    return true;
}

/* The ports are those of the unshared facets, of the straddling ones, and of the perforations. */
typedef struct {
    const Facet *straddling;
    int straddling_count;
    int *straddling_port; /* [straddling_count + 1] the first of each */
    int next_unshared, next_perforation;
} Ports;

/* The coupling's port for each port of a share. They ascend. */
static void place_ports(Ports *ports, const Share *share, int *place)
{
    if (!share->straddles) {
        int *next = share->perforations ? &ports->next_perforation : &ports->next_unshared;
        for (int k = 0; k < share->q.rows; k++)
            place[k] = (*next)++;
        return;
    }
    for (int k = 0; k < share->facet_count; k++) {
        const int f = facets_find(ports->straddling, ports->straddling_count, share->facets[k]);
        for (int port = ports->straddling_port[f]; port < ports->straddling_port[f + 1]; port++)
            *place++ = port;
    }
}

static void add_columns(const Share *share, const Link *link, const int *place, Sparse *q)
{
    int entries = q->start[link->offset];
    for (int j = 0; j < share->q.columns; j++) {
        if (!share->q.start) {
            q->row[entries] = place[j];
            q->value[entries++] = link->side ? -1 : 1;
        } else {
            for (int k = share->q.start[j]; k < share->q.start[j + 1]; k++) {
                q->row[entries] = place[share->q.row[k]];
                q->value[entries++] = share->q.value[k];
            }
        }
        q->start[link->offset + j + 1] = entries;
    }
}

static Status find_detours(Pool *pool, const Share *shares, const Ports *ports, Coupling *coupling,
                           Error *error)
{
    SCRATCH(scratch);
    int most = 0;
    for (int l = 0; l < coupling->link_count; l++)
        most += shares[l].grams ? shares[l].facet_count : 0;
    if (most == 0)
        return STATUS_OK;
    FacePart *parts = NEW(&scratch, FacePart, most);
    TRY(pool_status(&scratch, error));
    int count = 0;
    for (int l = 0; l < coupling->link_count; l++) {
        const double *gram = shares[l].grams;
        const int from = coupling->links[l].offset;
        for (int k = 0; gram && k < shares[l].facet_count; k++) {
            const int *first =
                ports->straddling_port +
                facets_find(ports->straddling, ports->straddling_count, shares[l].facets[k]);
            const int size = first[1] - first[0];
            parts[count++] = (FacePart){first[0], size, from, from + shares[l].q.columns, gram};
            gram += (int64_t)size * size;
        }
    }
    return detours_create(pool, parts, count, coupling, error);
}

static Status assemble_q(Pool *pool, Trace trace, const Share *shares, int share_count,
                         Ports *ports, Coupling *coupling, Error *error)
{
    SCRATCH(scratch);
    int *first = ports->straddling_port = NEW(&scratch, int, ports->straddling_count + 1);
    TRY(pool_status(&scratch, error));
    int64_t entries = 0;
    for (const Share *share = shares; share < shares + share_count; share++) {
        first[0] += share->straddles || share->perforations ? 0 : share->q.rows;
        entries += share->q.start ? sparse_entries(&share->q) : share->q.columns;
    }
    for (int f = 0; f < ports->straddling_count; f++)
        first[f + 1] = first[f] + trace_ports(trace, ports->straddling[f]);
    ports->next_perforation = first[ports->straddling_count];
    coupling->port_count = ports->next_perforation + coupling->perforation_count;

    int *place = NEW(&scratch, int, coupling->port_count);
    TRY(pool_status(&scratch, error));
    TRY(sparse_create(pool, coupling->port_count, coupling->size, entries, &coupling->q, error));
    for (int l = 0; l < share_count; l++) {
        place_ports(ports, &shares[l], place);
        if (l < coupling->link_count)
            add_columns(&shares[l], &coupling->links[l], place, &coupling->q);
        double *lift = shares[l].lift ? NEW(pool, double, coupling->port_count) : NULL;
        for (int k = 0; lift && k < shares[l].q.rows; k++)
            lift[place[k]] = shares[l].lift[k];
        coupling->lift = lift;
    }
    TRY(pool_status(pool, error));
    return find_detours(pool, shares, ports, coupling, error);
}

Status coupling_assemble(Pool *pool, Trace trace, const Share *shares, int share_count,
                         const Diagonals *diagonals, Facet *room, Coupling *coupling, Error *error)
{
    const int unshared = copy_facets(shares, share_count, false, room);
    const int listed = copy_facets(shares, share_count, true, room + unshared);
    Ports ports = {.straddling = room + unshared,
                   .straddling_count = facets_sort(room + unshared, listed)};
    coupling->facets = room;
    coupling->facet_count = unshared + ports.straddling_count;
    TRY(list_perforations(pool, shares, share_count, coupling, error));
    if (listed == 0 && take_diagonal(shares, diagonals, coupling))
        return STATUS_OK;
    return assemble_q(pool, trace, shares, share_count, &ports, coupling, error);
}
