/* Naming, keeping and running display lists. compiling.c says how they are made. */
#include "layer.h"

/* The record of every name that we have generated and the program has not yet defined. */
static struct list empty_list;

GLuint new_segment_name(struct group *group) {
    GLuint name = 0;
    pthread_mutex_lock(&group->lock);
    if (group->free_segment_count)
        name = group->free_segments[--group->free_segment_count];
    else if (group->next_segment < PRIVATE_NAME_COUNT)
        name = FIRST_PRIVATE_NAME + group->next_segment++;
    pthread_mutex_unlock(&group->lock);
    return name;
}

static void delete_segment(struct group *group, GLuint name) {
    if (!is_private_name(name)) return;
    gl.glDeleteLists(name, 1);
    pthread_mutex_lock(&group->lock);
    if (group->free_segment_count == group->free_segment_capacity) {
        size_t capacity = MAX(2 * group->free_segment_capacity, 64);
        GLuint *names = realloc(group->free_segments, capacity * sizeof *names);
        if (names) group->free_segments = names, group->free_segment_capacity = capacity;
    }
    if (group->free_segment_count < group->free_segment_capacity)
        group->free_segments[group->free_segment_count++] = name;
    pthread_mutex_unlock(&group->lock);
}

/* Only our memory. */
void free_list(void *record) {
    struct list *list = record;
    if (!list || list == &empty_list) return;
    for (size_t i = 0; i < list->count; i++) free(list->segments[i].step);
    free(list->segments);
    free(list);
}

/* Another thread may delete a list while this one runs it. */
struct list *hold_list(struct group *group, GLuint name) {
    if (!__atomic_load_n(&group->lists.count, __ATOMIC_RELAXED)) return NULL;
    pthread_mutex_lock(&group->lock);
    struct list *list = map_get(&group->lists, name);
    if (list && list != &empty_list) __atomic_add_fetch(&list->references, 1, __ATOMIC_RELAXED);
    pthread_mutex_unlock(&group->lock);
    return list;
}

void release_list(struct group *group, struct list *list) {
    if (!list || list == &empty_list) return;
    if (__atomic_sub_fetch(&list->references, 1, __ATOMIC_ACQ_REL)) return;
    for (const struct segment *segment = list->segments; segment < list->segments + list->count;
         segment++) {
        delete_segment(group, segment->name);
        if (segment->step && segment->step->kept)
            delete_segment(group, segment->step->kept->compiled);
    }
    free_list(list);
}

void replace_list(struct group *group, GLuint name, struct list *list) {
    pthread_mutex_lock(&group->lock);
    struct list *old = map_remove(&group->lists, name);
    bool is_stored = !list || map_put(&group->lists, name, list);
    pthread_mutex_unlock(&group->lock);
    release_list(group, old);
    if (!is_stored) release_list(group, list);
}

void forget_lists(struct group *group, GLuint first, GLuint count) {
    for (GLuint i = 0; i < count && group->lists.count; i++) replace_list(group, first + i, NULL);
}

/* For when no names are left after the highest. Returns the first, or 0. The group is locked. */
static GLuint unused_names(struct group *group, GLuint count) {
    for (GLuint name = 1, found = 0; name; name++) {
        bool is_used = is_private_name(name) || map_get(&group->lists, name) || gl.glIsList(name);
        found = is_used ? 0 : found + 1;
        if (found == count) return name - count + 1;
    }
    return 0;
}

/* Once there are segments, the system's GL is not asked: it could hand out the name of one that
 * another thread has open. The lock keeps the first segment from being named meanwhile. */
static GLuint system_names(struct group *group, GLuint count) {
    pthread_mutex_lock(&group->lock);
    GLuint first = group->next_segment || group->lists.count ? 0 : gl.glGenLists((GLsizei)count);
    if (first && first < FIRST_PRIVATE_NAME + PRIVATE_NAME_COUNT &&
        first + count > FIRST_PRIVATE_NAME) {
        gl.glDeleteLists(first, (GLsizei)count);
        first = 0;
    }
    if (first) group->highest_list = MAX(group->highest_list, first + count - 1);
    pthread_mutex_unlock(&group->lock);
    return first;
}

static GLuint our_names(struct group *group, GLuint count) {
    GLuint first = names_clear_of_ours(group, &group->highest_list, count), stored = 0;
    pthread_mutex_lock(&group->lock);
    if (!first) first = unused_names(group, count);
    while (first && stored < count && map_put(&group->lists, first + stored, &empty_list)) stored++;
    pthread_mutex_unlock(&group->lock);
    if (stored == count) return first;
    forget_lists(group, first, stored);
    return 0;
}

int64_t on_gen_lists(struct context *context, const struct call *call) {
    int64_t count = arg(call, ARG_COUNT);
    if (count <= 0 || !(context->abilities & ABILITY_LEGACY)) return forward(context, call);
    count_call(call->function, true, 1);
    GLuint first = system_names(context->group, (GLuint)count);
    return first ? first : our_names(context->group, (GLuint)count);
}

int64_t on_is_list(struct context *context, const struct call *call) {
    GLuint name = (GLuint)arg(call, ARG_LIST);
    struct list *list = hold_list(context->group, name);
    bool exists = list;
    release_list(context->group, list);
    bool system_has_it = forward(context, call);
    return exists || (system_has_it && !is_private_name(name));
}

int64_t on_delete_lists(struct context *context, const struct call *call) {
    int64_t first = arg(call, ARG_LIST), count = arg(call, ARG_COUNT);
    const int64_t ours = FIRST_PRIVATE_NAME, after_ours = ours + PRIVATE_NAME_COUNT;
    if (count > 0) forget_lists(context->group, (GLuint)first, (GLuint)count);
    if (count <= 0 || first >= after_ours || first + count <= ours) return forward(context, call);
    if (first < ours) gl.glDeleteLists((GLuint)first, (GLsizei)(ours - first));
    if (first + count > after_ours)
        gl.glDeleteLists((GLuint)after_ours, (GLsizei)(first + count - after_ours));
    return emulated(call);
}

static void run_segment(struct context *context, const struct segment *segment) {
    if (!context->in_primitive) {
        settle_uploads(context);
        if (segment->draws_geometry)
            before_draw(context);
        else if (segment->draws)
            before_raster_draw(context, FRAGMENTS_RASTER);
    }
    gl.glCallList(segment->name);
    if (segment->changes_state || segment->has_uncut_calls) forget_system_state(context);
    if (segment->in_primitive_after >= 0) context->in_primitive = segment->in_primitive_after;
    if (!context->in_primitive) after_draw(context);
}

static void run_list(struct context *context, GLuint name) {
    if (context->list_depth >= MAX_LIST_NESTING) return;
    struct list *list = hold_list(context->group, name);
    if (!list) {
        if (!is_private_name(name))
            run_segment(context, &(struct segment){name, .draws = true, .draws_geometry = true,
                                                   .in_primitive_after = -1});
        return;
    }
    if (!context->in_primitive) note_unit(context, 0); /* it may be another context's work */
    context->list_depth++;
    for (const struct segment *segment = list->segments; segment < list->segments + list->count;
         segment++) {
        run_segment(context, segment);
        if (!segment->step) continue;
        context->listed_caller = segment->step_caller;
        intercept(context, segment->step);
        context->listed_caller = 0;
    }
    context->list_depth--;
    release_list(context->group, list);
}

int64_t on_call_list(struct context *context, const struct call *call) {
    if (!arg(call, ARG_LIST)) return forward(context, call);
    count_call(call->function, true, 1);
    run_list(context, (GLuint)arg(call, ARG_LIST));
    return 0;
}

/* Of each entry in the array of a glCallLists; 0 for a type that it refuses. */
size_t list_offset_bytes(GLenum type) {
    static const uint8_t bytes[] = {1, 1, 2, 2, 4, 4, 4, 2, 3, 4};
    return type - GL_BYTE < COUNT_OF(bytes) ? bytes[type - GL_BYTE] : 0;
}

static GLuint list_offset(GLenum type, const uint8_t *entry) {
    union {
        int8_t byte;
        int16_t half;
        GLuint whole;
        float real;
    } value = {.whole = 0};
    memcpy(&value, entry, list_offset_bytes(type));
    if (type == GL_BYTE) return (GLuint)value.byte;
    if (type == GL_SHORT) return (GLuint)value.half;
    if (type == GL_FLOAT)
        return value.real > -0x1p31f && value.real < 0x1p31f ? (GLuint)(GLint)value.real : 0;
    /* GL_2_BYTES to GL_4_BYTES have the high byte first. */
    if (type >= GL_2_BYTES) return __builtin_bswap32(value.whole) >> 8 * (GL_4_BYTES - type);
    return value.whole;
}

int64_t on_call_lists(struct context *context, const struct call *call) {
    struct group *group = context->group;
    GLenum type = (GLenum)arg(call, ARG_TYPE);
    const uint8_t *entries = pointer_arg(call, ARG_VALUES);
    size_t bytes = list_offset_bytes(type), count = (size_t)MAX(arg(call, ARG_COUNT), 0);
    if (!entries || !bytes) return forward(context, call);
    if (context->in_primitive) { /* the base cannot be asked for, so the outlines run */
        forget_system_state(context);
        return forward(context, call);
    }
    GLuint base = 0;
    bool has_record = false;
    if (group->lists.count) {
        base = (GLuint)system_integer(GL_LIST_BASE);
        pthread_mutex_lock(&group->lock);
        for (size_t i = 0; i < count && !has_record; i++)
            has_record = map_get(&group->lists, base + list_offset(type, entries + i * bytes));
        pthread_mutex_unlock(&group->lock);
    }
    if (!has_record) return on_draw(context, call);
    count_call(call->function, true, 1);
    for (size_t i = 0; i < count; i++)
        run_list(context, base + list_offset(type, entries + i * bytes));
    return 0;
}
