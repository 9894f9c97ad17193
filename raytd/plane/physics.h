/* What rays can and cannot model of a 2D case. */
#ifndef RAYTD_PLANE_PHYSICS_H
#define RAYTD_PLANE_PHYSICS_H

#include "common/case/case.h"

/* Refuses by name what rays cannot model. Otherwise gives the effective radius of the earth, 0 if
 * it is flat. */
Status physics_check(const Case *problem, double *earth_radius);

/* What a dielectric takes from a plane wave over `length` metres, in dB. */
double physics_loss_db(const Material *material, double frequency, double length);

#endif
