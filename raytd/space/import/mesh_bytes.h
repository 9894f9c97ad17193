/* OBJ, PLY and STL files, made safe for Assimp. Version 5.2 hangs on a PLY header that is cut off,
 * makes up the rest of a body that is, and drops the first byte of a binary body if that is 10. */
#ifndef RAYTD_SPACE_IMPORT_MESH_BYTES_H
#define RAYTD_SPACE_IMPORT_MESH_BYTES_H

#include "common/status.h"

#include <stddef.h>

typedef struct {
    char *bytes; /* the caller frees them; NULL after a failure */
    size_t size;
    const char *format; /* obj, ply or stl */
} MeshBytes;

/* The format is the path's extension. Text comes back as UTF-8. */
Status mesh_bytes_read(const char *path, MeshBytes *mesh);

/* The same from the file's contents. */
Status mesh_bytes_prepare(const char *bytes, size_t size, const char *path, MeshBytes *mesh);

#endif
