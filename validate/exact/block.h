/* One block of the boundary equations' matrix: dense, or of low rank between far parts. */
#ifndef VALIDATE_EXACT_BLOCK_H
#define VALIDATE_EXACT_BLOCK_H

#include "common/status.h"
#include "validate/exact/curve.h"

#include <complex.h>
#include <stddef.h>

typedef struct {
    size_t first, count;
} Slice;

/* Rows and columns that belong together: one panel's. */
typedef struct {
    Slice unknowns;
    Bounds bounds; /* of its sources and targets */
    double reach;  /* beyond this, `far_entry` holds for its columns */
} Patch;

/* A square matrix, given by its entries. The functions are called from several threads. */
typedef struct {
    const Patch *patches; /* in the order of their unknowns */
    size_t patch_count;
    const void *context;
    void (*patch_entries)(const void *context, size_t row, size_t patch, double complex *entries);
    double complex (*far_entry)(const void *context, size_t row, size_t column);
} Equations;

typedef struct {
    Slice rows, columns;
    Slice patches; /* of the columns */
    bool is_far;
    double complex *entries;     /* near: [rows][columns] */
    double complex *tall, *wide; /* far: the sum of tall[r][row] wide[r][column] over r < rank */
    size_t rank;
} Block;

/* Computes the block whose slices are set. A far one is cut off where the rest has rows and
 * columns of norm under `tolerance`. May return STATUS_INTERRUPTED. */
Status exact_block_fill(Block *block, const Equations *equations, double tolerance);

/* y[rows] += scale block x[columns], on whole vectors. `scratch` holds `rank` values. */
void exact_block_add_product(const Block *block, double scale, const double complex *x,
                             double complex *y, double complex *scratch);

double exact_block_bytes(const Block *block);
void exact_block_release(Block *block);

#endif
