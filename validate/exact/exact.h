/* The referee, `validate --solve`: closed forms and a boundary integral in the frequency domain.
 * docs/referee.md says what it models and how. */
#ifndef VALIDATE_EXACT_EXACT_H
#define VALIDATE_EXACT_EXACT_H

#include "common/program/solver.h"

extern const Solver exact_solver;

#endif
