/* Finding the place in the program that made the present GL call, for the report.
 *
 * Each hook notes its return address. The first time that one matters, it goes onto the board as a
 * file and an offset, which outlast the process; the launcher turns those into a function and a
 * line. A caller's number is the position of its record on the board, and 0 means unknown. */
#include "layer.h"

#include <errno.h>
#include <inttypes.h>
#include <link.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unwind.h>

enum { MAX_FRAMES = 48 };

/* Libraries that make GL calls on the program's behalf, by the start of their file names. */
static const char *const toolkits[] = {"libGLU.",      "glu.so",         "libglut.", "libfreeglut.",
                                       "libgltex-vk.", "libepoxy.",      "libGL.",   "libGLX.",
                                       "libOpenGL.",   "libGLdispatch.", "libEGL.",  "glxtrace.",
                                       "egltrace."};

/* A loaded executable or library. */
struct module {
    struct module *next;
    uintptr_t start, end, bias; /* its code, and how far that is from where the file says */
    bool is_toolkit, is_executable, is_readable, is_recorded;
    uint32_t record;
    struct map callers[2]; /* by offset: of direct calls, and of those through a toolkit */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static __thread bool is_looking;
static struct module *modules;
static unsigned long long unloads_seen;

static uint32_t add_record(const void *record, size_t bytes, const char *text) {
    size_t text_bytes = text ? strlen(text) + 1 : 0, whole = (bytes + text_bytes + 3) & ~(size_t)3;
    uint64_t at = BOARD_CALLER_RECORDS + count_cell(CELL_CALLER_BYTES, (int64_t)whole);
    if (at + whole > BOARD_BYTES_WITH_CALLERS) return 0;
    memcpy(board_at((size_t)at), record, bytes);
    if (text) memcpy(board_at((size_t)at + bytes), text, text_bytes);
    return (uint32_t)at;
}

/* The kernel's name for the file: the linker has none for the executable, and keeps relative paths
 * as they were given. */
static void record_file(struct module *module) {
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps) return;
    char *line = NULL, *path = NULL;
    size_t room = 0;
    while (!path && getline(&line, &room, maps) > 0) {
        char *rest;
        uintmax_t start = strtoumax(line, &rest, 16), end = strtoumax(rest + 1, NULL, 16);
        if (start <= module->start && module->start < end) path = strchr(line, '/');
    }
    fclose(maps);
    if (path) {
        struct stat status = {0};
        path[strcspn(path, "\n")] = '\0';
        stat(path, &status);
        struct code_file file = {(uint32_t)status.st_size, (uint32_t)status.st_mtim.tv_sec,
                                 (uint32_t)status.st_mtim.tv_nsec};
        module->record = add_record(&file, sizeof file, path);
    }
    free(line);
}

static uint32_t file_record(struct module *module) {
    if (module->is_recorded) return module->record;
    int cancel_state; /* a thread that was cancelled while reading would keep the lock */
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    record_file(module);
    pthread_setcancelstate(cancel_state, NULL);
    module->is_recorded = true;
    return module->record;
}

static bool is_toolkit(const char *path) {
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    for (size_t i = 0; i < COUNT_OF(toolkits); i++)
        if (!strncmp(file, toolkits[i], strlen(toolkits[i]))) return true;
    return false;
}

static bool holds(const struct module *module, uintptr_t address) {
    return module->start <= address && address < module->end;
}

static int add_if_it_holds(struct dl_phdr_info *loaded, size_t bytes, void *address) {
    (void)bytes;
    for (const ElfW(Phdr) *part = loaded->dlpi_phdr; part < loaded->dlpi_phdr + loaded->dlpi_phnum;
         part++) {
        uintptr_t start = loaded->dlpi_addr + part->p_vaddr;
        struct module found = {.start = start, .end = start + part->p_memsz, .next = modules};
        if (part->p_type != PT_LOAD || !holds(&found, (uintptr_t)address)) continue;
        found.bias = loaded->dlpi_addr;
        found.is_readable = part->p_flags & PF_R;
        found.is_executable = !*loaded->dlpi_name;
        found.is_toolkit = is_toolkit(loaded->dlpi_name) || holds(&found, (uintptr_t)find_caller);
        struct module *added = malloc(sizeof *added);
        if (added) *added = found, modules = added;
        return added ? 1 : -1;
    }
    return 0;
}

/* NULL for code that was made at run time. */
static struct module *module_of(uintptr_t address) {
    for (struct module *module = modules; module; module = module->next)
        if (holds(module, address)) return module;
    return dl_iterate_phdr(add_if_it_holds, (void *)address) > 0 ? modules : NULL;
}

static int read_unloads(struct dl_phdr_info *loaded, size_t bytes, void *unloads) {
    (void)bytes;
    *(unsigned long long *)unloads = loaded->dlpi_subs;
    return 1;
}

static void free_nothing(void *number) { (void)number; }

/* After a dlclose, another library may lie at the same addresses. */
static void forget_libraries_if_unloaded(void) {
    unsigned long long unloads = 0;
    dl_iterate_phdr(read_unloads, &unloads);
    if (unloads == unloads_seen) return;
    unloads_seen = unloads;
    for (struct module **link = &modules, *module; (module = *link);) {
        if (module->is_executable) {
            link = &module->next;
            continue;
        }
        *link = module->next;
        for (size_t i = 0; i < COUNT_OF(module->callers); i++)
            map_clear(&module->callers[i], free_nothing);
        free(module);
    }
}

struct frame {
    uintptr_t address; /* within the call instruction */
    struct module *module, *toolkit;
};

struct search {
    struct frame found;
    struct module *last;
    int frames;
};

/* It stops at the program's first frame, so it never depends on the program's unwinding tables. */
static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *unwound, void *data) {
    struct search *search = data;
    uintptr_t address = _Unwind_GetIP(unwound) - 1;
    struct module *module = module_of(address);
    if (module && !module->is_toolkit)
        search->found = (struct frame){address, module, search->last};
    search->last = module;
    return module && module->is_toolkit && ++search->frames < MAX_FRAMES ? _URC_NO_REASON
                                                                         : _URC_END_OF_STACK;
}

/* On x86. By this the launcher finds a function that reached GL by a jump, without a call. */
static uint32_t callee_of(const struct frame *frame) {
#if defined __x86_64__ || defined __i386__
    enum { CALL_OPCODE = 0xE8 };
    const struct module *module = frame->module;
    int32_t distance;
    const uint8_t *opcode = (const uint8_t *)frame->address - sizeof distance;
    if (!module->is_readable || !holds(module, (uintptr_t)opcode) || *opcode != CALL_OPCODE)
        return 0;
    memcpy(&distance, opcode + 1, sizeof distance);
    uintptr_t callee = frame->address + 1 + (uintptr_t)(intptr_t)distance;
    if (holds(module, callee)) return (uint32_t)(callee - module->bias);
#endif
    (void)frame;
    return 0;
}

static uint32_t number_of(uintptr_t address) {
    forget_libraries_if_unloaded();
    struct search search = {.found = {address, module_of(address), NULL}};
    const struct frame *frame = &search.found;
    if (!frame->module) return 0;
    if (frame->module->is_toolkit) _Unwind_Backtrace(visit_frame, &search);
    struct map *known = &frame->module->callers[frame->toolkit != NULL];
    GLuint offset = (GLuint)(frame->address - frame->module->bias);
    uint32_t number = (uint32_t)(uintptr_t)map_get(known, offset);
    if (number || !file_record(frame->module)) return number;
    struct call_site site = {frame->module->record, offset, callee_of(frame),
                             frame->toolkit ? file_record(frame->toolkit) : 0};
    number = add_record(&site, sizeof site, NULL);
    if (number) map_put(known, offset, (void *)(uintptr_t)number);
    return number;
}

uint32_t find_caller(const struct context *context) {
    /* `is_looking`: a signal handler has interrupted this function, and the lock is taken. */
    if (!board_cell(CELL_WANTS_CALLERS) || is_looking) return 0;
    if (context->listed_caller) return context->listed_caller;
    int saved_errno = errno;
    is_looking = true;
    lock_callers();
    uint32_t number = number_of((uintptr_t)context->return_address - 1);
    unlock_callers();
    is_looking = false;
    errno = saved_errno;
    return number;
}

void note_first_caller(const struct context *context, int cell) {
    uint32_t number = find_caller(context);
    if (number) memcpy(board_at(BOARD_FIRST_CALLERS + 4 * (size_t)cell), &number, sizeof number);
}

void lock_callers(void) { pthread_mutex_lock(&lock); }
void unlock_callers(void) { pthread_mutex_unlock(&lock); }
