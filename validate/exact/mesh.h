/* Cuts the borders into elements: a few wavelengths long, and shrinking geometrically, with fewer
 * nodes, towards corners, narrow gaps and the source. */
#ifndef VALIDATE_EXACT_MESH_H
#define VALIDATE_EXACT_MESH_H

#include "validate/exact/stage.h"

typedef struct {
    Curve curve;
    const Border *border; /* lent */
    int order;
} Element;

/* Each half of the list, each half of those and so on is compact in space. */
typedef struct {
    Element *elements;
    size_t count, capacity;
    size_t unknowns;
} Mesh;

/* An element has this many unknowns at each node, and as many equations. */
static inline int exact_open_sides(const Border *border) {
    return border->back == MEDIUM_OPAQUE ? 1 : 2;
}

/* A lower bound on the unknowns that costs nothing, however large the scene. */
double exact_mesh_least_unknowns(const Stage *stage);

/* The caller frees `mesh->elements`, also after a failure. */
Status exact_mesh_init(const Stage *stage, Mesh *mesh);

#endif
