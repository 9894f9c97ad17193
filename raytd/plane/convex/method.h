/* Creeping and reflected rays, for conducting hills on level ground or cylinders in free space. */
#ifndef RAYTD_PLANE_CONVEX_METHOD_H
#define RAYTD_PLANE_CONVEX_METHOD_H

#include "raytd/plane/convex/rays.h"
#include "raytd/plane/job.h"

typedef struct {
    const Job *job;
    Obstacle *obstacles;
    size_t count; /* 0 if the scene is not one for this method */
    Fock *focks;  /* [FIELD_SOFT, FIELD_HARD] */
    Vec2 origin;  /* of the obstacles' frame, in the case's coordinates */
    double image; /* the ground's reflection coefficient; 0 without a ground */
} ConvexScene;

/* Fills a zeroed scene; release it also after a failure. `job` is lent. */
Status convex_prepare(const Job *job, ConvexScene *scene);
void convex_release(ConvexScene *scene);

/* Whether the method holds for a receiver at this point of the case. */
bool convex_serves(const ConvexScene *scene, Vec2 receiver);

/* The obstacles on the way to a receiver that is served, in order. Returns how many. */
int convex_on_the_way(const ConvexScene *scene, Vec2 receiver,
                      const Obstacle *obstacles[MOST_CONTACTS + 1]);

/* In metres: how much longer than a receiver's first ray its other rays can be. */
double convex_spread(const ConvexScene *scene);

/* For the job's waveform axes. */
Effort convex_effort(const ConvexScene *scene, Site *const *sites, size_t count);

Status convex_solve(const ConvexScene *scene, Site *const *sites, size_t count);

#endif
