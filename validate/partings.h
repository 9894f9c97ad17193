/* The stretches where two results differ by more than their error bars together. */
#ifndef VALIDATE_PARTINGS_H
#define VALIDATE_PARTINGS_H

#include "common/result/span.h"
#include "validate/compare.h"

/* Neighbouring receivers of a line, or neighbouring columns of a grid, at one frequency. */
typedef struct {
    const char *group; /* lent */
    double frequency;
    const char *along; /* "x", "y", "z", or "receiver" (numbered from 0) for scattered ones */
    Span stretch;
    size_t rows;
    double worst_db, allowed_db; /* in the row that is furthest over */
} Parting;

/* The furthest over come first. The owner frees `items`. */
typedef struct {
    Parting *items;
    size_t count, capacity;
} PartingList;

/* A row's error bar is its error_db, or else `default_bar_db`. */
Status partings_find(const Comparison *comparison, double default_bar_db, PartingList *list);

#endif
