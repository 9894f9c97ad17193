#include "common/library.h"

#include <dlfcn.h>
#include <string.h>

Status library_load(const char *const *files, const LibrarySymbol *symbols, size_t count,
                    const char *feature, const char *package) {
    void *handle = NULL;
    /* Global, because Open MPI's own plug-ins look for its symbols. */
    for (; *files && !handle; files++)
        handle = dlopen(*files, RTLD_LAZY | RTLD_GLOBAL);
    if (!handle)
        return FAIL_INPUT("%s needs the package %s (%s)", feature, package, dlerror());
    for (size_t i = 0; i < count; i++) {
        void *address = dlsym(handle, symbols[i].name);
        if (!address)
            return FAIL_INPUT("%s needs another version of %s: this one lacks %s", feature, package,
                              symbols[i].name);
        memcpy(symbols[i].destination, &address, sizeof address);
    }
    return STATUS_OK;
}
