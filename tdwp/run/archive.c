#include "tdwp/run/archive.h"

enum { CHUNK_VALUES = 1 << 16 };

Status archive_put(hid_t file, const char *name, ArrayType type, const void *values, size_t count) {
    if (count == 0)
        return STATUS_OK;
    const hsize_t length = count, chunk = count < CHUNK_VALUES ? count : CHUNK_VALUES;
    const hid_t space = H5Screate_simple(1, &length, NULL), layout = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(layout, 1, &chunk);
    H5Pset_fletcher32(layout);
    const hid_t dataset =
        H5Dcreate2(file, name, hdf5_type(type), space, H5P_DEFAULT, layout, H5P_DEFAULT);
    const herr_t written =
        H5Dwrite(dataset, hdf5_type(type), H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
    const herr_t closed = H5Dclose(dataset);
    H5Pclose(layout);
    H5Sclose(space);
    return written < 0 || closed < 0 ? STATUS_FAILED : STATUS_OK;
}

Status archive_get(hid_t file, const char *name, ArrayType type, void *values, size_t count) {
    return count == 0 ? STATUS_OK
                      : hdf5_read_dataset(file, name, (DatasetForm){type, 1, {count}}, values);
}
