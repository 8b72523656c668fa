/* A scalar field that is ready to be evaluated, whether it came from a formula, from a file, or
 * from differentiating an exact solution under a permeability from a file. */
#ifndef FMSOLVE_SUBDOMAIN_MEDIUM_SAMPLER_H
#define FMSOLVE_SUBDOMAIN_MEDIUM_SAMPLER_H

#include "mesh/layout.h"

/* How many points are evaluated at a time: whole rules of 4, 9, 16 and 27 points. */
enum { SAMPLE_BATCH = 432 };

/* An array's mean over the cell, times a formula unless that is NULL. */
typedef struct {
    const Raster *raster;
    int component;
    const Formula *factor;
} ArrayTerm;

/* The sum of a formula, unless that is NULL, and of the terms. So a zeroed Sampler is 0. */
typedef struct {
    const char *name; /* for messages: "the source" */
    Location where;
    const Formula *formula;
    int term_count;
    const ArrayTerm *terms;
} Sampler;

/* What it takes to turn the fields of one block into samplers. */
typedef struct {
    Pool *pool;
    RasterCache *cache;
    const Domain *domain;
    int block;
    Warnings *warnings;
} SamplerLoader;

/* A field that is not given is 0. `axis` is that of RASTER_DIAGONAL. */
Status sampler_load(const SamplerLoader *loader, const Field *field, RasterRole role, int axis,
                    const char *name, Sampler *sampler, Error *error);

/* One sampler per axis. */
Status sampler_load_vector(const SamplerLoader *loader, const FieldVector *vector, const char *name,
                           Sampler samplers[3], Error *error);

bool sampler_is_zero(const Sampler *sampler);

/* Whether it is known, without sampling, to be finite and above 0 everywhere. */
bool sampler_is_positive(const Sampler *sampler);

/* Unchecked values at points of a cell. With `cell` NULL, arrays are read at the points. */
void sampler_evaluate(const Sampler *sampler, const Cell *cell, int count, const Point *points,
                      double *values);

/* The same, refusing what is not finite; and that for a vector, which is 0 beyond `dimension`. */
Status sampler_sample(const Sampler *sampler, int dimension, const Cell *cell, int count,
                      const Point *points, double *values, Error *error);
Status sampler_sample_vector(const Sampler samplers[3], int dimension, const Cell *cell, int count,
                             const Point *points, Point *values, Error *error);

/* "FILE:LINE:COLUMN: NAME is VALUE at (X, Y); ADVICE" */
Status sampler_refuse(const Sampler *sampler, int dimension, Point point, double value,
                      const char *advice, Error *error);

/* What follows takes all the slots of a piece, empty or not, so any run of cells can pose as one.
 */

int64_t slot_cell(const Mesh *mesh, const Piece *piece, int slot);
void slot_centres(const Mesh *mesh, const Piece *piece, int first, int count, Point *centres);

/* Steps to the next slot's place in the grid. */
static inline void slot_advance(const Piece *piece, int at[3])
{
    for (int a = 0; a < 3 && ++at[a] == piece->first[a] + piece->size[a]; a++)
        at[a] = piece->first[a];
}

/* An array's mean over each slot. */
Status term_over_slots(const ArrayTerm *term, const Mesh *mesh, const Piece *piece, double *values,
                       Error *error);

/* Unchecked values of a loaded field: a formula's at the centres, or an array's means. */
Status sampler_over_slots(const Sampler *sampler, const Mesh *mesh, const Piece *piece,
                          double *values, Error *error);

static inline int batch_size(int first, int count)
{
    return count - first < SAMPLE_BATCH ? count - first : SAMPLE_BATCH;
}

#endif
