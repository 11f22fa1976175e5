/* The lives of contexts and of their share groups. */
#include "layer.h"

__thread struct context *current_context;
static __thread struct context *bound_context; /* also one that we do not follow */

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct context *contexts;
static int last_number;

static struct context *find_context(const void *handle) {
    struct context *context = contexts;
    while (context && (context->handle != handle || context->is_destroyed)) context = context->next;
    return context;
}

void own_object(struct context *context, int delete, GLuint name) {
    struct owned_object *object = malloc(sizeof *object);
    if (!object) return;
    *object = (struct owned_object){context->owned, delete, name};
    context->owned = object;
}

static void free_objects(struct owned_object *object, bool in_system_gl) {
    for (struct owned_object *next; object; object = next) {
        next = object->next;
        union value one[] = {{object->name}}, many[] = {{1}, {(int64_t)(uintptr_t)&object->name}};
        if (in_system_gl)
            call_system(object->delete, functions[object->delete].argument_count == 1 ? one : many);
        free(object);
    }
}

void delete_object(struct context *context, int delete, GLuint name) {
    struct owned_object **link = &context->owned;
    while (*link && ((*link)->delete != delete || (*link)->name != name)) link = &(*link)->next;
    struct owned_object *object = *link;
    if (!object) return;
    *link = object->next, object->next = NULL;
    free_objects(object, true);
}

static void free_context(struct context *context) {
    struct group *group = context->group;
    bool is_last = --group->references == 0;
    struct context **link = &contexts;
    while (*link != context) link = &(*link)->next;
    *link = context->next;
    close_queue(context, is_last);
    forget_recipes(context);
    /* Only a current context can delete objects, so another of the group does that for this one. */
    for (int slot = FIRST_OUR_SLOT; slot < TARGET_COUNT; slot++)
        if (find_texture(context, slot, system_name(context, slot, 0)))
            own_object(context, FN_glDeleteTextures, system_name(context, slot, 0));
    struct owned_object **end = &group->orphans;
    while (*end) end = &(*end)->next;
    *end = context->owned;
    free_list(context->compiling.list);
    free(context->held_palette);
    free(context->stack);
    free(context->client_stack);
    free(context->registers);
    free(context->offer);
    free(context);
    if (!is_last) return;
    free_objects(group->orphans, false);
    free_textures(group);
    map_clear(&group->lists, free_list);
    free(group->uncut_callees.entries);
    free(group->free_segments);
    pthread_mutex_destroy(&group->lock);
    free(group);
}

/* A context that is destroyed while current lives until it is released (EGL 1.5 §3.7.2). */
static void destroy(struct context *context) {
    context->is_destroyed = true;
    if (!context->is_current) free_context(context);
}

static struct context *add_context(void *display, void *handle, const struct context *shared) {
    struct context *context = calloc(1, sizeof *context);
    struct group *group = shared ? shared->group : calloc(1, sizeof *group);
    if (!context || !group) {
        free(context);
        if (!shared) free(group);
        return NULL;
    }
    context->number = ++last_number;
    if (!shared) {
        *group = (struct group){.number = context->number, .units = 1};
        pthread_mutex_init(&group->lock, NULL);
    }
    group->references++;
    context->display = display, context->handle = handle, context->group = group;
    context->is_inherited = shared && shared->is_inherited;
    context->enables_known = context->stores_known = context->drawing_is_stale = true;
    context->stores[PACK].alignment = context->stores[UNPACK].alignment = 4;
    for (const struct store_mode *mode = our_store_modes; mode->name; mode++)
        memcpy((uint8_t *)&context->stores[mode->side] + mode->offset, &mode->initial,
               sizeof(GLint));
    for (int slot = 0; slot < TARGET_COUNT; slot++) context->default_textures[slot].slot = slot;
    context->next = contexts;
    return contexts = context;
}

void context_created(void *display, void *handle, void *shared) {
    pthread_mutex_lock(&lock);
    /* Closing an X display destroys its contexts unannounced, and their handles may come again. */
    struct context *stale = find_context(handle);
    if (stale) destroy(stale);
    add_context(display, handle, shared ? find_context(shared) : NULL);
    pthread_mutex_unlock(&lock);
}

void context_destroyed(void *display, void *handle) {
    pthread_mutex_lock(&lock);
    for (struct context *next, *context = contexts; context; context = next) {
        next = context->next;
        if (!context->is_destroyed &&
            (handle ? context->handle == handle : context->display == display))
            destroy(context);
    }
    pthread_mutex_unlock(&lock);
}

void settle_current_context(void) {
    struct context *context = current_context;
    if (context && !context->in_primitive && !context->compiling.list) settle(context, NULL);
}

static void examine(struct context *context) {
    context->is_examined = true;
    context->is_followed = examine_context(context);
    count_cell(context->is_followed ? CELL_CONTEXTS : CELL_OTHER_CONTEXTS, 1);
    if (sizeof(void *) == 4) count_cell(CELL_CONTEXTS_32_BIT, 1);
}

/* With no handle, this thread has no context now. */
void context_made_current(void *display, void *handle) {
    pthread_mutex_lock(&lock);
    struct context *old = bound_context, *context = handle ? find_context(handle) : NULL;
    if (old && old->handle == handle && !context) context = old;
    if (handle && !context) context = add_context(display, handle, NULL);
    if (old && old != context) {
        old->is_current = false;
        if (old->is_destroyed) free_context(old);
    }
    if (context) {
        context->is_current = context->drawing_is_stale = true;
        if (!context->is_examined) examine(context);
        free_objects(context->group->orphans, true);
        context->group->orphans = NULL;
    }
    bound_context = context;
    current_context = context && context->is_followed ? context : NULL;
    pthread_mutex_unlock(&lock);
}

static void before_fork(void) {
    pthread_mutex_lock(&lock);
    lock_callers();
}

static void in_parent(void) {
    unlock_callers();
    pthread_mutex_unlock(&lock);
}

/* What the service keeps for the parent's contexts stays the parent's. New ones start afresh. */
static void in_child(void) {
    unlock_callers();
    forget_connection();
    for (struct context *context = contexts; context; context = context->next) {
        context->is_inherited = true;
        close_queue(context, false);
        pthread_mutex_init(&context->group->lock, NULL);
    }
    pthread_mutex_unlock(&lock);
}

static void watch_forks(void) { pthread_atfork(before_fork, in_parent, in_child); }

void start_contexts(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
}
