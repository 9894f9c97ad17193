/* OBJ, PLY and STL have no units and no up axis, and Assimp passes their coordinates on as they
 * are. */
#include "raytd/space/import/import.h"

#if WITH_ASSIMP
#include "common/library.h"
#include "common/memory.h"
#include "raytd/space/import/mesh_bytes.h"

#include <assimp/cimport.h>
#include <assimp/material.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <string.h>

static struct {
    LIBRARY_MEMBER(aiImportFileFromMemory);
    LIBRARY_MEMBER(aiReleaseImport);
    LIBRARY_MEMBER(aiGetErrorString);
    LIBRARY_MEMBER(aiGetMaterialString);
} assimp;

static Status load(void) {
    static const char *const files[] = {"libassimp.so.5", "libassimp.so", NULL};
    const LibrarySymbol symbols[] = {
        LIBRARY_SYMBOL(assimp, aiImportFileFromMemory), LIBRARY_SYMBOL(assimp, aiReleaseImport),
        LIBRARY_SYMBOL(assimp, aiGetErrorString), LIBRARY_SYMBOL(assimp, aiGetMaterialString)};
    return assimp.aiGetMaterialString ? STATUS_OK
                                      : library_load(files, symbols, COUNT_OF(symbols),
                                                     "reading OBJ, PLY and STL", "libassimp-dev");
}

static Status add_mesh(Import *import, const struct aiScene *scene, const struct aiMesh *mesh,
                       const Placement *placement, int fabric) {
    if (fabric < 0) {
        struct aiString label = {0};
        assimp.aiGetMaterialString(scene->mMaterials[mesh->mMaterialIndex], AI_MATKEY_NAME, &label);
        const bool is_unnamed = strcmp(label.data, AI_DEFAULT_MATERIAL_NAME) == 0;
        TRY(import_fabric(import, is_unnamed ? "" : label.data, NULL, 0, &fabric));
    }
    for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + mesh->mNumFaces; face++) {
        if (face->mNumIndices != 3)
            continue;
        Vec3 corners[3];
        for (int i = 0; i < 3; i++) {
            const struct aiVector3D corner = mesh->mVertices[face->mIndices[i]];
            corners[i] = (Vec3){corner.x, corner.y, corner.z};
        }
        TRY(import_triangle(import, placement, corners, fabric));
    }
    return STATUS_OK;
}

Status import_with_assimp(Import *import, const char *path, const Placement *placement,
                          int fabric) {
    TRY(load());
    MeshBytes file = {0};
    TRY(mesh_bytes_read(path, &file));
    const struct aiScene *scene = assimp.aiImportFileFromMemory(
        file.bytes, (unsigned)file.size, aiProcess_ValidateDataStructure | aiProcess_Triangulate,
        file.format);
    free(file.bytes);
    if (!scene)
        return FAIL_INPUT("%s cannot be read: %.*s", path,
                          (int)strcspn(assimp.aiGetErrorString(), "\n"), assimp.aiGetErrorString());
    Status status = STATUS_OK;
    for (unsigned i = 0; i < scene->mNumMeshes && status == STATUS_OK; i++)
        status = add_mesh(import, scene, scene->mMeshes[i], placement, fabric);
    assimp.aiReleaseImport(scene);
    return status;
}

#else

Status import_with_assimp(Import *import, const char *path, const Placement *placement,
                          int fabric) {
    (void)import, (void)placement, (void)fabric;
    return FAIL_INPUT("%s: reading OBJ, PLY and STL needs a build with libassimp-dev", path);
}

#endif
