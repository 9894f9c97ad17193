/* The checks that OBJ, PLY and STL files pass before Assimp sees them. */
#include "raytd/space/import/mesh_bytes.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"fuzz.obj", "fuzz.ply", "fuzz.stl"};
    for (int i = 0; i < 3; i++) {
        MeshBytes mesh;
        if (mesh_bytes_prepare((const char *)data, size, names[i], &mesh) == STATUS_OK)
            FUZZ_CHECK(mesh.bytes && mesh.size > 0);
        free(mesh.bytes);
    }
    return 0;
}
