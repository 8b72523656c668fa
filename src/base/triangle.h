/* Sparse lower triangular matrices with a unit diagonal: the form in which factors are kept. */
#ifndef FMSOLVE_BASE_TRIANGLE_H
#define FMSOLVE_BASE_TRIANGLE_H

#include <stdint.h>

enum { PANEL_WIDTH = 4 };

/* Up to PANEL_WIDTH neighbouring columns that share their rows. Below the diagonal, column
 * first + c has the rows row[c] … row[count − 1]. Its values follow those of the column before. */
typedef struct {
    int first, width, count;
    const int *row; /* [count] ascending, so the panel's own later columns come first */
    int64_t offset; /* of the first value */
} Panel;

/* Where the entries are. Factors of matrices with equal patterns share one. */
typedef struct {
    int size, panel_count;
    int64_t entries;
    const int *order; /* [size] the unknown that each row stands for */
    const Panel *panels;
} TriangleShape;

typedef struct {
    TriangleShape shape;
    const double *value; /* [shape.entries] */
} Triangle;

/* Column first + c has its entry in row[k] at this offset plus k, for k from c on. */
static inline int64_t panel_column(const Panel *panel, int c)
{
    return panel->offset + (int64_t)c * panel->count - c * (c + 1) / 2;
}

/* x = L⁻¹ x, and x = L⁻ᵀ x */
void triangle_solve(const Triangle *triangle, double *x);
void triangle_solve_transposed(const Triangle *triangle, double *x);

#endif
