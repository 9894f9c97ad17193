/* Two edges whose transition zones overlap.
 *
 * A wedge term is the integral of exp(-u^2 - 2zu) over u > 0, where z = sqrt(2jkL) |sin(e/2)|. Two
 * edges in a row couple their integrals by exp(2 rho u v). The product of two coefficients keeps
 * only the 1 of that factor, and the slope term only the 2 rho u v, which is several decibels short
 * when both rays are near their shadow boundaries. */
#ifndef RAYTD_SPACE_FIELD_OVERLAP_H
#define RAYTD_SPACE_FIELD_OVERLAP_H

#include <complex.h>
#include <stdbool.h>

/* Whether the correction is worth making. `first` and `second` are |z|, and 0 <= rho < 1. */
bool overlap_matters(double rho, double first, double second);

/* The part of the whole that is odd in rho over the slope term, or else the even part over the
 * product; less 1. */
double complex overlap_excess(double rho, double first, double second, bool is_odd);

#endif
