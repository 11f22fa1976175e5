/* What the parts of the preloaded library share. It holds no GL semantics. */
#define _GNU_SOURCE
#include <stddef.h>
#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))
#define INTERNAL __attribute__((visibility("hidden")))
#define THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

union slot {
    int64_t integer;
    double real;
    const void *pointer;
};

struct export {
    const char *name;
    void *function;
    int ours; /* offered even where the system's GL has no such name */
};

/* entry_points.c */
extern int under_run;
const struct export *find_export(const char *name);
void through_glGetIntegerv(int32_t name, void *out);

/* lookup.c */
void *system_dlsym(void *handle, const char *name);
EXPORT void *gltex_vk_host_function(const char *name);

/* python.c */
extern THREAD_LOCAL int inside_python;
extern int python_failed;
int call_python(int index, union slot *arguments, union slot *result);

/* extensions.c */
EXPORT const char *glGetString(uint32_t name);
EXPORT const char *glGetStringi(uint32_t name, uint32_t index);
