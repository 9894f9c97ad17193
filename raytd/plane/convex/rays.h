/* Rays over a few hills or cylinders. Each obstacle on the way is skipped, or passed on one of its
 * two sides, by creeping or by reflection. Flat conducting ground is a mirror: a hill and its image
 * are one lens in free space, lit by the source and its image. */
#ifndef RAYTD_PLANE_CONVEX_RAYS_H
#define RAYTD_PLANE_CONVEX_RAYS_H

#include "raytd/plane/antennas.h"
#include "raytd/utd/convex.h"

/* There are 3^N candidates, so more obstacles on one path go to the edge chain. */
enum { MOST_CONTACTS = 4 };

/* In a frame with the ground, if any, at z = 0. */
typedef struct {
    Vec2 center;
    double radius;
    double half_width; /* of a hill; 0 for a cylinder */
    const Fock *fock;
} Obstacle;

typedef struct {
    const Obstacle *obstacle;
    Vec2 center;   /* its own, or its image's */
    double side;   /* +1 if the ray leaves it on the right */
    double theta;  /* the bend towards it; negative for a reflection */
    Vec2 from, to; /* where the ray meets and leaves it */
} Contact;

typedef struct {
    Vec2 source, receiver;
    double weight; /* its emitter's, times the ground's reflection coefficient for an image */
    Contact contacts[MOST_CONTACTS];
    int count;
    double legs[MOST_CONTACTS + 1];
    double length;
    Vec2 departure, arrival; /* directions of travel */
} ConvexRay;

typedef struct {
    ConvexRay *rays;
    size_t count, capacity;
} ConvexRays;

/* Adds the rays from the source to the receiver of `ends`, past the obstacles in the order given.
 */
Status convex_rays_find(const Obstacle *const *obstacles, int count, const ConvexRay *ends,
                        ConvexRays *found);

/* A ray's response without its delay: by the slope recursion, or as a product of coefficients. */
double complex convex_ray_response(const ConvexRay *ray, const Antennas *antennas, double k,
                                   bool slope);

#endif
