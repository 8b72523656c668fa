/* The Stokes mortars that a case can ask for: P1 or P2 on an even grid over a panel. */
#include "mesh/bounds.h"
#include "mesh/plane.h"
#include "mortar/web_parts.h"

static bool suits_stokes(const MortarChoice *choice)
{
    return choice->projection != PROJECTION_SHARP &&
           (choice->space == SPACE_AUTO || choice->space == SPACE_P1 || choice->space == SPACE_P2);
}

bool web_wants_grid(const MortarChoice *choice)
{
    return suits_stokes(choice) && (choice->cells[0] > 0 || choice->space == SPACE_P1);
}

static const MortarChoice *choice_at(const Layout *layout, int interface, const Block *blocks[2])
{
    const Case *problem = layout->domain->problem;
    int index[2];
    for (int s = 0; s < 2; s++) {
        index[s] = layout->pieces[layout->interfaces[interface].piece[s]].block;
        blocks[s] = &problem->blocks[index[s]];
    }
    return case_mortar(problem, index[0], index[1]);
}

static bool both_darcy(const Block *const blocks[2])
{
    return blocks[0]->physics == PHYSICS_DARCY && blocks[1]->physics == PHYSICS_DARCY;
}

/* Whether the same words of the case also choose a mortar for Darcy flow. */
static bool serves_darcy(const Layout *layout, const MortarChoice *choice, bool inner)
{
    const Case *problem = layout->domain->problem;
    for (int b = 0; inner && b < problem->block_count; b++) {
        const Location where = problem->blocks[b].inner_mortar.where;
        if (problem->blocks[b].physics == PHYSICS_DARCY && where.file == choice->where.file &&
            where.line == choice->where.line && where.column == choice->where.column)
            return true;
    }
    for (int i = 0; !inner && i < layout->interface_count; i++) {
        const Block *blocks[2];
        if (choice_at(layout, i, blocks) == choice && both_darcy(blocks))
            return true;
    }
    return false;
}

static Status refuse_choice(const MortarChoice *choice, const Block *const blocks[2], Error *error)
{
    static const char *const WORDS[] = {
        [SPACE_P0] = "space: P0", [SPACE_DP1] = "space: DP1", [SPACE_DP2] = "space: DP2"};
    const char *words = WORDS[choice->space];
    return FAIL_INPUT(error, choice->where,
                      "a mortar with %s cannot join block '%s' to %s%s%s, since Stokes flow %s; "
                      "use space: P1 or P2 with the flat projection, or leave the mortar out",
                      words ? words : "projection: sharp", blocks[0]->name,
                      blocks[0] == blocks[1] ? "itself" : "'",
                      blocks[0] == blocks[1] ? "" : blocks[1]->name,
                      blocks[0] == blocks[1] ? "" : "'",
                      words ? "needs a continuous velocity" : "has no such projection");
}

Status web_check_choices(const Layout *layout, Error *error)
{
    const MortarChoice *cleared[2] = {NULL, NULL};
    for (int i = 0; i < layout->interface_count; i++) {
        const Block *blocks[2];
        const MortarChoice *choice = choice_at(layout, i, blocks);
        const bool inner = blocks[0] == blocks[1];
        if (both_darcy(blocks) || choice == cleared[inner])
            continue;
        if (!suits_stokes(choice) && !serves_darcy(layout, choice, inner))
            return refuse_choice(choice, blocks, error);
        if (inner && web_wants_grid(choice) && blocks[0]->mesh)
            return FAIL_INPUT(error, choice->where,
                              "the Stokes block '%s' is a mesh, whose split is too jagged for an "
                              "inner_mortar; give that in box blocks only",
                              blocks[0]->name);
        cleared[inner] = choice;
    }
    return STATUS_OK;
}

static Point to_plane(const Panel *panel, Point point)
{
    const Point offset = point_sub(point, panel->plane.origin);
    return (Point){
        {point_dot(offset, panel->plane.tangent[0]), point_dot(offset, panel->plane.tangent[1])}};
}

static Point to_space(const Panel *panel, Point in_plane)
{
    const Point *tangent = panel->plane.tangent;
    return point_add(panel->plane.origin, 1,
                     point_add(point_scale(in_plane.x[0], tangent[0]), in_plane.x[1], tangent[1]));
}

static Bounds bounds_in_plane(const Panel *panel, int count, const Point *points)
{
    Bounds bounds = {to_plane(panel, points[0]), to_plane(panel, points[0])};
    for (int k = 1; k < count; k++)
        bounds =
            bounds_join(bounds, (Bounds){to_plane(panel, points[k]), to_plane(panel, points[k])});
    return bounds;
}

static double length_of(Bounds bounds, int axis)
{
    return bounds.upper.x[axis] - bounds.lower.x[axis];
}

/* Sets the plane and the extent, and tells whether the panel fills that. */
static Status find_extent(const Web *web, Panel *panel, bool *filled, Error *error)
{
    SCRATCH(scratch);
    List points = LIST(&scratch, Point);
    Point normal = {{0}};
    double area = 0;
    for (int i = 0; i < panel->count; i++) {
        const Shred *shred = web_shred(web, panel->shreds[i]);
        Point corners[MAX_POLYGON_CORNERS];
        const int count = shred_outline(web, shred, corners);
        for (int k = 0; k < count; k++)
            list_add(&points, &corners[k]);
        normal = point_add(normal, shred->area, web_pane(web, shred->pane[0])->sheet.normal);
        area += shred->area;
    }
    TRY(pool_status(&scratch, error));
    const Point *all = points.items;
    plane_set(all[0], point_scale(1 / point_norm(normal), normal), web->dimension, &panel->plane);
    if (web->dimension == 3)
        plane_align(all, points.count, &panel->plane);
    panel->extent = bounds_in_plane(panel, points.count, all);
    const double width = web->dimension == 3 ? length_of(panel->extent, 1) : 1;
    *filled = area > (1 - 1e-4) * length_of(panel->extent, 0) * width;
    return STATUS_OK;
}

/* About how many faces the coarser side has along a tangent. */
static int coarser_count(const Web *web, const Panel *panel, int axis)
{
    double density[2] = {0, 0}, area = 0;
    for (int i = 0; i < panel->count; i++) {
        const Shred *shred = web_shred(web, panel->shreds[i]);
        area += shred->area;
        for (int s = 0; s < 2; s++) {
            const Sheet *sheet = &web_pane(web, shred->pane[s])->sheet;
            density[s] +=
                shred->area /
                length_of(bounds_in_plane(panel, sheet->corner_count, sheet->corner), axis);
        }
    }
    const double count = fmin(density[0], density[1]) / area * length_of(panel->extent, axis);
    return (int)fmax(1, floor(count + 1e-4));
}

Status web_refuse_too_fine(const Web *web, const Panel *panel, Error *error)
{
    int fit = coarser_count(web, panel, 0);
    if (web->dimension == 3 && coarser_count(web, panel, 1) < fit)
        fit = coarser_count(web, panel, 1);
    fit >>= web->layout->domain->refine;
    return FAIL_INPUT(error, panel->choice->where,
                      "the mortar is too fine for the Stokes interface %s: its mortar condition is "
                      "0; give it no more cells than the coarser side has faces (cells: %d), or "
                      "leave the mortar out",
                      panel_name(web, panel).text, fit > 1 ? fit : 1);
}

static double grid_line(const Panel *panel, int axis, int line)
{
    return panel->extent.lower.x[axis] + length_of(panel->extent, axis) * line / panel->cells[axis];
}

static void add_cells(Web *web, Panel *panel)
{
    const int index = (int)(panel - web_panel(web, 0));
    panel->first_cell = web->panes.count;
    for (int cell = 0; cell < panel->cells[0] * panel->cells[1]; cell++) {
        Sheet sheet = {.corner_count = 2 * (web->dimension - 1), .normal = panel->plane.normal};
        for (int k = 0; k < sheet.corner_count; k++) {
            const int i = cell % panel->cells[0] + k % 2, j = cell / panel->cells[0] + k / 2;
            sheet.corner[k] =
                to_space(panel, (Point){{grid_line(panel, 0, i), grid_line(panel, 1, j)}});
            sheet.vertex[k] = i + (panel->cells[0] + INT64_C(1)) * j;
        }
        sheet.area = 1;
        for (int a = 0; a < web->dimension - 1; a++)
            sheet.area *= length_of(panel->extent, a) / panel->cells[a];
        web_add_pane(web, &sheet, -1 - index, -1, (Facet){cell, 0});
    }
}

/* Whether a panel is one of the many planes of a bent contact whose faces match. */
static bool is_bent(const Web *web, const Panel *panel)
{
    return panel->matching &&
           !web->layout->interfaces[web_shred(web, panel->shreds[0])->interface].flat;
}

Status web_plan_grid(Web *web, Panel *panel, Warnings *warnings, Error *error)
{
    const MortarChoice *choice = panel->choice;
    const Block *blocks = web->layout->domain->problem->blocks;
    bool filled = false;
    TRY(find_extent(web, panel, &filled, error));
    if (!filled || is_bent(web, panel)) {
        warn(warnings, choice->where,
             "between blocks '%s' and '%s' the Stokes mortar is the automatic one and not the one "
             "given, wherever their contact is not a %s",
             blocks[panel->block[0]].name, blocks[panel->block[1]].name,
             web->dimension == 3 ? "rectangle" : "straight line");
        return STATUS_OK;
    }
    double cells[2] = {1, 1};
    for (int a = 0; a < web->dimension - 1; a++)
        cells[a] = choice->cells[0] ? ldexp(choice->cells[a], web->layout->domain->refine)
                                    : coarser_count(web, panel, a);
    if (cells[0] * cells[1] > (double)MAX_SHEET_NODES * panel->count)
        return web_refuse_too_fine(web, panel, error);
    panel->cells[0] = (int)cells[0];
    panel->cells[1] = (int)cells[1];
    panel->linear = choice->space == SPACE_P1;
    panel->master = -1;
    add_cells(web, panel);
    return pool_status(web->panes.pool, error);
}

static int cell_at(const Panel *panel, int axis, double x)
{
    if (panel->cells[axis] == 1)
        return 0;
    const double at = (x - panel->extent.lower.x[axis]) / length_of(panel->extent, axis);
    return (int)fmin(fmax(floor(at * panel->cells[axis]), 0), panel->cells[axis] - 1);
}

/* Keeps the part of an outline that lies in a cell, and gives its area. */
static double clip_to_cell(const Panel *panel, int axes, const int cell[2], PlanePolygon *part)
{
    for (int a = 0; a < axes && a < 2; a++) {
        if (cell[a] > 0)
            polygon_clip(part, a, grid_line(panel, a, cell[a]), 1);
        if (cell[a] + 1 < panel->cells[a])
            polygon_clip(part, a, grid_line(panel, a, cell[a] + 1), -1);
    }
    if (axes == 2 || part->count == 0)
        return polygon_area(part->count, part->corner);
    const Bounds ends = bounds_around(part->count, part->corner);
    *part = (PlanePolygon){2, {ends.lower, ends.upper}};
    return length_of(ends, 0);
}

void web_cut_shred(Web *web, const Shred *shred, List *shreds)
{
    const Panel *panel = web_panel(web, shred->panel);
    PlanePolygon whole;
    whole.count = shred_outline(web, shred, whole.corner);
    const Bounds bounds = bounds_in_plane(panel, whole.count, whole.corner);
    for (int k = 0; k < whole.count; k++)
        whole.corner[k] = to_plane(panel, whole.corner[k]);
    for (int j = cell_at(panel, 1, bounds.lower.x[1]); j <= cell_at(panel, 1, bounds.upper.x[1]);
         j++)
        for (int i = cell_at(panel, 0, bounds.lower.x[0]);
             i <= cell_at(panel, 0, bounds.upper.x[0]); i++) {
            PlanePolygon part = whole;
            Shred cut = *shred;
            cut.carrier = panel->first_cell + i + panel->cells[0] * j;
            cut.area = clip_to_cell(panel, web->dimension - 1, (int[]){i, j}, &part);
            for (int k = 0; k < part.count; k++)
                part.corner[k] = to_space(panel, part.corner[k]);
            if (cut.area > 1e-12 * shred->area)
                web_add_shred(web, shreds, cut, part.count, part.corner);
        }
}
