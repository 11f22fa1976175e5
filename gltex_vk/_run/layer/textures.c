/* Texture names, units and bindings. */
#include "layer.h"

/* Of a binding's or an image's target; -1 for one that only the system's GL knows. */
int slot_of(GLenum target) {
    for (int slot = 0; slot < TARGET_COUNT; slot++)
        if (targets[slot].name == target) return slot;
    for (const struct image_target *row = image_targets; row->name; row++)
        if (row->name == target) return row->slot;
    return -1;
}

GLuint active_unit(struct context *context) {
    if (context->active_unit == UNKNOWN)
        context->active_unit = (GLuint)system_integer(GL_ACTIVE_TEXTURE) - GL_TEXTURE0;
    return context->active_unit;
}

/* Only for the layer's own GL calls, so the caller must select the program's unit again. */
void select_unit(struct context *context, GLuint unit) {
    pause_list(context);
    gl.glActiveTexture(GL_TEXTURE0 + unit);
}

/* Our fragment shader takes units that the program has never used, and so must make way. */
void note_unit(struct context *context, GLuint unit) {
    struct group *group = context->group;
    if (unit >= (GLuint)context->image_units) return;
    int seen = __atomic_load_n(&group->units, __ATOMIC_RELAXED);
    while (seen <= (int)unit &&
           !__atomic_compare_exchange_n(&group->units, &seen, (int)unit + 1, false,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
    if (context->spare_units && context->first_spare_unit < group->units)
        release_spare_units(context);
}

void note_name(struct group *group, GLuint *highest, GLuint name) {
    if (name <= *highest || is_private_name(name)) return;
    pthread_mutex_lock(&group->lock);
    *highest = MAX(*highest, name);
    pthread_mutex_unlock(&group->lock);
}

/* Some drivers generate names after the highest in use, which may be a private one of ours. The
 * program then gets those that it would have got without us. Returns the first, or 0. */
GLuint names_clear_of_ours(struct group *group, GLuint *highest, GLuint count) {
    pthread_mutex_lock(&group->lock);
    uint64_t first = (uint64_t)*highest + 1, end = FIRST_PRIVATE_NAME + PRIVATE_NAME_COUNT;
    if (first < end && first + count > FIRST_PRIVATE_NAME) first = end;
    if (first + count > UNKNOWN)
        first = 0;
    else
        *highest = (GLuint)(first + count - 1);
    pthread_mutex_unlock(&group->lock);
    return (GLuint)first;
}

GLuint bound_name(struct context *context, GLuint unit, int slot) {
    if (unit >= MAX_UNITS) return 0;
    GLuint *name = &context->bound[unit][slot];
    if (*name != UNKNOWN || is_our_slot(slot)) return *name;
    if (targets[slot].needs & ~context->abilities) return *name = 0;
    GLuint active = active_unit(context);
    if (unit != active) select_unit(context, unit);
    *name = (GLuint)system_integer(targets[slot].binding_query);
    if (unit != active) select_unit(context, active);
    return *name;
}

/* The default texture of a target of ours needs a name of its own in the system's GL. */
GLuint system_name(const struct context *context, int slot, GLuint name) {
    if (name || !is_our_slot(slot)) return name;
    GLuint index = (GLuint)context->number * (TARGET_COUNT - FIRST_OUR_SLOT) + (GLuint)slot;
    return FIRST_PRIVATE_NAME + index % (FIRST_SERVICE_TEXTURE - FIRST_PRIVATE_NAME);
}

struct texture *find_texture(struct context *context, int slot, GLuint name) {
    if (!name) return slot < 0 ? NULL : &context->default_textures[slot];
    struct group *group = context->group;
    struct texture *texture = context->last_found;
    if (texture &&
        context->deletions_then == __atomic_load_n(&group->deletions, __ATOMIC_RELAXED) &&
        texture->name == name)
        return texture;
    pthread_mutex_lock(&group->lock);
    context->last_found = texture = map_get(&group->textures, name);
    context->deletions_then = group->deletions;
    pthread_mutex_unlock(&group->lock);
    return texture;
}

/* The record of a texture, new if there was none. An old one may be of another slot. */
struct texture *make_texture(struct context *context, int slot, GLuint name) {
    struct group *group = context->group;
    if (!name) return find_texture(context, slot, name);
    pthread_mutex_lock(&group->lock);
    struct texture *texture = map_get(&group->textures, name);
    if (!texture) {
        if ((texture = group->free_textures))
            group->free_textures = texture->next_free;
        else
            texture = malloc(sizeof *texture);
        if (texture) *texture = (struct texture){.name = name, .slot = slot};
        if (texture && !map_put(&group->textures, name, texture)) {
            free(texture);
            texture = NULL;
        }
        if (!is_private_name(name)) group->highest_texture = MAX(group->highest_texture, name);
    }
    pthread_mutex_unlock(&group->lock);
    return texture;
}

void free_textures(struct group *group) {
    map_clear(&group->textures, free);
    for (struct texture *next, *texture = group->free_textures; texture; texture = next) {
        next = texture->next_free;
        free(texture);
    }
}

/* The texture that a call means: by its name, by its unit, or by the active unit's binding. */
struct subject subject_of(struct context *context, const struct call *call) {
    struct subject subject = {.target = (GLenum)arg(call, ARG_TARGET)};
    GLuint unit =
        has(call, ARG_UNIT) ? (GLuint)arg(call, ARG_UNIT) - GL_TEXTURE0 : active_unit(context);
    if (unit >= (GLuint)context->image_units) return (struct subject){0};
    subject.unit = (int32_t)unit;
    int slot = is_proxy(subject.target) ? -1 : slot_of(subject.target);
    if (has(call, ARG_TEXTURE)) {
        subject.texture = (GLuint)arg(call, ARG_TEXTURE);
        const struct texture *texture = find_texture(context, -1, subject.texture);
        if (!has(call, ARG_TARGET) && texture && texture->slot >= 0)
            subject.target = targets[slot = texture->slot].name;
        else if (texture && texture->slot != slot && call->function != FN_glBindTexture)
            subject.target = 0; /* for the system's GL to refuse */
    } else if (slot >= 0) {
        subject.texture = bound_name(context, unit, slot);
    }
    subject.texture = system_name(context, slot, subject.texture);
    return subject;
}

/* The call's texture if the service or the layer keeps anything of it, and otherwise NULL. */
struct texture *followed_subject(struct context *context, const struct call *call) {
    if (!context->group->has_our_textures || !is_served(context)) return NULL;
    struct subject subject = subject_of(context, call);
    if (is_proxy(subject.target) || !subject.target) return NULL;
    struct texture *texture = find_texture(context, slot_of(subject.target), subject.texture);
    return texture && (texture->traits || texture->filters.min || texture->filters.mag) ? texture
                                                                                        : NULL;
}

int64_t on_active_texture(struct context *context, const struct call *call) {
    GLuint unit = (GLuint)arg(call, ARG_UNIT) - GL_TEXTURE0;
    note_unit(context, unit);
    context->active_unit = unit < (GLuint)context->image_units ? unit : UNKNOWN;
    return forward(context, call);
}

static int64_t bind_ours(struct context *context, const struct call *call, int slot, GLuint name) {
    const struct texture *known = find_texture(context, -1, name);
    bool is_other = known ? known->slot != slot : name && gl.glIsTexture(name);
    if (is_other ||
        !is_in_profile(slot == SLOT_4D ? "GL_SGIS_texture4D" : "GL_SGIS_detail_texture"))
        return send_or_forward(context, call); /* to be refused */
    if (name && !known) {
        struct loan loan = {0}; /* which makes it a texture to the system's GL as well */
        borrow_binding(context, &loan, slot, name);
        give_back(context, &loan);
        make_texture(context, slot, name);
    }
    GLuint unit = active_unit(context);
    if (unit < MAX_UNITS && context->bound[unit][slot] != name) {
        context->bound[unit][slot] = name;
        context->drawing_is_stale = true;
    }
    return emulated(call);
}

int64_t on_bind_texture(struct context *context, const struct call *call) {
    GLenum target = (GLenum)arg(call, ARG_TARGET);
    GLuint name = (GLuint)arg(call, ARG_TEXTURE), unit = context->active_unit;
    int slot = slot_of(target);
    if (is_our_slot(slot) && targets[slot].name == target && is_extended(context))
        return bind_ours(context, call, slot, name);
    if (slot < 0 || is_our_slot(slot) || targets[slot].name != target) {
        note_name(context->group, &context->group->highest_texture, name);
        return forward(context, call);
    }
    if (unit < MAX_UNITS && context->bound[unit][slot] == name && name != UNKNOWN) {
        /* Binding again is how a context picks up what another has changed (GL 3.0, D.3). */
        if (context->group->references > 1) context->drawing_is_stale = true;
        return forward(context, call);
    }
    const struct texture *texture = find_texture(context, slot, name);
    if (texture && is_our_slot(texture->slot) && is_extended(context))
        return send_or_forward(context, call); /* to be refused */
    forward(context, call);
    bool is_bound =
        texture && texture->slot == slot && !(targets[slot].needs & ~context->abilities);
    /* A name that is new to us may be one that the system's GL has just refused. */
    if (!texture && !(targets[slot].needs & ~context->abilities) &&
        (is_bound = (GLuint)system_integer(targets[slot].binding_query) == name))
        make_texture(context, slot, name);
    if (unit < MAX_UNITS)
        context->bound[unit][slot] = is_bound ? name : UNKNOWN;
    else
        for (int each = 0; each < context->group->units; each++)
            context->bound[each][slot] = UNKNOWN;
    context->drawing_is_stale = true;
    return 0;
}

void note_units_of(struct context *context, const struct call *call) {
    if (has(call, ARG_UNIT))
        note_unit(context, (GLuint)arg(call, ARG_UNIT) - GL_TEXTURE0);
    else if (has(call, ARG_INDEX) &&
             (!has(call, ARG_KIND) || slot_of((GLenum)arg(call, ARG_KIND)) >= 0))
        note_unit(context, (GLuint)(arg(call, ARG_INDEX) + arg_or(call, ARG_COUNT, 1) - 1));
}

int64_t on_other_unit(struct context *context, const struct call *call) {
    if (has(call, ARG_KIND) && slot_of((GLenum)arg(call, ARG_KIND)) < 0)
        return forward(context, call);
    note_units_of(context, call);
    note_name(context->group, &context->group->highest_texture, (GLuint)arg(call, ARG_NAME));
    forget_system_state(context);
    return forward(context, call);
}

int64_t on_new_textures(struct context *context, const struct call *call) {
    struct group *group = context->group;
    GLuint *names = pointer_arg(call, ARG_RESULT);
    GLsizei count = (GLsizei)arg(call, ARG_COUNT);
    int slot = has(call, ARG_TARGET) ? slot_of((GLenum)arg(call, ARG_TARGET)) : -1;
    forward(context, call);
    if (!names || (has(call, ARG_TARGET) && (slot < 0 || is_our_slot(slot)))) return 0;
    for (GLsizei i = 0; i < count; i++) {
        if (slot >= 0) {
            if (targets[slot].name == arg(call, ARG_TARGET)) make_texture(context, slot, names[i]);
        } else if (is_private_name(names[i]) && context->abilities & ABILITY_LEGACY) {
            GLuint other = names_clear_of_ours(group, &group->highest_texture, 1);
            if (!other) continue;
            gl.glDeleteTextures(1, &names[i]);
            names[i] = other;
        } else {
            note_name(group, &group->highest_texture, names[i]);
        }
    }
    return 0;
}

static void forget_texture(struct context *context, GLuint name) {
    struct group *group = context->group;
    pthread_mutex_lock(&group->lock);
    struct texture *texture = map_remove(&group->textures, name);
    bool is_known = texture && texture->known_to_service;
    if (texture) texture->next_free = group->free_textures, group->free_textures = texture;
    group->deletions++;
    pthread_mutex_unlock(&group->lock);
    if (is_known)
        add_request(context, REQUEST_DELETE, &(struct subject){0, 0, name}, sizeof(struct subject));
    for (int unit = 0; unit < group->units; unit++)
        for (int slot = 0; slot < TARGET_COUNT; slot++)
            if (context->bound[unit][slot] == name) context->bound[unit][slot] = 0;
}

int64_t on_delete_textures(struct context *context, const struct call *call) {
    const GLuint *names = pointer_arg(call, ARG_NAMES);
    settle_uploads(context);
    for (int64_t i = 0; names && i < arg(call, ARG_COUNT); i++)
        if (names[i]) forget_texture(context, names[i]);
    context->recipe = NULL;
    context->drawing_is_stale = true;
    return forward(context, call);
}
