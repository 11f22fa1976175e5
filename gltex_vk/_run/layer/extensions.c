/* What the system's GL can do in a context, and the strings that the program sees. */
#include "layer.h"

#include <stdio.h>

/* The system GL's list with our changes. Kept for ever, as programs keep the pointers. */
struct extension_list {
    struct extension_list *next;
    char *source, *text, **names;
    int count;
    bool has_ours;
};

static struct extension_list *lists;

bool has_word(const char *text, const char *word, size_t length) {
    for (const char *at = text + strspn(text, " "); *at; at += strspn(at, " ")) {
        size_t found = strcspn(at, " ");
        if (found == length && !memcmp(at, word, length)) return true;
        at += found;
    }
    return false;
}

static bool has_all_words(const char *text, const char *words) {
    for (const char *at = words; *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (!has_word(text, at, length)) return false;
        at += length;
    }
    return *words;
}

bool is_in_profile(const char *extension) {
    for (int i = 0; extensions[i].name; i++)
        if (!strcmp(extensions[i].name, extension)) return profile->extension_bits >> i & 1;
    return false;
}

/* From GL 3.0 on, the single string may be missing or cut short. The caller frees the result. */
static char *system_extensions(int version) {
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (!out) return NULL;
    const GLubyte *all = version < 30 ? gl.glGetString(GL_EXTENSIONS) : NULL;
    if (all) fputs((const char *)all, out);
    for (GLint i = 0, count = version < 30 ? 0 : system_integer(GL_NUM_EXTENSIONS); i < count;
         i++) {
        const GLubyte *name = gl.glGetStringi(GL_EXTENSIONS, (GLuint)i);
        if (name) fprintf(out, "%s ", name);
    }
    fclose(out);
    return text;
}

static bool is_legacy(int version, const char *offered) {
    if (version < 30) return true;
    if ((GLuint)system_integer(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)
        return false;
    if (version == 31) return has_all_words(offered, "GL_ARB_compatibility");
    return version == 30 ||
           !((GLuint)system_integer(GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT);
}

static void ask_limits(struct context *context, int version) {
    unsigned abilities = context->abilities;
    context->fixed_units = context->image_units = 1;
    if (abilities & ABILITY_LEGACY) {
        context->max_stack_depth = system_integer(GL_MAX_ATTRIB_STACK_DEPTH);
        context->max_client_stack_depth = system_integer(GL_MAX_CLIENT_ATTRIB_STACK_DEPTH);
        if (abilities & ABILITY_UNITS) context->image_units = system_integer(GL_MAX_TEXTURE_UNITS);
        context->fixed_units = MIN(context->image_units, FIXED_UNITS);
    }
    if (version >= 20 || abilities & ABILITY_SHADERS) {
        GLint units = system_integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
        context->image_units = MAX(context->image_units, units);
    }
    context->image_units = MIN(context->image_units, MAX_UNITS);
    for (int slot = 0; slot < DRAWN_TARGET_COUNT; slot++) {
        bool has_levels = targets[slot].size_query && !(targets[slot].needs & ~abilities);
        GLint size = has_levels ? system_integer(targets[slot].size_query) : 1;
        context->level_counts[slot] = 32 - __builtin_clz((unsigned)size | 1);
    }
}

/* Returns false for OpenGL ES, whose version string starts with a word. */
bool examine_context(struct context *context) {
    const char *text = (const char *)gl.glGetString(GL_VERSION);
    if (!text || text[0] < '1' || text[0] > '9' || text[1] != '.') return false;
    int version = 10 * (text[0] - '0') + text[2] - '0';
    char *offered = system_extensions(version);
    if (!offered) return false;
    for (const struct ability_source *source = ability_sources; source->ability; source++)
        if (version >= source->version || has_all_words(offered, source->extensions))
            context->abilities |= source->ability;
    if (is_legacy(version, offered)) context->abilities |= ABILITY_LEGACY;
    context->offer = new_system_offer(version, offered);
    free(offered);
    if (!context->offer) return false;
    ask_limits(context, version);
    return true;
}

/* The machine that we answer as, if any. None of them had core contexts. */
static const struct identity *identity_of(const struct context *context) {
    bool applies = board_cell(CELL_IMPERSONATES) && context->abilities & ABILITY_LEGACY;
    return applies ? &profile->machine : NULL;
}

static bool is_shown(const char *name, const struct identity *identity) {
    return !has_word(profile->hidden, name, strlen(name)) &&
           (!identity || has_word(identity->extensions, name, strlen(name)));
}

static struct extension_list *new_list(char *source, bool has_ours,
                                       const struct identity *identity) {
    size_t bytes = strlen(source) + 2;
    struct extension_list *list =
        calloc(1, sizeof *list + (bytes / 2) * sizeof(char *) + 2 * bytes);
    if (!list) return NULL;
    list->has_ours = has_ours;
    list->names = (char **)(list + 1);
    list->text = (char *)(list->names + bytes / 2);
    char *rest, *words = strcpy(list->text + bytes, list->source = source);
    for (char *name = strtok_r(words, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        if (!is_shown(name, identity) || has_word(list->text, name, strlen(name))) continue;
        list->names[list->count++] = name;
        strcat(strcat(list->text, name), " ");
    }
    list->next = __atomic_load_n(&lists, __ATOMIC_RELAXED);
    while (!__atomic_compare_exchange_n(&lists, &list->next, list, false, __ATOMIC_RELEASE,
                                        __ATOMIC_RELAXED))
        continue;
    return list;
}

/* Mesa's variable is a list of "-NAME" and "+NAME" or "NAME". The last mention counts. */
static bool is_switched_off(const char *name) {
    bool is_off = false;
    for (const char *at = getenv("MESA_EXTENSION_OVERRIDE"); at && *at; at += strspn(at, " ")) {
        bool removes = *at == '-';
        at += removes || *at == '+';
        size_t length = strcspn(at, " ");
        if (length == strlen(name) && !memcmp(at, name, length)) is_off = removes;
        at += length;
    }
    return is_off;
}

/* Our extensions build on legacy GL, so core contexts do not get them. A machine's list stays short
 * when the service is lost, as the program's buffers are no larger then. */
static const struct extension_list *list_of(struct context *context) {
    const struct identity *identity = identity_of(context);
    bool has_ours = is_extended(context);
    if (!has_ours && !identity) return NULL;
    if (context->extensions && context->extensions->has_ours == has_ours)
        return context->extensions;
    const GLubyte *theirs = gl.glGetString(GL_EXTENSIONS);
    char *source = NULL;
    size_t length;
    FILE *out = theirs ? open_memstream(&source, &length) : NULL;
    if (!out) return NULL;
    /* The extensions that we add go first, for programs that copy only the start of the string. */
    for (int i = 0; has_ours && extensions[i].name; i++)
        if (profile->extension_bits >> i & 1 && !(extensions[i].needs & ~context->abilities) &&
            !is_switched_off(extensions[i].name))
            fprintf(out, "%s ", extensions[i].name);
    fputs("GL_EXT_blend_logic_op GL_EXT_polygon_offset ", out); /* in every profile */
    fputs((const char *)theirs, out);
    if (fclose(out) || !source) return NULL;
    struct extension_list *list = __atomic_load_n(&lists, __ATOMIC_ACQUIRE);
    while (list && strcmp(list->source, source)) list = list->next;
    if (!list) list = new_list(source, has_ours, identity);
    if (!list || list->source != source) free(source);
    return context->extensions = list;
}

/* 0 if the list is the system GL's own. */
int extension_count(struct context *context) {
    const struct extension_list *list = list_of(context);
    return list ? list->count : 0;
}

static const char *identity_string(const struct identity *identity, GLenum name) {
    return name == GL_VENDOR     ? identity->vendor
           : name == GL_RENDERER ? identity->renderer
           : name == GL_VERSION  ? identity->version
                                 : NULL;
}

int64_t on_get_string(struct context *context, const struct call *call) {
    const struct identity *identity = has(call, ARG_INDEX) ? NULL : identity_of(context);
    const char *text = identity ? identity_string(identity, (GLenum)arg(call, ARG_PNAME)) : NULL;
    if (text) {
        emulated(call);
        return (int64_t)(uintptr_t)text;
    }
    const struct extension_list *list =
        arg(call, ARG_PNAME) == GL_EXTENSIONS ? list_of(context) : NULL;
    if (!list) return forward(context, call);
    emulated(call);
    if (!has(call, ARG_INDEX)) return (int64_t)(uintptr_t)list->text;
    if (arg(call, ARG_INDEX) < list->count)
        return (int64_t)(uintptr_t)list->names[arg(call, ARG_INDEX)];
    /* Past our list: an index that the system's GL is sure to refuse. */
    return (int64_t)(uintptr_t)gl.glGetStringi(GL_EXTENSIONS, INT32_MAX);
}
