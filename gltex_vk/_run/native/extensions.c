/* The extension list. Nearly every program asks for it, so this is done without Python. */
#include "shim.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { VERSION = 0x1F02, EXTENSIONS = 0x1F03, NUM_EXTENSIONS = 0x821D, PROFILE_MASK = 0x9126 };

/* The host's string with our changes. Kept for ever, as programs keep the pointers. */
struct list {
    struct list *next;
    char *host, *text, **names;
    uint32_t count;
};

static struct list *lists;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char *added, *hidden;
static const char *(*host_string)(uint32_t);

__attribute__((constructor)) static void read_settings(void) {
    const char *add = getenv("GLTEX_VK_RUN_ADDED"), *hide = getenv("GLTEX_VK_RUN_HIDDEN");
    added = strdup(add ? add : "");
    hidden = strdup(hide ? hide : "");
}

static int has_word(const char *text, const char *word) {
    size_t length = strlen(word);
    for (const char *at = text; (at = strstr(at, word)); at += length)
        if ((at == text || at[-1] == ' ') && (at[length] == ' ' || !at[length])) return 1;
    return 0;
}

static struct list *merge(const char *host) {
    size_t size = strlen(host) + strlen(added) + 3;
    struct list *list = calloc(1, sizeof *list);
    char *words = calloc(size, 1), *rest;
    if (!list || !words || !(list->text = calloc(size, 1)) || !(list->host = strdup(host))
        || !(list->names = calloc(size / 2 + 1, sizeof(char *))))
        return NULL;
    /* Ours go first, for programs that copy only the start of the string. */
    strcat(strcat(strcat(words, added), " "), host);
    for (char *name = strtok_r(words, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        if (has_word(hidden, name) || has_word(list->text, name)) continue;
        list->names[list->count++] = name;
        strcat(strcat(list->text, name), " ");
    }
    list->next = lists;
    return lists = list;
}

static const char *ask_host(uint32_t name) {
    if (!host_string) host_string = gltex_vk_host_function("glGetString");
    return host_string ? host_string(name) : NULL;
}

/* Our extensions build on legacy GL, so ES and core contexts do not get them. */
static int is_legacy_context(void) {
    const char *version = under_run && !inside_python && !python_failed ? ask_host(VERSION) : NULL;
    if (!version || *version < '1' || *version > '9') return 0;
    if (strncmp(version, "3.1", 3) < 0) return 1;
    if (strncmp(version, "3.1", 3) == 0) return 0;
    int32_t profile = 0;
    void (*get)(int32_t, void *) = gltex_vk_host_function("glGetIntegerv");
    get(PROFILE_MASK, &profile);
    return !(profile & 1);
}

static const struct list *current_list(void) {
    const char *host = is_legacy_context() ? ask_host(EXTENSIONS) : NULL;
    if (!host) return NULL;
    pthread_mutex_lock(&lock);
    struct list *list = lists;
    while (list && strcmp(list->host, host) != 0) list = list->next;
    if (!list) list = merge(host);
    pthread_mutex_unlock(&lock);
    return list;
}

const char *glGetString(uint32_t name) {
    const struct list *list = name == EXTENSIONS ? current_list() : NULL;
    return list ? list->text : ask_host(name);
}

const char *glGetStringi(uint32_t name, uint32_t index) {
    static const char *(*host)(uint32_t, uint32_t);
    const struct list *list = name == EXTENSIONS ? current_list() : NULL;
    if (list && index < list->count) return list->names[index];
    if (!host) host = gltex_vk_host_function("glGetStringi");
    /* Past our list, an index that the host is sure to refuse. */
    return host ? host(name, list ? INT32_MAX : index) : NULL;
}

EXPORT void glGetIntegerv(int32_t name, void *out) {
    const struct list *list = name == NUM_EXTENSIONS && out ? current_list() : NULL;
    if (list) *(int32_t *)out = list->count;
    else through_glGetIntegerv(name, out);
}
