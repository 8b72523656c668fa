#include "subdomain/stokes_exact.h"

#include "mesh/list.h"
#include "mesh/place.h"
#include "mortar/sheet.h"
#include "subdomain/stokes_slip.h"

typedef enum { LAW_FLOW, LAW_PRESSURE, LAW_SLIP, LAW_VELOCITY, LAW_TRACTION, LAW_COUNT } Law;

/* The worst breach of each law between two blocks, the first a Stokes one; and the sizes of the
 * velocities and of the stresses that drive them, beside which a breach counts. */
typedef struct {
    int block[2];
    double miss[LAW_COUNT];
    Point place[LAW_COUNT];
    double speed, stress;
} Audit;

typedef struct {
    double pressure;
    Point velocity, traction;
} State;

static Status take_state(const Medium *medium, const Cell *cell, Point at, Point normal,
                         Audit *audit, State *state, Error *error)
{
    const bool stokes = medium->block->physics == PHYSICS_STOKES;
    const Point points[] = {point_just_inside(cell, at), cell_centre(cell)};
    double pressure[2];
    Point velocity[2];
    Tensor gradient[2] = {{{{0}}}};
    TRY(medium_exact(medium, 2, points, pressure, velocity, stokes ? gradient : NULL, error));
    *state = (State){pressure[0], velocity[0], point_scale(-pressure[0], normal)};
    double stress = fabs(pressure[1] - pressure[0]) + 1e-9 * fabs(pressure[0]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            state->traction.x[i] +=
                medium->viscosity * (gradient[0].a[i][j] + gradient[0].a[j][i]) * normal.x[j];
            stress = fmax(stress, medium->viscosity * fabs(gradient[1].a[i][j]));
        }
    audit->stress = fmax(audit->stress, stress);
    audit->speed = fmax(audit->speed, fmax(point_norm(velocity[0]), point_norm(velocity[1])));
    return STATUS_OK;
}

static void note(Audit *audit, Law law, double miss, Point at)
{
    if (fabs(miss) > audit->miss[law]) {
        audit->miss[law] = fabs(miss);
        audit->place[law] = at;
    }
}

static Status audit_point(const Layout *layout, const Medium *media, const Cell cells[2], Point at,
                          Point normal, Audit *audit, Error *error)
{
    State fluid, other;
    const Medium *beyond = &media[audit->block[1]];
    TRY(take_state(&media[audit->block[0]], &cells[0], at, normal, audit, &fluid, error));
    TRY(take_state(beyond, &cells[1], at, normal, audit, &other, error));
    const Point jump = point_sub(fluid.velocity, other.velocity);
    const Point pull = point_sub(fluid.traction, other.traction);
    if (beyond->block->physics == PHYSICS_STOKES) {
        note(audit, LAW_VELOCITY, point_norm(jump), at);
        note(audit, LAW_TRACTION, point_norm(pull), at);
        return STATUS_OK;
    }
    Tensor k;
    Point velocity;
    const Point inside = point_just_inside(&cells[1], at);
    TRY(medium_permeability(beyond, &cells[1], 1, &inside, &k, error));
    /* β may be so large that it matters how far inside the velocity is taken. */
    const Point back = point_add(at, 2, point_sub(point_just_inside(&cells[0], at), at));
    TRY(medium_exact(&media[audit->block[0]], 1, &back, NULL, &velocity, NULL, error));
    velocity = point_sub(point_scale(2, fluid.velocity), velocity);
    const Tensor friction = slip_friction(layout->domain->problem, beyond->dimension, &k, normal);
    const Point shear = point_add(pull, -point_dot(pull, normal), normal);
    note(audit, LAW_FLOW, point_dot(jump, normal), at);
    note(audit, LAW_PRESSURE, point_dot(pull, normal), at);
    note(audit, LAW_SLIP, point_norm(point_add(shear, 1, tensor_apply(&friction, velocity))), at);
    return STATUS_OK;
}

static Status audit_interface(const Layout *layout, const Medium *media, int interface, int fluid,
                              Audit *audit, Error *error)
{
    SCRATCH(scratch);
    Overlap *overlaps;
    int count;
    TRY(layout_overlaps(&scratch, layout, interface, &overlaps, &count, error));
    for (const Overlap *overlap = overlaps; overlap < overlaps + count; overlap++) {
        Cell cells[2];
        for (int s = 0; s < 2; s++)
            mesh_cell(&layout->domain->meshes[audit->block[s]], overlap->facet[s ^ fluid].cell,
                      &cells[s]);
        const Point normal = cell_side(&cells[0], overlap->facet[fluid].side).normal;
        PlaneRule rule;
        outline_rule(overlap->corner_count, overlap->corner, layout->domain->dimension == 2 ? 2 : 1,
                     &rule);
        for (int q = 0; q < rule.count; q++)
            TRY(audit_point(layout, media, cells, rule.point[q], normal, audit, error));
    }
    return STATUS_OK;
}

static void report(const Layout *layout, const Audit *audit, Warnings *warnings)
{
    static const char *const TEXTS[] = {
        [LAW_FLOW] = "the normal velocity jumps by",
        [LAW_PRESSURE] = "the normal stress differs from minus the Darcy pressure by",
        [LAW_SLIP] = "the shear stress misses the Beavers-Joseph-Saffman slip law by",
        [LAW_VELOCITY] = "the velocity jumps by",
        [LAW_TRACTION] = "the traction jumps by"};
    const Block *blocks = layout->domain->problem->blocks;
    for (int law = 0; law < LAW_COUNT; law++) {
        const double scale = law == LAW_FLOW || law == LAW_VELOCITY ? audit->speed : audit->stress;
        if (audit->miss[law] > 1e-4 * scale)
            warn(warnings, blocks[audit->block[0]].exact_where,
                 "the exact solution breaks an interface condition between blocks '%s' and '%s': "
                 "%s %.3g at %s, so the errors will not go to zero",
                 blocks[audit->block[0]].name, blocks[audit->block[1]].name, TEXTS[law],
                 audit->miss[law], place_of(audit->place[law], layout->domain->dimension).text);
    }
}

Status stokes_exact_check(const Layout *layout, const Medium *media, Warnings *warnings,
                          Error *error)
{
    SCRATCH(scratch);
    KeyTable pairs = {.pool = &scratch};
    List audits = LIST(&scratch, Audit);
    for (int i = 0; i < layout->interface_count; i++) {
        const int *piece = layout->interfaces[i].piece;
        const int fluid = media[layout->pieces[piece[0]].block].block->physics != PHYSICS_STOKES;
        const int a = layout->pieces[piece[fluid]].block,
                  b = layout->pieces[piece[1 - fluid]].block;
        if (a == b || media[a].block->physics != PHYSICS_STOKES ||
            !media[a].block->exact_pressure || !media[b].block->exact_pressure)
            continue;
        const int index = key_table_add(&pairs, (Key){0, a, b});
        if (index == audits.count)
            list_add(&audits, &(Audit){.block = {a, b}});
        TRY(pool_status(&scratch, error));
        TRY(audit_interface(layout, media, i, fluid, (Audit *)audits.items + index, error));
    }
    for (int k = 0; k < audits.count; k++)
        report(layout, (const Audit *)audits.items + k, warnings);
    return STATUS_OK;
}
