#include "support_mortar.h"

#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void rig_free(Rig *rig)
{
    pool_free(&rig->pool);
    pool_free(&rig->warnings.pool);
}

void rig_read(Rig *rig, const MshSample *samples, const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Error error;
    const Case *problem;
    assert_ok(case_parse(&rig->pool, "case.yaml", text, strlen(text), NULL, 0, &rig->warnings,
                         &problem, &error));
    Block *blocks = (Block *)problem->blocks;
    for (int b = 0; b < problem->block_count; b++)
        if (blocks[b].mesh)
            blocks[b].mesh = msh_file(&rig->pool, *samples++);
    assert_ok(domain_create(&rig->pool, problem, &rig->warnings, &rig->domain, &error));
}

void rig_close(Rig *rig, int block, int64_t cell)
{
    uint8_t **open = &rig->domain.open[block];
    if (!*open) {
        *open = NEW(&rig->pool, uint8_t, rig->domain.meshes[block].cell_count);
        memset(*open, OPEN_ALL, (size_t)rig->domain.meshes[block].cell_count);
    }
    (*open)[cell] = 0;
}

Status rig_build(Rig *rig, const int *owner, Error *error)
{
    TRY(layout_create(&rig->pool, &rig->domain, &rig->warnings, &rig->layout, error));
    rig->tables = NEW(&rig->pool, Table, rig->layout.interface_count);
    const int well_count = rig->domain.problem->well_count;
    WellPath *wells = NEW(&rig->pool, WellPath, well_count);
    for (int w = 0; w < well_count; w++) {
        Perforation *items;
        TRY(locate_well(&rig->pool, &rig->layout, w, &items, &wells[w].count, error));
        wells[w].items = items;
    }
    const SkeletonInput input = {
        .layout = &rig->layout,
        .wells = wells,
        .owner = owner ? owner : NEW(&rig->pool, int, rig->layout.piece_count + well_count)};
    return skeleton_create(&rig->pool, &input, &rig->warnings, &rig->skeleton, error);
}

typedef struct {
    Table *table; /* NULL to count the points */
    int row, column;
    double excess, gross; /* of the mean fluxes over the flow exchanged, and the scale for it */
} Cursor;

static Status record_tile(void *context, const Tile *tile, Error *error)
{
    (void)error;
    Cursor *cursor = context;
    Table *table = cursor->table;
    double area = 0;
    for (int q = 0; q < tile->point_count; q++, cursor->row++) {
        area += tile->weights[q];
        cursor->excess += tile->weights[q] * (tile->mean_flux - tile->projected[0][q]);
        cursor->gross += tile->weights[q] * fabs(tile->flux[q]);
        if (!table)
            continue;
        const double root = table->root[cursor->row] = sqrt(tile->weights[q]);
        table->points[cursor->row] = tile->points[q];
        AT(table->flux, cursor->row, cursor->column) = root * tile->flux[q];
        for (int s = 0; s < 2; s++) {
            AT(table->projected[s], cursor->row, cursor->column) = root * tile->projected[s][q];
            table->facets[s][cursor->row] = tile->facet[s];
        }
    }
    assert_near(tile->area, area, 1e-6 * area);
    return STATUS_OK;
}

/* In these tests every interface has a group, of the same number. */
Table rig_table(Rig *rig, int interface)
{
    if (rig->tables[interface].root)
        return rig->tables[interface];
    Error error;
    Pool *pool = &rig->pool;
    const Group *group = &rig->skeleton.groups[interface];
    double *mortar = NEW(pool, double, rig->skeleton.size);
    Cursor cursor = {0};
    assert_ok(skeleton_visit(&rig->skeleton, interface, mortar, record_tile, &cursor, &error));
    const int rows = cursor.row, n = group->size;
    Table table = {dense_new(pool, rows, n),
                   {dense_new(pool, rows, n), dense_new(pool, rows, n)},
                   NEW(pool, double, rows),
                   NEW(pool, Point, rows),
                   {NEW(pool, Facet, rows), NEW(pool, Facet, rows)}};
    for (int j = 0; j < n; j++) {
        mortar[group->first + j] = 1;
        cursor = (Cursor){.table = &table, .column = j};
        assert_ok(skeleton_visit(&rig->skeleton, interface, mortar, record_tile, &cursor, &error));
        assert_near(cursor.excess, 0, 1e-6 * cursor.gross);
        mortar[group->first + j] = 0;
    }
    rig->tables[interface] = table;
    return table;
}

static Dense mass_factor(Rig *rig, const Table *table)
{
    const Dense mass = dense_new(&rig->pool, table->flux.columns, table->flux.columns);
    dense_multiply(1, table->flux, TRANSPOSED, table->flux, PLAIN, 0, mass);
    assert_true(dense_cholesky(mass));
    return mass;
}

double table_condition(Rig *rig, const Table *table)
{
    Error error;
    const int n = table->flux.columns;
    const Dense factor = mass_factor(rig, table), energy = dense_new(&rig->pool, n, n);
    for (int s = 0; s < 2; s++)
        dense_multiply(0.5, table->projected[s], TRANSPOSED, table->projected[s], PLAIN, 1, energy);
    dense_triangular_solve(factor, PLAIN, energy);
    const Dense turned = dense_new(&rig->pool, n, n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            AT(turned, i, j) = AT(energy, j, i);
    dense_triangular_solve(factor, PLAIN, turned);
    double *values = NEW(&rig->pool, double, n);
    assert_ok(dense_eigen(turned, false, values, &error));
    return sqrt(values[0]);
}

static double *monomial(Rig *rig, const Table *table, const int power[3])
{
    double *values = NEW(&rig->pool, double, table->flux.rows);
    for (int p = 0; p < table->flux.rows; p++) {
        values[p] = table->root[p];
        for (int a = 0; a < 3; a++)
            values[p] *= pow(table->points[p].x[a] - rig->domain.bounds.lower.x[a], power[a]);
    }
    return values;
}

double table_distance(Rig *rig, const Table *table, const int power[3], double *nearest)
{
    const int rows = table->flux.rows, n = table->flux.columns;
    double *values = monomial(rig, table, power);
    const double square = vector_dot(rows, values, values);
    nearest = nearest ? nearest : NEW(&rig->pool, double, n);
    dense_apply(1, table->flux, TRANSPOSED, values, 0, nearest);
    dense_cholesky_solve(mass_factor(rig, table), dense_view(nearest, n, 1));
    dense_apply(-1, table->flux, PLAIN, nearest, 1, values);
    return sqrt(vector_dot(rows, values, values) / square);
}

static Sparse columns_of(const Rig *rig, int group, int side)
{
    const Group *own = &rig->skeleton.groups[group];
    const Coupling *coupling = &rig->skeleton.couplings[own->subdomain[side]];
    const Link *link = coupling->links;
    while (link < coupling->links + coupling->link_count - 1 && link->group != group)
        link++;
    assert_int_equal(link->group, group);
    assert_int_equal(link->side, side);
    return sparse_columns(&coupling->q, link->offset, own->size);
}

static void assert_flows_cancel(const Rig *rig, int group)
{
    const Sparse q[] = {columns_of(rig, group, 0), columns_of(rig, group, 1)};
    for (int j = 0; j < q[0].columns; j++) {
        long double net = 0, gross = 0;
        for (int s = 0; s < 2; s++)
            for (int k = q[s].start[j]; k < q[s].start[j + 1]; k++) {
                assert_true(k == q[s].start[j] || q[s].row[k - 1] < q[s].row[k]);
                net += q[s].value[k];
                gross += fabs(q[s].value[k]);
            }
        assert_near((double)(net / gross), 0, 2e-15);
    }
}

/* The weights of one point's flux in a subdomain's ports, from the cells' own shape functions. */
static void add_moments(const Rig *rig, int piece, Facet facet, Point point, double weight,
                        double *ports)
{
    const Coupling *coupling = &rig->skeleton.couplings[piece];
    const int block = rig->layout.pieces[piece].block;
    const Mesh *mesh = &rig->domain.meshes[block];
    const int degree = trace_degree(rig->domain.problem->blocks[block].scheme);
    int found = 0;
    for (const Facet *f = coupling->facets; f < coupling->facets + coupling->facet_count; f++) {
        const ShapeInfo *info = shape_info(mesh_shape(mesh, f->cell));
        const int count = degree ? info->side_corner_count : 1;
        if (f->cell == facet.cell && f->side == facet.side) {
            Cell cell;
            double values[MAX_CORNERS];
            mesh_cell(mesh, facet.cell, &cell);
            shape_functions(cell.shape, cell_reference(&cell, point), values, NULL);
            for (int k = 0; k < count; k++)
                ports[k] = weight * (degree ? values[info->side_corner[facet.side][k]] : 1);
            found++;
        }
        ports += count;
    }
    assert_int_equal(found, 1);
}

static void assert_ports_are_moments(Rig *rig, const Table *table, int interface, int side)
{
    SCRATCH(scratch);
    const Sparse q = columns_of(rig, interface, side);
    const Dense weights = dense_new(&scratch, q.rows, table->flux.rows);
    for (int p = 0; p < table->flux.rows; p++)
        add_moments(rig, rig->layout.interfaces[interface].piece[side], table->facets[side][p],
                    table->points[p], side ? -table->root[p] : table->root[p], &AT(weights, 0, p));
    const bool flat = strcmp(skeleton_facts(&rig->skeleton, interface).projection, "flat") == 0;
    for (int pass = 0; pass <= flat; pass++) {
        const Dense moments = dense_new(&scratch, q.rows, q.columns);
        dense_multiply(1, weights, PLAIN, pass ? table->flux : table->projected[side], PLAIN, 0,
                       moments);
        for (int j = 0; j < q.columns; j++) {
            for (int k = q.start[j]; k < q.start[j + 1]; k++)
                AT(moments, q.row[k], j) -= q.value[k];
            for (int i = 0; i < q.rows; i++)
                assert_near(AT(moments, i, j), 0, 1e-6);
        }
    }
}

static void assert_constants_kept(Rig *rig, const Table *table)
{
    const int rows = table->flux.rows;
    double *constant = NEW(&rig->pool, double, table->flux.columns);
    assert_near(table_distance(rig, table, (int[3]){0}, constant), 0, 1e-9);
    for (int s = 0; s < 2; s++) {
        double *miss = pool_copy(&rig->pool, table->root, rows, sizeof *miss);
        dense_apply(1, table->projected[s], PLAIN, constant, -1, miss);
        assert_near(sqrt(vector_dot(rows, miss, miss) / vector_dot(rows, table->root, table->root)),
                    0, 1e-9);
    }
}

void assert_sound(Rig *rig)
{
    double least = 1;
    for (int i = 0; i < rig->layout.interface_count; i++) {
        const Table table = rig_table(rig, i);
        const MortarFacts facts = skeleton_facts(&rig->skeleton, i);
        assert_int_equal(facts.unknowns, table.flux.columns);
        assert_flows_cancel(rig, i);
        for (int s = 0; s < 2; s++)
            assert_ports_are_moments(rig, &table, i, s);
        for (int j = 0; j < facts.unknowns; j++) {
            double magnitude = 0;
            for (int p = 0; p < table.flux.rows; p++)
                magnitude += table.root[p] * fabs(AT(table.flux, p, j));
            assert_near(log(magnitude), 0, log(4));
        }
        assert_constants_kept(rig, &table);
        assert_near(facts.condition / table_condition(rig, &table), 1,
                    facts.unknowns <= 100 ? 1e-6 : 3e-3);
        least = fmin(least, facts.condition);
    }
    assert_near(rig->skeleton.condition, least, 0);
}

void assert_carries_uniform_flow(Rig *rig)
{
    for (int i = 0; i < rig->layout.interface_count; i++) {
        const Table table = rig_table(rig, i);
        for (int a = 0; a < rig->domain.dimension; a++) {
            const double *x = monomial(rig, &table, (int[3]){a == 0, a == 1, a == 2});
            const double length = rig->domain.bounds.upper.x[a] - rig->domain.bounds.lower.x[a];
            for (int j = 0; j < table.flux.columns; j++)
                assert_near(vector_dot(table.flux.rows, x, &AT(table.projected[0], 0, j)),
                            vector_dot(table.flux.rows, x, &AT(table.projected[1], 0, j)),
                            1e-11 * length);
        }
    }
}
