/* Equation numbers are those of Abramowitz and Stegun's handbook. */
#include "validate/exact/hankel.h"

#include <gsl/gsl_math.h>

/* Here the power series' cancellation and the asymptotic series' least term are both 1e-11. */
#define SERIES_LIMIT 12.0
#define NEGLIGIBLE_TERM 1e-12

/* 9.1.10, 9.1.11 and 9.1.13 */
static HankelPair power_series(double complex z) {
    const double complex ratio = -z * z / 4;
    double complex term = 1, j0_sum = 1, j1_sum = 1, y0_sum = 0, y1_sum = 1;
    double harmonic = 0;
    for (int m = 1; exact_squared_size(term) > NEGLIGIBLE_TERM * NEGLIGIBLE_TERM; m++) {
        const double inverse = 1.0 / m, next_inverse = 1.0 / (m + 1);
        harmonic += inverse;
        term *= ratio * (inverse * inverse);
        j0_sum += term;
        y0_sum += term * harmonic;
        j1_sum += term * next_inverse;
        y1_sum += term * (next_inverse * (2 * harmonic + next_inverse));
    }
    const double complex logarithm =
        CMPLX(log(exact_squared_size(z) / 4) / 2 + M_EULER, cimag(z) == 0 ? 0 : carg(z));
    const double complex bessel1 = z / 2 * j1_sum;
    const double complex neumann0 = M_2_PI * (logarithm * j0_sum - y0_sum);
    const double complex neumann1 =
        M_2_PI * (logarithm * bessel1 - exact_reciprocal(z) - z / 4 * y1_sum);
    return (HankelPair){j0_sum - J * neumann0, bessel1 - J * neumann1};
}

/* 9.2.8 to 9.2.10 */
static HankelPair asymptotic_series(double complex z) {
    const double complex inverse = exact_reciprocal(z), step = -J * inverse;
    double complex term = 1, sum0 = 1, sum1 = 1;
    for (int m = 1; m <= 2 * SERIES_LIMIT; m++) {
        const double odd = 2 * m - 1;
        term *= step * (-odd * odd / (8 * m));
        sum0 += term;
        sum1 -= term * ((odd + 2) / odd);
        if (exact_squared_size(term) < NEGLIGIBLE_TERM * NEGLIGIBLE_TERM)
            break;
    }
    const double complex size =
        cimag(z) == 0 ? sqrt(M_2_PI * creal(inverse)) : csqrt(M_2_PI * inverse) * exp(cimag(z));
    const double complex wave = size * phasor(M_PI_4 - creal(z));
    return (HankelPair){wave * sum0, J * wave * sum1};
}

HankelPair exact_hankel(double complex z) {
    return exact_squared_size(z) < SERIES_LIMIT * SERIES_LIMIT ? power_series(z)
                                                               : asymptotic_series(z);
}
