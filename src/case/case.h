/* The checked, immutable description of a problem. Defaults are filled in, each block has the
 * top level's settings merged into it, and whatever a later stage may refuse keeps its location. */
#ifndef FMSOLVE_CASE_CASE_H
#define FMSOLVE_CASE_CASE_H

#include "field/formula.h"
#include "field/raster.h"

/* A formula (numbers are formulas too), a file, or, with both NULL, nothing. */
typedef struct {
    const Formula *formula;
    const FieldFile *file;
    bool in_block; /* given in a block, so that a file covers that block by default */
    Location where;
} Field;

static inline bool field_given(const Field *field)
{
    return field->formula || field->file;
}

/* A list with an item per axis. A count of 0 means that it is not given. */
typedef struct {
    int count;
    Field item[3];
    Location where;
} FieldVector;

typedef struct {
    int count;
    Point value;
    Location where;
} CaseVector;

typedef enum { TENSOR_SCALAR, TENSOR_DIAGONAL, TENSOR_FULL } TensorKind;

/* Scalar: entry[0][0], whose file may hold an array per axis. Diagonal: entry[a][a]. */
typedef struct {
    TensorKind kind;
    int count; /* rows given; 0 for a scalar */
    Field entry[3][3];
    Location where;
} Permeability;

typedef enum { PHYSICS_DARCY, PHYSICS_STOKES } Physics;
typedef enum { SCHEME_TPFA, SCHEME_RT0, SCHEME_BDM1, SCHEME_RT1, SCHEME_TAYLOR_HOOD } SchemeKind;

typedef enum { SPACE_AUTO, SPACE_P0, SPACE_P1, SPACE_P2, SPACE_DP1, SPACE_DP2 } SpaceKind;
typedef enum { PROJECTION_AUTO, PROJECTION_FLAT, PROJECTION_SHARP } ProjectionKind;

/* All zeros is the automatic mortar, which inside a block is the exact one. */
typedef struct {
    SpaceKind space;
    ProjectionKind projection;
    int cell_axes; /* how many counts were given; one count is copied to both axes */
    int cells[2];  /* before refinement; 0 if not given */
    Location where;
} MortarChoice;

typedef enum {
    CONDITION_WALL, /* no flow for Darcy, no slip for Stokes */
    CONDITION_PRESSURE,
    CONDITION_FLUX,
    CONDITION_LEAKAGE,
    CONDITION_VELOCITY,
    CONDITION_TRACTION
} ConditionKind;

typedef enum { PATCH_SIDE, PATCH_NAMED, PATCH_DEFAULT } PatchKind;

typedef struct {
    const char *name;
    int budget; /* index of that name in Case.patch_names */
    int index;  /* its own index in Case.patches */
    PatchKind kind;
    int side;               /* PATCH_SIDE: 2 axis, plus 1 for the upper end */
    bool in_block;          /* a side is then that of the block's bounding box */
    const Formula *selects; /* `where`, or NULL */
    ConditionKind condition;
    bool exact;         /* the value is the word `exact` */
    Field value;        /* pressure, flux, or the pressure behind a leakage */
    Field coefficient;  /* of a leakage */
    FieldVector vector; /* velocity or traction */
    Location where;
} Patch;

typedef enum { SPLIT_AUTO, SPLIT_NONE, SPLIT_COUNTS } SplitKind;

typedef struct {
    SplitKind kind;
    int axes; /* how many counts were given; one count is copied to every axis */
    int count[3];
    Location where;
} Split;

typedef struct {
    const char *name;
    Location where;

    /* A box grid has `axes` 2 or 3, and cells[axis] = 1 beyond them. A mesh has `axes` 0. */
    int axes;
    Bounds box;
    int64_t cells[3];
    const double *nodes[3]; /* [cells + 1] if the block gives `nodes`; else NULL */
    const char *mesh;       /* a path that can be opened */
    const char *group;      /* or NULL */
    Location geometry_where;

    Physics physics;
    SchemeKind scheme;
    Permeability permeability;
    Field active, source; /* not given unless the case gives them */
    FieldVector force;
    const Formula *exact_pressure; /* NULL without `exact` */
    FieldVector exact_velocity;    /* formulas; Stokes only */
    Location exact_where;
    Split split;
    MortarChoice inner_mortar;

    /* In the order of matching: the block's own, then the top level's, then any `default`. The last
     * is always a PATCH_DEFAULT: if the case has none, an implied one (index −1) that is a wall,
     * or with `exact` takes the exact pressure or velocity. */
    int patch_count;
    const Patch *patches;
} Block;

typedef struct {
    int block[2];        /* ascending */
    MortarChoice mortar; /* merged over Case.mortar */
    Location where;
} InterfaceChoice;

typedef struct {
    const char *name;
    CaseVector at;
    double radius, skin;
    bool by_rate;
    double target; /* the rate, or the pressure */
    bool has_range, has_datum;
    double range[2]; /* ascending z */
    double datum;
    Location where;
} Well;

typedef struct {
    const char *name;
    CaseVector at;
} Probe;

typedef enum {
    PRECONDITIONER_AUTO,
    PRECONDITIONER_NONE,
    PRECONDITIONER_TWO_LEVEL,
    PRECONDITIONER_ADAPTIVE
} PreconditionerKind;

typedef struct {
    double tolerance;
    int max_iterations;
    PreconditionerKind preconditioner;
    bool general_only; /* no subdomain goes through the vector kernels */
} SolverChoice;

enum { FORMAT_VTK = 1, FORMAT_NPY = 2, FORMAT_CSV = 4, FORMAT_HTML = 8 };

/* `{value, within}` is stored as its bounds too; a bound not given is infinite. */
typedef struct {
    const char *path;
    double min, max;
    bool has_value;
    double value, within;
    Location where;
} Expectation;

typedef struct {
    const char *path;  /* of the case file */
    const char *title; /* "" if it has none; like all names it is valid UTF-8 */

    int block_count, interface_count, well_count, probe_count, expectation_count;
    const Block *blocks;
    const InterfaceChoice *interfaces; /* sorted by their blocks */
    const Well *wells;
    const Probe *probes;
    const Expectation *expectations;

    /* Every patch that the case names, once; and their distinct names, `default` last. */
    int patch_count, patch_name_count;
    const Patch *patches;
    const char *const *patch_names;

    double viscosity, density;
    CaseVector gravity;
    bool slip_is_friction; /* slip is β itself, and otherwise α */
    double slip;
    MortarChoice mortar;
    SolverChoice solver;

    const char *output_directory; /* as it can be opened, or NULL */
    unsigned formats;
    int study_levels; /* 0 without a study */
} Case;

/* Reads a case, with `settings` ("PATH=VALUE") applied before it is checked. */
Status case_load(Pool *pool, const char *path, const char *const *settings, int setting_count,
                 Warnings *warnings, const Case **result, Error *error);

/* The same for a text that stands for the file at `path`. */
Status case_parse(Pool *pool, const char *path, const char *text, size_t length,
                  const char *const *settings, int setting_count, Warnings *warnings,
                  const Case **result, Error *error);

/* Checks every list, side and formula against the dimension, which only a mesh file may reveal. */
Status case_check_dimension(const Case *problem, int dimension, Error *error);

/* The mortar asked for between two blocks, or inside one if a == b. */
const MortarChoice *case_mortar(const Case *problem, int a, int b);

/* Whether any block has one. */
bool case_has_exact_solution(const Case *problem);

#endif
