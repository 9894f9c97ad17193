/* Named lists of numbers in an HDF5 file, each with a checksum. */
#ifndef TDWP_RUN_ARCHIVE_H
#define TDWP_RUN_ARCHIVE_H

#include "common/result/hdf5.h"

/* `type` is ARRAY_FLOAT or ARRAY_DOUBLE. Failures set no message. */
Status archive_put(hid_t file, const char *name, ArrayType type, const void *values, size_t count);

/* Fails unless the list is there, undamaged, and of that length. */
Status archive_get(hid_t file, const char *name, ArrayType type, void *values, size_t count);

#endif
