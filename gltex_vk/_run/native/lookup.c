/* Finding functions by name: ours for the program, and the system's for us. */
#include "shim.h"

#include <dlfcn.h>
#include <string.h>

typedef void *(*lookup_function)(const char *);

EXPORT void *glXGetProcAddress(const char *name);
EXPORT void *glXGetProcAddressARB(const char *name);
EXPORT void *eglGetProcAddress(const char *name);

static void *(*libc_dlsym)(void *, const char *);

static void find_libc_dlsym(void) {
    static const char *const versions[] = {"GLIBC_2.34", "GLIBC_2.2.5", "GLIBC_2.17", "GLIBC_2.0"};
    for (size_t i = 0; !libc_dlsym && i < sizeof versions / sizeof *versions; i++)
        libc_dlsym = dlvsym(RTLD_NEXT, "dlsym", versions[i]);
}

/* Not a tail call, so that RTLD_NEXT counts from this library. */
void *system_dlsym(void *handle, const char *name) {
    find_libc_dlsym();
    void *volatile found = libc_dlsym(handle, name);
    return found;
}

/* Among the libraries after ours, or those that the program has opened privately. */
static void *in_loaded_libraries(const char *name) {
    static const char *const libraries[] = {
        "libGL.so.1", "libOpenGL.so.0", "libGLX.so.0", "libEGL.so.1", "libGLESv2.so.2",
    };
    void *found = system_dlsym(RTLD_NEXT, name);
    for (size_t i = 0; !found && i < sizeof libraries / sizeof *libraries; i++) {
        /* Never closed: the function found must stay loaded. */
        void *library = dlopen(libraries[i], RTLD_LAZY | RTLD_NOLOAD);
        if (library) found = system_dlsym(library, name);
    }
    return found;
}

void *gltex_vk_host_function(const char *name) {
    int egl = strncmp(name, "egl", 3) == 0;
    void *found = in_loaded_libraries(name);
    for (int i = egl; !found && i < 2; i++) {
        lookup_function ask = in_loaded_libraries(i ? "eglGetProcAddress" : "glXGetProcAddressARB");
        if (ask) found = ask(name);
    }
    if (!found && dlopen(egl ? "libEGL.so.1" : "libGL.so.1", RTLD_LAZY)) found = in_loaded_libraries(name);
    dlerror(); /* our misses are not the program's */
    return found;
}

static const struct export *intercepted(const char *name) {
    static const struct export by_hand[] = {
        {"eglGetProcAddress", eglGetProcAddress, 0},
        {"glGetString", glGetString, 0},
        {"glGetStringi", glGetStringi, 0},
        {"glXGetProcAddress", glXGetProcAddress, 0},
        {"glXGetProcAddressARB", glXGetProcAddressARB, 0},
    };
    if (!under_run || inside_python || !name) return NULL;
    if (strncmp(name, "gl", 2) != 0 && strncmp(name, "egl", 3) != 0) return NULL;
    for (size_t i = 0; i < sizeof by_hand / sizeof *by_hand; i++)
        if (strcmp(name, by_hand[i].name) == 0) return &by_hand[i];
    return find_export(name);
}

static void *get_proc_address(const char *asked, lookup_function *system, const char *name) {
    if (!*system) *system = gltex_vk_host_function(asked);
    void *theirs = *system ? (*system)(name) : NULL;
    const struct export *export = intercepted(name);
    return export && (theirs || export->ours) ? export->function : theirs;
}

void *glXGetProcAddress(const char *name) { return glXGetProcAddressARB(name); }

void *glXGetProcAddressARB(const char *name) {
    static lookup_function system;
    return get_proc_address("glXGetProcAddressARB", &system, name);
}

void *eglGetProcAddress(const char *name) {
    static lookup_function system;
    return get_proc_address("eglGetProcAddress", &system, name);
}

EXPORT void *dlsym(void *handle, const char *name) {
    find_libc_dlsym();
    const struct export *export = handle == RTLD_NEXT ? NULL : intercepted(name);
    if (export && ((export->ours && libc_dlsym(handle, "glGetString")) || libc_dlsym(handle, name)))
        return export->function;
    /* A tail call: glibc resolves RTLD_NEXT and RTLD_DEFAULT from its return address. */
    return libc_dlsym(handle, name);
}
