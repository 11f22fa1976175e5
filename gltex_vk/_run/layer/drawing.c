/* Getting ready to draw: refreshing what the service holds, and setting up our fragment shader.
 *
 * Nothing happens unless something has changed since the last draw. Then, if a texture in use needs
 * the shader, the state becomes a key, and the key finds a recipe: the GL calls that set the shader
 * up. The service is asked only for a new key. The shader stays bound from draw to draw. */
#include "layer.h"

enum { MAX_RECIPES = 4096 };

struct key {
    struct recipe_key whole;
    struct keyed_unit {
        struct unit_key unit;
        float answers[UNIT_ANSWER_COUNT];
    } units[FIXED_UNITS];
};

struct kept_recipe {
    struct key key;
    struct recipe *recipe; /* its calls follow it */
};

static size_t key_bytes(const struct key *key) {
    return offsetof(struct key, units) + (size_t)key->whole.units * sizeof *key->units;
}

static void free_recipe(void *record) {
    struct kept_recipe *kept = record;
    if (kept) free(kept->recipe);
    free(kept);
}

static void release_program(struct context *context) {
    if (context->has_our_program) {
        pause_list(context);
        gl.glUseProgram(0);
    }
    context->has_our_program = false;
    context->recipe = NULL;
}

/* Also for a context that is gone, so it makes no GL call. */
void forget_recipes(struct context *context) {
    context->recipe = NULL;
    map_clear(&context->recipes, free_recipe);
}

void keep_recipe(struct context *context, const struct recipe *recipe, size_t bytes) {
    struct kept_recipe *awaited = context->awaited_recipe;
    if (awaited && !awaited->recipe && (awaited->recipe = malloc(bytes)))
        memcpy(awaited->recipe, recipe, bytes);
}

void clear_units(struct context *context, int first, int count) {
    GLuint active = active_unit(context);
    for (int unit = first; unit < first + count; unit++) {
        select_unit(context, (GLuint)unit);
        for (int slot = 0; slot < DRAWN_TARGET_COUNT; slot++)
            if (!(targets[slot].needs & ~context->abilities))
                gl.glBindTexture(targets[slot].name, 0);
    }
    select_unit(context, active);
}

void release_spare_units(struct context *context) {
    clear_units(context, context->first_spare_unit, context->spare_units);
    for (int i = 0; i < context->spare_units; i++)
        gl.glBindSampler((GLuint)(context->first_spare_unit + i), 0);
    context->spare_units = 0;
    context->recipe = NULL;
    context->drawing_is_stale = true;
}

static float level_answer(GLenum image, int level, GLenum name) {
    GLfloat value = 0;
    gl.glGetTexLevelParameterfv(image, level, name, &value);
    return value;
}

/* The unit is the active one. `when` has what is known before asking. */
static void ask_about_unit(const struct context *context, int slot, unsigned when, float *answers) {
    GLenum target = targets[slot].name;
    GLenum image = target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
    bool is_system_target = !is_our_slot(slot);
    GLint base = 0, last = 0, longest = 0;
    if (is_system_target) {
        gl.glGetTexParameteriv(target, GL_TEXTURE_BASE_LEVEL, &base);
        gl.glGetTexParameteriv(target, GL_TEXTURE_MAX_LEVEL, &last);
    }
    int level_count = is_system_target ? context->level_counts[slot] : 0;
    static const GLenum axes[] = {GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH};
    for (size_t i = 0; base < level_count && i < COUNT_OF(axes); i++) {
        GLint length = (GLint)level_answer(image, base, axes[i]);
        longest = MAX(longest, length);
    }
    if (longest) last = MIN(last, base + 31 - __builtin_clz((unsigned)longest));
    memset(answers, 0, UNIT_ANSWER_COUNT * sizeof *answers);
    for (const struct unit_query *query = unit_queries; query->name; answers += query++->values) {
        if (query->needs & ~context->abilities || query->when & ~when) continue;
        int level = query->asked == ASKED_LAST_LEVEL
                        ? last
                        : base + (longest && query->asked == ASKED_NEXT_LEVEL);
        if (query->asked == ASKED_CONTEXT)
            gl.glGetFloatv(query->name, answers);
        else if (query->asked == ASKED_ENVIRONMENT)
            gl.glGetTexEnvfv(GL_TEXTURE_ENV, query->name, answers);
        else if (query->asked == ASKED_FILTER_CONTROL)
            gl.glGetTexEnvfv(GL_TEXTURE_FILTER_CONTROL, query->name, answers);
        else if (query->asked == ASKED_TEXTURE && is_system_target)
            gl.glGetTexParameterfv(target, query->name, answers);
        else if (query->asked != ASKED_TEXTURE && longest && level < level_count)
            *answers = level_answer(image, level, query->name);
        if (query->name == GL_TEXTURE_ENV_MODE && *answers == GL_COMBINE) when |= WHEN_COMBINING;
        if (query->name == GL_TEXTURE_DEPTH_SIZE && *answers) when |= WHEN_DEPTH;
    }
}

static bool is_enhanced(const struct texture *texture) {
    return texture &&
           (texture->filters.min || texture->filters.mag || texture->traits & TRAIT_ENHANCED);
}

static uint32_t table_stamp(const struct context *context, int unit) {
    return context->units_with.tables >> unit & 1 ? context->table_stamps[unit] : 0;
}

static struct texture *bound_texture(struct context *context, int unit, int slot) {
    GLuint name = system_name(context, slot, bound_name(context, (GLuint)unit, slot));
    return find_texture(context, slot, name);
}

/* The program's own shaders read textures whether or not those are enabled. */
static int sampled_slot(struct context *context, int unit, bool has_own_shader) {
    for (int slot = 0; has_own_shader && slot < DRAWN_TARGET_COUNT; slot++)
        if (is_enhanced(bound_texture(context, unit, slot))) return slot;
    return enabled_slot(context, unit);
}

static void ask_about_context(struct context *context, struct recipe_key *key) {
    key->first_spare_unit = context->group->units;
    key->stamp = context->stamp;
    if (gl.glIsEnabled(GL_FOG)) key->fog_mode = (GLenum)system_integer(GL_FOG_MODE);
    if (gl.glIsEnabled(GL_LIGHTING))
        key->color_sum =
            (GLenum)system_integer(GL_LIGHT_MODEL_COLOR_CONTROL) == GL_SEPARATE_SPECULAR_COLOR;
    else if (context->abilities & ABILITY_GL_1_4)
        key->color_sum = gl.glIsEnabled(GL_COLOR_SUM);
    if (key->fragments >= FRAGMENTS_PIXEL_TEXTURE) {
        GLfloat color[4];
        gl.glGetFloatv(GL_CURRENT_RASTER_COLOR, color);
        key->raster_color = (struct color){color[0], color[1], color[2], color[3]};
    }
}

static void make_key(struct context *context, int units, struct key *key) {
    GLuint active = active_unit(context), selected = active;
    bool has_pixel_texture = key->whole.fragments >= FRAGMENTS_PIXEL_TEXTURE;
    ask_about_context(context, &key->whole);
    for (int unit = 0; unit < units; unit++) {
        int slot = sampled_slot(context, unit, key->whole.has_own_shader);
        if (slot < 0) continue;
        struct unit_key *found = &key->units[key->whole.units++].unit;
        *found = (struct unit_key){{unit, targets[slot].name, 0},
                                   .table_stamp = table_stamp(context, unit)};
        const struct texture *texture = bound_texture(context, unit, slot);
        if (!texture || !(is_enhanced(texture) || has_pixel_texture)) continue;
        found->subject.texture = texture->name;
        found->is_enhanced = true;
        found->stamp = texture->stamp;
        found->min_filter = texture->filters.min, found->mag_filter = texture->filters.mag;
        const struct texture *detail = bound_texture(context, unit, DETAIL_SLOT);
        if (detail) found->detail = detail->name, found->detail_stamp = detail->stamp;
    }
    for (struct keyed_unit *keyed = key->units; keyed < key->units + key->whole.units; keyed++) {
        GLuint unit = (GLuint)keyed->unit.subject.unit;
        unsigned when = (keyed->unit.is_enhanced ? WHEN_SAMPLED : 0) |
                        (key->whole.fragments == FRAGMENTS_RASTER ? WHEN_RASTER : 0);
        if (unit != selected) select_unit(context, selected = unit);
        ask_about_unit(context, slot_of(keyed->unit.subject.target), when, keyed->answers);
    }
    if (selected != active) select_unit(context, active);
}

static const struct kept_recipe *find_recipe(struct context *context, const struct key *key) {
    size_t bytes = key_bytes(key);
    if (context->recipe && !memcmp(&context->recipe->key, key, bytes)) return context->recipe;
    GLuint hash = (GLuint)hash_bytes(0, key, bytes);
    struct kept_recipe *kept = map_get(&context->recipes, hash);
    if (kept && !memcmp(&kept->key, key, bytes)) return kept;
    if (kept || context->recipes.count >= MAX_RECIPES) forget_recipes(context);
    if (!(context->awaited_recipe = kept = calloc(1, sizeof *kept))) return NULL;
    memcpy(&kept->key, key, bytes);
    struct result caller = {(int32_t)find_caller(context)};
    add_request(context, REQUEST_DRAW_CALLER, &caller, sizeof caller);
    if (add_request(context, REQUEST_RECIPE, key, bytes)) settle(context, NULL);
    context->awaited_recipe = NULL;
    if (kept->recipe && is_served(context) && map_put(&context->recipes, hash, kept)) return kept;
    free_recipe(kept);
    return NULL;
}

static void apply_recipe(struct context *context, const struct kept_recipe *kept) {
    if (kept == context->recipe) return;
    const struct recipe *recipe = kept->recipe;
    GLuint active = active_unit(context);
    pause_list(context);
    play_calls(context, (const uint8_t *)(recipe + 1), recipe->calls_before);
    if (recipe->spare_units) {
        select_unit(context, active);
        context->first_spare_unit = kept->key.whole.first_spare_unit;
        context->spare_units = MAX(context->spare_units, recipe->spare_units);
    }
    context->recipe = kept;
    context->has_our_program = true;
    context->must_undo = recipe->calls_after;
}

void undo_drawing(struct context *context) {
    context->must_undo = false;
    context->drawing_is_stale = true;
    if (!context->recipe) return;
    const struct recipe *recipe = context->recipe->recipe;
    const uint8_t *calls = (const uint8_t *)(recipe + 1);
    for (int i = 0; i < recipe->calls_before; i++)
        calls += ((const struct header *)(const void *)calls)->bytes;
    GLuint active = active_unit(context);
    play_calls(context, calls, recipe->calls_after);
    select_unit(context, active);
    context->recipe = NULL;
}

static bool program_has_own_shader(const struct context *context) {
    if (!context->group->has_shaders) return false;
    return (!context->has_our_program && system_integer(GL_CURRENT_PROGRAM)) ||
           (context->abilities & ABILITY_PIPELINES &&
            system_integer(GL_PROGRAM_PIPELINE_BINDING)) ||
           (context->abilities & ABILITY_FRAGMENT_PROGRAMS &&
            gl.glIsEnabled(GL_FRAGMENT_PROGRAM_ARB)) ||
           (context->abilities & ABILITY_ATI_SHADERS && gl.glIsEnabled(FRAGMENT_SHADER_ATI));
}

/* Refreshes the textures that the draw can see. Returns whether one may need our shader. */
static bool look_at_textures(struct context *context, int fixed_units, bool has_own_shader) {
    for (int unit = 0; unit < fixed_units; unit++) {
        int slot = enabled_slot(context, unit);
        struct texture *texture = slot < 0 ? NULL : bound_texture(context, unit, slot), *detail;
        if (texture) refresh_if_stale(context, texture);
        if (is_enhanced(texture) && (detail = bound_texture(context, unit, DETAIL_SLOT)))
            refresh_if_stale(context, detail);
    }
    for (int unit = 0; context->group->has_shaders && unit < context->group->units; unit++)
        for (int slot = 0; slot < FIRST_OUR_SLOT; slot++) {
            struct texture *texture = bound_texture(context, unit, slot);
            if (texture) refresh_if_stale(context, texture);
        }
    settle_uploads(context);
    for (int unit = 0; unit < fixed_units; unit++) {
        int slot = sampled_slot(context, unit, has_own_shader);
        if (slot >= 0 && (slot == SLOT_4D || is_enhanced(bound_texture(context, unit, slot)) ||
                          table_stamp(context, unit) || context->group->has_sgi_add))
            return true;
    }
    return false;
}

void prepare_drawing(struct context *context, int fragments) {
    const struct kept_recipe *kept = NULL;
    bool has_pixel_texture = fragments >= FRAGMENTS_PIXEL_TEXTURE;
    if (context->must_undo) pause_list(context); /* which undoes; only an open list gets here */
    settle_uploads(context);
    if (is_extended(context) && (may_need_our_drawing(context) || has_pixel_texture)) {
        note_unit(context, 0);
        int units = MIN(context->group->units, context->fixed_units);
        struct key key;
        key.whole = (struct recipe_key){.has_own_shader = program_has_own_shader(context),
                                        .fragments = fragments};
        if ((look_at_textures(context, units, key.whole.has_own_shader) || has_pixel_texture) &&
            context->abilities & ABILITY_SHADERS) {
            make_key(context, units, &key);
            kept = find_recipe(context, &key);
        }
    }
    if (kept && kept->recipe->calls_before)
        apply_recipe(context, kept);
    else
        release_program(context);
    context->drawing_is_stale = false;
    context->fragments = fragments;
}

int64_t on_bitmap(struct context *context, const struct call *call) {
    before_raster_draw(context, FRAGMENTS_RASTER);
    forward(context, call);
    after_draw(context);
    return 0;
}

int64_t on_draw(struct context *context, const struct call *call) {
    before_draw(context);
    forward(context, call);
    after_draw(context);
    return 0;
}

int64_t on_begin(struct context *context, const struct call *call) {
    before_draw(context);
    context->in_primitive =
        arg(call, ARG_MODE) <= GL_PATCHES && context->abilities & ABILITY_LEGACY;
    forward(context, call);
    if (!context->in_primitive) after_draw(context);
    return 0;
}

int64_t on_end(struct context *context, const struct call *call) {
    forward(context, call);
    context->in_primitive = false;
    after_draw(context);
    return 0;
}

int64_t on_drawing_state(struct context *context, const struct call *call) {
    context->drawing_is_stale |= context->has_our_program || may_need_our_drawing(context);
    return forward(context, call);
}

void note_environment(struct context *context, const struct call *call) {
    if (arg(call, ARG_PNAME) == GL_TEXTURE_ENV_MODE && first_value(call) == GL_ADD &&
        !context->group->has_sgi_add)
        context->group->has_sgi_add = is_in_profile("GL_SGIX_texture_add_env");
}

int64_t on_environment(struct context *context, const struct call *call) {
    if (has_our_enum(call)) return on_set_ours(context, call);
    note_environment(context, call);
    return on_drawing_state(context, call);
}

int64_t on_use_program(struct context *context, const struct call *call) {
    release_program(context);
    if (arg(call, ARG_PROGRAM)) context->group->has_shaders = true;
    context->drawing_is_stale = true;
    return forward(context, call);
}

int64_t on_get_program(struct context *context, const struct call *call) {
    bool is_ours = context->has_our_program && arg(call, ARG_PNAME) == GL_PROGRAM_OBJECT_ARB;
    return is_ours ? emulated(call) : forward(context, call);
}
