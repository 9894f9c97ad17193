#include "raytd/plane/edges/gmres.h"

#include "common/memory.h"

#include <math.h>

typedef struct {
    double complex *basis[GMRES_MOST_STEPS + 1];
    /* The Hessenberg matrix by columns, made triangular by the rotations as it grows. */
    double complex columns[GMRES_MOST_STEPS][GMRES_MOST_STEPS + 1];
    double complex cosines[GMRES_MOST_STEPS], sines[GMRES_MOST_STEPS];
    double complex side[GMRES_MOST_STEPS + 1];
} Krylov;

static double complex inner(const double complex *a, const double complex *b, size_t size) {
    double complex sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += conj(a[i]) * b[i];
    return sum;
}

static void add_scaled(double complex *sum, double complex scale, const double complex *vector,
                       size_t size) {
    for (size_t i = 0; i < size; i++)
        sum[i] += scale * vector[i];
}

/* Returns the length that the vector had. */
static double normalise(double complex *vector, size_t size) {
    const double length = sqrt(creal(inner(vector, vector, size)));
    for (size_t i = 0; i < size && length > 0; i++)
        vector[i] /= length;
    return length;
}

static void rotate(const Krylov *krylov, int row, double complex *column) {
    const double complex upper = column[row], lower = column[row + 1];
    column[row] = conj(krylov->cosines[row]) * upper + conj(krylov->sines[row]) * lower;
    column[row + 1] = krylov->cosines[row] * lower - krylov->sines[row] * upper;
}

/* One step of Arnoldi's process on M, which spans the same spaces as M - 1. */
static Status extend(const FixedPoint *problem, Krylov *krylov, int step) {
    TRY(ALLOCATE(krylov->basis[step + 1], problem->size));
    double complex *next = krylov->basis[step + 1], *column = krylov->columns[step];
    TRY(problem->apply(problem->context, krylov->basis[step], next));
    for (int i = 0; i <= step; i++) {
        column[i] = inner(krylov->basis[i], next, problem->size);
        add_scaled(next, -column[i], krylov->basis[i], problem->size);
    }
    column[step] -= 1;
    column[step + 1] = normalise(next, problem->size);
    for (int i = 0; i < step; i++)
        rotate(krylov, i, column);
    const double length = hypot(cabs(column[step]), cabs(column[step + 1]));
    krylov->cosines[step] = column[step] / length;
    krylov->sines[step] = column[step + 1] / length;
    rotate(krylov, step, column);
    rotate(krylov, step, krylov->side);
    return STATUS_OK;
}

static Status iterate(const FixedPoint *problem, Krylov *krylov, double complex *vector,
                      bool *solved) {
    TRY(ALLOCATE(krylov->basis[0], problem->size));
    add_scaled(krylov->basis[0], 1, vector, problem->size);
    const double length = normalise(krylov->basis[0], problem->size);
    krylov->side[0] = -length;
    int steps = 0;
    while (steps < problem->most_steps && cabs(krylov->side[steps]) > problem->tolerance * length)
        TRY(extend(problem, krylov, steps++));
    *solved = cabs(krylov->side[steps]) <= problem->tolerance * length;
    for (size_t i = 0; i < problem->size && *solved; i++)
        vector[i] = 0;
    for (int i = steps - 1; i >= 0 && *solved; i--) {
        const double complex amount = krylov->side[i] / krylov->columns[i][i];
        add_scaled(krylov->side, -amount, krylov->columns[i], i);
        add_scaled(vector, amount, krylov->basis[i], problem->size);
    }
    return STATUS_OK;
}

Status gmres_solve(const FixedPoint *problem, double complex *vector, bool *solved) {
    Krylov *krylov = NULL;
    TRY(ALLOCATE(krylov, 1));
    const Status status = iterate(problem, krylov, vector, solved);
    for (int i = 0; i <= GMRES_MOST_STEPS; i++)
        free(krylov->basis[i]);
    free(krylov);
    return status;
}
