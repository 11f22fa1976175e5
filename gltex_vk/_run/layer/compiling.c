/* Compiling display lists.
 *
 * Nobody knows yet what state a list will run under, and the system's GL can neither store a call
 * of ours nor let us in between two of its own. So every list is compiled as segments:
 *
 *     glBindTexture | glBegin ... glEnd  glDisable | glTexImage2D | glRectf
 *     segment 1       segment 2                      a step         segment 3
 *
 * A segment is a list of the system's GL, in which no draw comes after a change of drawing state. A
 * step is a call that the layer keeps. Segments have private names, so the old list stands until
 * glEndList. The program's name then goes to an outline: a list that calls the segments and makes
 * the steps. That is what runs where we cannot come between, as between glBegin and glEnd. */
#include "layer.h"

enum { MANY_CUTS = 64, MANY_SEGMENTS = 8192, PADDING_CALLS = 64 };

/* Mesa packs lists under 1 KiB into one store, and searches all of it for each new one. So once
 * there are many, the lists that only we cause are made larger, with calls that do nothing. */
static void pad_if_many(struct group *group) {
    pthread_mutex_lock(&group->lock);
    bool are_many = group->next_segment - group->free_segment_count > MANY_SEGMENTS;
    pthread_mutex_unlock(&group->lock);
    for (int i = 0; are_many && i < PADDING_CALLS; i++) gl.glCallLists(0, GL_BYTE, "");
}

static struct segment *last_segment(const struct open_list *open) {
    return &open->list->segments[open->list->count - 1];
}

static bool has_room(struct list *list) {
    if (list->count < list->capacity) return true;
    size_t capacity = MAX(2 * list->capacity, 2);
    struct segment *segments = realloc(list->segments, capacity * sizeof *segments);
    if (segments) list->segments = segments, list->capacity = capacity;
    return segments;
}

static void open_segment(struct open_list *open, GLuint name) {
    open->list->segments[open->list->count++] = (struct segment){name, .in_primitive_after = -1};
    open->paused = false;
    gl.glNewList(name, open->mode);
}

/* Ends the segment, so that GL calls of ours are not compiled. The hook starts the next on its way
 * out. */
void pause_list(struct context *context) {
    struct open_list *open = &context->compiling;
    if (!open->list || open->paused) return;
    if (open->list->count > 1 && !open->in_primitive) pad_if_many(context->group);
    gl.glEndList();
    open->paused = true;
    if (!context->in_primitive) after_draw(context);
}

void resume_list(struct context *context) {
    struct open_list *open = &context->compiling;
    if (!open->list || !open->paused) return;
    GLuint name = has_room(open->list) ? new_segment_name(context->group) : 0;
    if (name)
        open_segment(open, name);
    else if (!context->error)
        context->error = GL_OUT_OF_MEMORY;
}

/* For launch/glu.c, whose conversions stay out of an open list, and of the imaging stages. */
void run_plainly(void (*work)(void *), void *data) {
    struct context *context = current_context;
    pause_list(context);
    uint32_t enabled = context->enabled;
    context->enabled &= ~PIXEL_STAGE_BITS;
    context->converts_for_glu = true;
    context->list_depth++;
    work(data);
    context->list_depth--;
    settle(context, NULL);
    context->converts_for_glu = false;
    context->enabled = enabled;
    resume_list(context);
}

int64_t on_new_list(struct context *context, const struct call *call) {
    GLuint name = (GLuint)arg(call, ARG_LIST);
    GLenum mode = (GLenum)arg(call, ARG_MODE);
    if (!name || (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE) ||
        context->compiling.list || !(context->abilities & ABILITY_LEGACY))
        return forward(context, call); /* to be refused */
    settle(context, NULL);
    struct list *list = calloc(1, sizeof *list);
    GLuint first = new_segment_name(context->group);
    if (!list || !has_room(list) || !first) {
        free_list(list);
        if (!context->error) context->error = GL_OUT_OF_MEMORY;
        return emulated(call);
    }
    list->references = 1;
    note_name(context->group, &context->group->highest_list, name);
    context->compiling = (struct open_list){.name = name, .mode = mode, .list = list};
    open_segment(&context->compiling, first);
    count_call(call->function, true, 1);
    return 0;
}

/* Images are large and refused between glBegin and glEnd, so only uncut calls can need them. */
static void write_outline(struct context *context, GLuint name, const struct list *list) {
    if (is_private_name(name)) return;
    gl.glNewList(name, GL_COMPILE);
    for (const struct segment *segment = list->segments; segment < list->segments + list->count;
         segment++) {
        const struct call *step = segment->step;
        gl.glCallList(segment->name);
        if (!step || functions[step->function].ours || has_our_enum(step)) continue;
        if (step->kept && !context->group->outlines_hide_state) continue;
        forward(context, step);
        count_call(step->function, true, -1); /* it is not the program's call */
    }
    pad_if_many(context->group);
    gl.glEndList();
}

/* Whether the layer has nothing to do inside the list, or after it. */
static bool is_plain(const struct list *list) {
    const struct segment *segment = list->segments;
    return list->count == 1 && !segment->changes_state && !segment->step &&
           !segment->has_uncut_calls && segment->in_primitive_after < 0;
}

static void rewrite_outlines(struct context *context) {
    struct group *group = context->group;
    pthread_mutex_lock(&group->lock);
    size_t count = 0;
    GLuint *names = malloc(group->lists.count * sizeof *names);
    for (size_t i = 0; names && i < group->lists.capacity; i++)
        if (group->lists.entries[i].value) names[count++] = group->lists.entries[i].key;
    pthread_mutex_unlock(&group->lock);
    for (size_t i = 0; i < count; i++) {
        struct list *list = hold_list(group, names[i]);
        if (list && list->count) write_outline(context, names[i], list);
        release_list(group, list);
    }
    free(names);
}

static bool outlines_all_lists(const struct group *group) {
    return __atomic_load_n(&group->outlines_all_lists, __ATOMIC_SEQ_CST);
}

/* An outline costs more than a small list does, and one that starts by drawing is refused between
 * glBegin and glEnd. So those get none until an uncut call or a lone glEnd could lead there. */
static void outline_all_lists(struct context *context) {
    if (outlines_all_lists(context->group)) return;
    __atomic_store_n(&context->group->outlines_all_lists, true, __ATOMIC_SEQ_CST);
    pause_list(context);
    rewrite_outlines(context);
    resume_list(context);
}

/* A segment cannot be cut afterwards. If one calls this list, its outline has to do. */
static void check_uncut_callers(struct context *context, GLuint name, const struct list *list) {
    static const char warning[] =
        "a display list that a long list calls was redefined to change state or load images. "
        "Legacy extensions may not apply inside those calls until the long list is compiled again.";
    struct group *group = context->group;
    if (is_plain(list)) return;
    pthread_mutex_lock(&group->lock);
    bool is_first = !group->outlines_hide_state && map_get(&group->uncut_callees, name);
    if (is_first) group->outlines_hide_state = true;
    pthread_mutex_unlock(&group->lock);
    if (!is_first) return;
    say(warning, sizeof warning - 1);
    rewrite_outlines(context);
}

int64_t on_end_list(struct context *context, const struct call *call) {
    struct open_list open = context->compiling;
    if (!open.list) return forward(context, call);
    pause_list(context);
    context->compiling.list = NULL;
    check_uncut_callers(context, open.name, open.list);
    if (open.has_lone_end) outline_all_lists(context);
    struct group *group = context->group;
    bool is_outlined = !open.list->segments->draws || outlines_all_lists(group);
    if (is_outlined)
        write_outline(context, open.name, open.list);
    else if (!is_private_name(open.name))
        gl.glDeleteLists(open.name, 1);
    replace_list(group, open.name, open.list);
    if (!is_outlined && outlines_all_lists(group)) rewrite_outlines(context); /* another thread */
    count_call(call->function, true, 1);
    return 0;
}

static int64_t add_step(struct context *context, const struct call *call) {
    struct open_list *open = &context->compiling;
    if (call->function == FN_glBlendEquation && arg(call, ARG_MODE) == GL_LOGIC_OP)
        context->group->has_logic_blending = true;
    struct call *step = keep_call(context, call);
    if (!step) return forward(context, call);
    pause_list(context);
    struct kept *kept = (struct kept *)step->kept;
    if (kept && (kept->data == DATA_UNREADABLE || has(call, ARG_DATA)) &&
        !functions[call->function].ours && (kept->compiled = new_segment_name(context->group))) {
        gl.glNewList(kept->compiled, GL_COMPILE);
        call_system(call->function, call->args);
        gl.glEndList();
    }
    free(last_segment(open)->step); /* there is one only after running out of memory */
    last_segment(open)->step = step;
    /* What a called list draws counts for the glCallList that runs it all. */
    bool calls_lists = call->function == FN_glCallList || call->function == FN_glCallLists;
    last_segment(open)->step_caller = calls_lists ? 0 : find_caller(context);
    if (open->mode == GL_COMPILE_AND_EXECUTE) {
        context->list_depth++;
        intercept(context, step);
        context->list_depth--;
        settle(context, NULL);
    }
    return 0;
}

static int64_t add_draw(struct context *context, const struct call *call) {
    struct open_list *open = &context->compiling;
    bool executes = open->mode == GL_COMPILE_AND_EXECUTE;
    if (!open->in_primitive && !context->in_primitive) {
        if (last_segment(open)->changes_state) pause_list(context);
        if (executes && call->function == FN_glBitmap)
            before_raster_draw(context, FRAGMENTS_RASTER);
        else if (executes)
            before_draw(context);
        resume_list(context);
    }
    last_segment(open)->draws = true;
    last_segment(open)->draws_geometry |= call->function != FN_glBitmap;
    if (call->function == FN_glBegin && arg(call, ARG_MODE) <= GL_PATCHES) {
        open->in_primitive = true;
        last_segment(open)->in_primitive_after = true;
        context->in_primitive |= executes;
    }
    return forward(context, call);
}

static int64_t add_end(struct context *context, const struct call *call) {
    struct open_list *open = &context->compiling;
    struct segment *segment = last_segment(open);
    /* A segment that ends a primitive of its own leaves things as it found them. */
    segment->in_primitive_after = segment->in_primitive_after == true ? -1 : false;
    open->has_lone_end |= !open->in_primitive;
    open->in_primitive = false;
    if (open->mode == GL_COMPILE_AND_EXECUTE) context->in_primitive = false;
    return forward(context, call);
}

static int64_t add_state(struct context *context, const struct call *call) {
    struct open_list *open = &context->compiling;
    struct group *group = context->group;
    if (call->function == FN_glMatrixMode) return on_matrix_mode(context, call);
    if (has(call, ARG_CAP) && !affects_drawing((GLenum)arg(call, ARG_CAP)))
        return forward(context, call);
    /* What must be known before the list first runs. */
    if (!open->in_primitive) note_units_of(context, call);
    note_name(group, &group->highest_texture, (GLuint)arg(call, ARG_TEXTURE));
    if (functions[call->function].handler == on_pixel_transfer) note_transfer_call(context, call);
    if (functions[call->function].handler == on_environment) note_environment(context, call);
    if (is_shader_capability((GLenum)arg(call, ARG_CAP))) group->has_shaders = true;
    resume_list(context);
    last_segment(open)->changes_state = true;
    if (open->mode == GL_COMPILE_AND_EXECUTE) forget_system_state(context);
    return forward(context, call);
}

/* A cut at each of thousands of glCallList is slow, and gains nothing while the callee is plain. */
static bool leave_uncut(struct context *context, GLuint name) {
    struct open_list *open = &context->compiling;
    struct group *group = context->group;
    if (open->list->count <= MANY_CUTS || name == open->name || is_private_name(name)) return false;
    struct list *callee = hold_list(group, name);
    bool is_uncut = callee && is_plain(callee);
    release_list(group, callee);
    pthread_mutex_lock(&group->lock);
    is_uncut = is_uncut && map_put(&group->uncut_callees, name, group);
    pthread_mutex_unlock(&group->lock);
    return is_uncut;
}

static int64_t add_call(struct context *context, const struct call *call) {
    if (!leave_uncut(context, (GLuint)arg(call, ARG_LIST))) return add_step(context, call);
    outline_all_lists(context);
    add_draw(context, call);
    last_segment(&context->compiling)->has_uncut_calls = true;
    if (context->compiling.mode == GL_COMPILE_AND_EXECUTE && context->group->outlines_hide_state)
        forget_system_state(context);
    return 0;
}

static bool is_step(const struct context *context, const struct call *call) {
    int listing = functions[call->function].listing;
    if (context->compiling.in_primitive || context->in_primitive) return false;
    if (call->function == FN_glCallLists)
        return arg(call, ARG_COUNT) > 0 && arg(call, ARG_COUNT) < INT32_MAX / 4 &&
               list_offset_bytes((GLenum)arg(call, ARG_TYPE));
    if (context->group->has_logic_blending && decides_logic_op((GLenum)arg(call, ARG_CAP)))
        return listing == LISTING_STATE;
    return listing == LISTING_STEP ||
           (listing == LISTING_STATE &&
            (has_our_enum(call) || arg(call, ARG_PNAME) == GL_TEXTURE_MIN_FILTER ||
             arg(call, ARG_PNAME) == GL_TEXTURE_MAG_FILTER));
}

int64_t compile_call(struct context *context, const struct call *call) {
    if (is_step(context, call))
        return call->function == FN_glCallList ? add_call(context, call) : add_step(context, call);
    if (call->function == FN_glEnd) return add_end(context, call);
    switch (functions[call->function].listing) {
    case LISTING_DRAW:
        return add_draw(context, call);
    case LISTING_STATE:
        return add_state(context, call);
    }
    if (call->function == FN_glCallList || call->function == FN_glCallLists) {
        /* The outline may end the primitive, and go on to change state. */
        last_segment(&context->compiling)->has_uncut_calls = true;
        if (context->compiling.mode == GL_COMPILE_AND_EXECUTE) forget_system_state(context);
    }
    return forward(context, call);
}
