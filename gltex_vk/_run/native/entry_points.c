/* The intercepted calls: each goes to Python or straight on to the system's GL, and is counted. */
#include "shim.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define STACK_DEPTH 16

int under_run;
/* Python opens and closes these. */
EXPORT volatile uint8_t gltex_vk_routes[16];

static THREAD_LOCAL struct {
    uint32_t in_primitive, open_list;
    /* Masks on the two attribute stacks, for those pushed before Python started. */
    struct { uint32_t depth, masks[STACK_DEPTH]; } pushes[2];
} notes;
/* Whether a display list changes how textures are drawn, by the low bits of its name. */
static uint8_t lists_setting_state[1 << 16];
/* Emulated and forwarded, for each entry; shared with `gltex-vk run`, so a crash loses none. */
static uint64_t (*counts)[2];

static inline void note_push(int stack, uint32_t mask) {
    if (notes.pushes[stack].depth < STACK_DEPTH)
        notes.pushes[stack].masks[notes.pushes[stack].depth++] = mask;
}

static inline void note_pop(int stack) {
    if (notes.pushes[stack].depth) notes.pushes[stack].depth--;
}

EXPORT const void *gltex_vk_early_pushes(int stack) { return &notes.pushes[stack]; }

static inline void note_list(uint32_t name) {
    lists_setting_state[(uint16_t)(notes.open_list = name)] = 0;
}

static inline void note_state(int changed) {
    if (changed && notes.open_list) lists_setting_state[(uint16_t)notes.open_list] = 1;
}

EXPORT int gltex_vk_list_sets_state(uint32_t name) { return lists_setting_state[(uint16_t)name]; }
EXPORT int gltex_vk_in_primitive(void) { return notes.in_primitive; }

static inline int may_enter(void) { return under_run && !inside_python && !python_failed; }
static inline void *forward(int index);
static int enter_python(int index, union slot *arguments, union slot *result);

#include "entry_points.h"

static void *host_functions[ENTRY_COUNT];

static inline void count(int index, int forwarded) {
    if (counts && !inside_python) __atomic_fetch_add(&counts[index][forwarded], 1, __ATOMIC_RELAXED);
}

static inline void *forward(int index) {
    count(index, 1);
    if (!host_functions[index]) host_functions[index] = gltex_vk_host_function(entry_names[index]);
    return host_functions[index];
}

/* Python answers 0: forward it, 1: emulated, or 2: it has forwarded the call itself. */
static int enter_python(int index, union slot *arguments, union slot *result) {
    int answer = call_python(index, arguments, result);
    if (answer) count(index, answer == 2);
    return answer;
}

static int compare_names(const void *name, const void *export) {
    return strcmp(name, ((const struct export *)export)->name);
}

const struct export *find_export(const char *name) {
    return bsearch(name, exports, sizeof exports / sizeof *exports, sizeof *exports, compare_names);
}

/* Without these variables the library was linked and not preloaded, and only forwards. */
__attribute__((constructor)) static void start(void) {
    const char *path = getenv("GLTEX_VK_RUN_COUNTS");
    if (!path) return;
    int file = open(path, O_RDWR | O_CLOEXEC);
    if (file >= 0) {
        void *shared = mmap(NULL, ENTRY_COUNT * sizeof *counts, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
        counts = shared == MAP_FAILED ? NULL : shared;
        close(file);
    }
    gltex_vk_routes[ROUTE_OURS] = 1;
    gltex_vk_routes[ROUTE_PIXELS] = getenv("GLTEX_VK_RUN_ALL_PIXELS") != NULL;
    under_run = 1;
}
