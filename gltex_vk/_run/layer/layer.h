/* The layer: what sits between glvnd and the system's GL, inside the program.
 *
 *     program -> glvnd -> hook -> intercept() -> on_<handler>() -> forward() -> the system's GL
 *                                                      |                            ^
 *                                                 send_call() -> queue -> service -> play_reply()
 *
 * It decides which calls concern us, and remembers what it must to decide that quickly. GL's rules
 * and all conversion are the service's. It starts no thread, and changes no signal or locale.
 *
 * "Ours" is whatever gltex-vk implements or owns and the system's GL does not: a token, a format, a
 * filter, an object. docs/running-c-programs.md defines the other words that recur here. */
#pragma once
#define _GNU_SOURCE
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* All that is declared below stays inside this library, and so is reached directly. */
#pragma GCC visibility push(hidden)
#include "interface.h"
#include "tables.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

enum { MAX_UNITS = 192, FIXED_UNITS = 8, MAX_STACK_DEPTH = 64 };
/* The system's GL knows textures of our own targets as 2D ones, and the layer binds them. */
enum { FIRST_OUR_SLOT = TARGET_COUNT - 2, SLOT_4D = FIRST_OUR_SLOT, DETAIL_SLOT };
enum { FRAGMENT_SHADER_ATI = 0x8920 }; /* the library has no enums of that vendor */
enum side { UNPACK, PACK };
#define UNKNOWN 0xFFFFFFFFu /* in place of a name or unit that must be asked for again */

/* A GL call */

/* Pixels that were taken from the program earlier than their call is handled. */
struct kept {
    GLuint compiled; /* if they could not be taken: a display list that holds the whole call */
    struct store store;
    int data;
    size_t first_bytes, bytes;
    const uint8_t *pixels;
};

struct call {
    int function;
    const struct kept *kept;
    union value args[MAX_ARGUMENTS];
};

static inline int place_of(const struct call *call, int name) {
    return functions[call->function].places[name];
}

static inline bool has(const struct call *call, int name) { return place_of(call, name) >= 0; }

static inline int64_t arg_or(const struct call *call, int name, int64_t absent) {
    return has(call, name) ? call->args[place_of(call, name)].integer : absent;
}

static inline int64_t arg(const struct call *call, int name) { return arg_or(call, name, 0); }

static inline void *pointer_arg(const struct call *call, int name) {
    return (void *)(uintptr_t)arg(call, name);
}

static inline void set_pointer_arg(struct call *call, int name, const void *pointer) {
    call->args[place_of(call, name)].integer = (int64_t)(uintptr_t)pointer;
}

/* map.c: from GL names to pointers */

struct map {
    size_t count, capacity;
    struct map_entry {
        GLuint key;
        void *value; /* NULL: the entry is free */
    } *entries;
};

void *map_get(const struct map *map, GLuint key);
bool map_put(struct map *map, GLuint key, void *value);
void *map_remove(struct map *map, GLuint key);
void map_clear(struct map *map, void (*release)(void *));
uint64_t hash_bytes(uint64_t seed, const void *data, size_t bytes);

/* What we know of the program's objects */

/* The latest calls that set parameters of ours, so that the same again can be skipped. */
struct settings {
    unsigned next;
    struct setting {
        GLenum name;
        uint64_t hash;
    } latest[12];
};

struct palette {
    uint64_t stamp;      /* equal for as long as the entries are */
    uint64_t last_patch; /* a hash of the glColorSubTable that came last, if one did */
    GLenum format;       /* internal */
    GLsizei width;       /* 0 if we do not know it */
};

/* Each is 0 unless it is an SGI filter. The system's GL is then given a linear one instead. */
struct filters {
    GLenum min, mag;
};

/* A bit for each unit on which a capability of ours is enabled. */
struct unit_enables {
    uint32_t tables, textures_4d;
};

struct texture {
    GLuint name;
    int slot; /* its target's place in `targets`, or -1 */
    unsigned traits;
    uint32_t stamp;
    struct filters filters;
    bool known_to_service, is_attached;
    bool needs_refresh, needs_whole_refresh; /* the system's GL lacks what the service holds */
    bool is_fresh;                           /* paletted, and not coloured since it was loaded */
    struct palette palette;
    uint64_t colored_with; /* a palette's stamp */
    struct settings settings;
    struct texture *next_free;
};

struct owned_object {
    struct owned_object *next;
    int delete;
    GLuint name;
};

/* What contexts that share objects have in common. */
struct group {
    int number, references;
    pthread_mutex_t lock; /* of the maps and the names */
    struct map textures, lists;
    struct map uncut_callees;      /* a set of lists that segments call by their outlines */
    struct texture *free_textures; /* never freed early, as another thread may be looking */
    GLuint highest_texture, highest_list, deletions;
    GLuint next_segment, *free_segments;
    size_t free_segment_count, free_segment_capacity;
    struct owned_object *orphans; /* of contexts that are gone */
    int units;                    /* past the highest that the program has used */
    /* Each of these stays set once it is true. */
    bool has_our_textures, has_shaders, changes_transfer, has_color_matrix, known_to_service;
    bool has_sgi_add; /* GL_ADD has been used, under a profile that gives it another formula */
    bool has_logic_blending;
    bool outlines_all_lists;
    bool outlines_hide_state; /* an uncut callee has been redefined to need the layer */
};

struct area {
    uint8_t *start;
    size_t bytes;
};

struct pushed_state {
    GLbitfield mask;
    bool sent; /* the service has pushed too */
    bool blends_by_logic;
    uint32_t enabled;
    struct unit_enables units_with;
    GLuint deletions, active_unit;
    int units, first_spare_unit, spare_units;
    GLuint bound[FIXED_UNITS][TARGET_COUNT];
    struct filters filters[FIXED_UNITS][DRAWN_TARGET_COUNT];
};

struct open_list {
    GLuint name;
    GLenum mode;
    struct list *list; /* NULL while none is being compiled */
    bool paused;       /* the system's GL has no list open at the moment */
    bool in_primitive, has_lone_end;
};

/* A ring of names, oldest first. */
struct fresh_textures {
    GLuint names[1024];
    unsigned start, end;
    uint64_t last_shared_stamp;
};

struct context {
    struct context *next;
    void *display, *handle;
    struct group *group;
    int number;
    bool is_current, is_destroyed, is_examined, is_followed, is_inherited;
    unsigned abilities;
    int fixed_units, image_units, max_stack_depth, max_client_stack_depth;
    int level_counts[DRAWN_TARGET_COUNT];
    const struct extension_list *extensions;
    struct system_offer *offer;

    /* Who is calling, for the report */
    const void *return_address; /* of the latest hook */
    uint32_t listed_caller;     /* while a display list's call runs: who put it into the list */

    /* Copies of the system GL's state, which save asking for it */
    bool in_primitive, enables_known, stores_known, transfer_known;
    GLuint active_unit, bound[MAX_UNITS][TARGET_COUNT];
    uint8_t enabled_targets[FIXED_UNITS]; /* a bit for each slot */
    struct store stores[2];
    float transfer[TRANSFER_MODE_COUNT];
    bool transfer_is_default;

    /* State of our extensions */
    GLenum error, kept_error; /* one that we raised; one taken from the system's GL */
    bool kept_error_is_older;
    unsigned errors_raised;
    uint32_t enabled; /* a bit for each capability */
    struct unit_enables units_with;
    uint32_t stamp, table_stamps[FIXED_UNITS];
    struct palette table_loads[FIXED_UNITS], shared_palette;
    struct settings settings;
    bool has_stages, masks_textures, has_our_proxies, converts_for_glu;
    bool blends_by_logic, forces_logic_op;
    struct texture default_textures[TARGET_COUNT];
    struct texture *last_found; /* which saves the group's lock, until a texture is deleted */
    GLuint deletions_then;
    uint64_t accepted_shapes[256]; /* hashes of calls that the service has taken before */
    struct call *held_palette;
    struct fresh_textures fresh;
    struct pushed_state *stack, *client_stack;
    int stack_depth, client_stack_depth;
    struct open_list compiling;
    int list_depth;

    /* Drawing */
    bool drawing_is_stale, has_our_program;
    int fragments; /* for which drawing was last prepared */
    struct map recipes;
    const struct kept_recipe *recipe;   /* as last applied, if its calls still hold */
    struct kept_recipe *awaited_recipe; /* has its key, and waits for its calls */
    bool must_undo;
    int first_spare_unit, spare_units;

    /* The service */
    struct area queue, reply;
    size_t queue_end;
    bool queue_has_uploads, queue_has_definitions, queue_may_fail;
    uint64_t shape_on_trial; /* of the last call queued, until the service refuses something */
    uint64_t transfer_sent;
    union value *registers;
    struct owned_object *owned;
};

/* board.c */

/* NULL if the thread has none, or one that we leave alone, such as OpenGL ES. Every hook reads it,
 * so it uses the kind of thread-local storage that needs no function call. */
extern __thread struct context *current_context __attribute__((tls_model("initial-exec")));
extern const struct profile *profile;
bool open_board(const char *directory);
extern uint64_t *board_cells;
static inline uint64_t board_cell(int cell) {
    return __atomic_load_n(&board_cells[cell], __ATOMIC_RELAXED);
}
static inline void *board_at(size_t position) {
    return (char *)board_cells - BOARD_NAME_BYTES + position;
}
/* Returns the count before. */
static inline uint64_t count_cell(int cell, int64_t amount) {
    return __atomic_fetch_add(&board_cells[cell], (uint64_t)amount, __ATOMIC_RELAXED);
}
static inline void count_call(int function, bool forwarded, int amount) {
    count_cell(BOARD_FIRST_FUNCTION + 2 * functions[function].classic + forwarded, amount);
}
int connect_to(const char *name, int type);
void say(const char *text, size_t length);

/* callers.c */

uint32_t find_caller(const struct context *context);
void note_first_caller(const struct context *context, int cell);
void lock_callers(void);
void unlock_callers(void);
static inline void count_use(const struct context *context, int cell) {
    if (!count_cell(cell, 1)) note_first_caller(context, cell);
}
static inline void count_feature(const struct context *context, int feature) {
    count_use(context, BOARD_FIRST_FEATURE + feature);
}

/* connection.c */

extern bool service_is_lost;
struct descriptors {
    int count, numbers[MAX_DESCRIPTORS];
};
bool exchange(struct order order, struct answer *answer, struct descriptors *descriptors);
void give_up(const char *reason, size_t length);
void forget_connection(void);

static inline bool is_served(const struct context *context) {
    return !__atomic_load_n(&service_is_lost, __ATOMIC_RELAXED) && !context->is_inherited;
}

static inline bool is_our_slot(int slot) { return slot >= FIRST_OUR_SLOT; }

/* Whether our extensions exist in this context. */
static inline bool is_extended(const struct context *context) {
    return (context->abilities & ABILITY_LEGACY) && is_served(context);
}

/* contexts.c */

void start_contexts(void);
void context_created(void *display, void *handle, void *shared);
void context_destroyed(void *display, void *handle); /* with no handle, all of the display's */
void settle_current_context(void);
void context_made_current(void *display, void *handle);
void delete_object(struct context *context, int delete, GLuint name);
void own_object(struct context *context, int delete, GLuint name);

/* extensions.c */

bool has_word(const char *text, const char *word, size_t length);
bool is_in_profile(const char *extension);
bool examine_context(struct context *context);
int extension_count(struct context *context);

/* intercept.c */

int64_t intercept(struct context *context, const struct call *call);
static inline bool goes_straight_to_handler(const struct context *context) {
    return !context->compiling.list && !context->in_primitive && !context->is_inherited;
}
int64_t forward(struct context *context, const struct call *call);
static inline int64_t emulated(const struct call *call) {
    count_call(call->function, false, 1);
    return 0;
}
bool has_our_enum(const struct call *call);
int value_count(const struct call *call);
double first_value(const struct call *call);
void keep_error(struct context *context, GLenum error);
void keep_errors(struct context *context);
void forget_system_state(struct context *context);

static inline GLint system_integer(GLenum name) {
    GLint value = 0;
    gl.glGetIntegerv(name, &value);
    return value;
}

/* queue.c */

void *begin_request(struct context *context, int kind, size_t bytes);
void end_request(struct context *context);
bool add_request(struct context *context, int kind, const void *record, size_t bytes);
/* Has the service carry out the queue. False if it declined the last request, or is lost. */
bool settle(struct context *context, const struct call *waiting);
void close_queue(struct context *context, bool with_group);

static inline void settle_uploads(struct context *context) {
    if (context->queue_has_uploads) settle(context, NULL);
}

/* requests.c */

enum urgency {
    AT_ONCE,    /* it has a result, or changes what the layer decides by */
    BEFORE_USE, /* it changes a texture of the system's GL */
    AT_LEISURE, /* it changes only what the service keeps */
    ACCEPTED,   /* likewise, and it cannot fail */
};
static inline uint64_t *accepted_shape(struct context *context, uint64_t shape) {
    return &context->accepted_shapes[shape % COUNT_OF(context->accepted_shapes)];
}
bool send_call(struct context *context, const struct call *call, enum urgency urgency, bool needed);
int64_t send_or_forward(struct context *context, const struct call *call);
struct level_shape system_level_shape(struct context *context, GLenum image, GLint level);
void send_held_palette(struct context *context);
void forward_request(struct context *context, size_t offset);

/* replies.c */

struct playback {
    const struct call *waiting; /* the call that the program is still in, if it was sent */
    size_t last_request;
    struct descriptors descriptors;
    bool declined;
    int result_count;
    struct result results[8];
};
void play_reply(struct context *context, const struct answer *answer, struct playback *playback);
const uint8_t *play_calls(struct context *context, const uint8_t *entries, int count);

/* pixels.c */

/* Where a call's pixels lie, from the pointer that it was given (GL 2.1 §3.6.4). */
struct rows {
    uint64_t offset, row_bytes, rows, images, row_pitch, image_pitch;
    uint64_t volume_images, volume_pitch; /* 0 unless the images make several volumes */
};
const struct pixel_type *pixel_type_of(GLenum type);
int elements_of(GLenum format);
bool has_known_pixels(const struct call *call);
struct pixel_buffer pixel_buffer_of(struct context *context, enum side side);
size_t measure_pixels(struct context *context, const struct call *call, struct kept *kept);
void take_pixels(struct context *context, const struct call *call, struct kept *kept, uint8_t *to);
struct call *keep_call(struct context *context, const struct call *call);
void give_rows(struct context *context, const struct rows *rows, const uint8_t *from, void *to,
               bool is_image);

/* pixel_state.c */

const struct store *store_of(struct context *context, enum side side);
bool transfer_is_default(struct context *context);
float transfer_mode(const struct context *context, GLenum name);
void note_transfer_call(struct context *context, const struct call *call);
bool has_color_matrix(const struct context *context);
bool is_in_color_matrix_mode(const struct context *context);
bool has_our_stages(struct context *context);
bool needs_our_memory_rules(struct context *context, const struct call *call);
void note_transfer_features(struct context *context, const struct call *call);
void send_transfer_state(struct context *context, bool plain, bool with_index_maps);
void ask_color_matrix(struct context *context, const struct call *getter, GLenum name);

/* borrowing.c: changing the system GL's state for a while */

struct loan {
    bool sides[2], transfer;
    GLuint buffers[2], textures[TARGET_COUNT];
    unsigned slots;
};
void borrow_store(struct context *context, struct loan *loan, enum side side,
                  const struct store *store);
void borrow_pixel_path(struct context *context, struct loan *loan);
void borrow_binding(struct context *context, struct loan *loan, int slot, GLuint texture);
void give_back(struct context *context, struct loan *loan);

/* textures.c */

int slot_of(GLenum target);
GLuint active_unit(struct context *context);
void select_unit(struct context *context, GLuint unit);
void note_unit(struct context *context, GLuint unit);
void note_units_of(struct context *context, const struct call *call);
void note_name(struct group *group, GLuint *highest, GLuint name);
GLuint names_clear_of_ours(struct group *group, GLuint *highest, GLuint count);
GLuint bound_name(struct context *context, GLuint unit, int slot);
GLuint system_name(const struct context *context, int slot, GLuint name);
struct texture *find_texture(struct context *context, int slot, GLuint name);
struct texture *make_texture(struct context *context, int slot, GLuint name);
struct subject subject_of(struct context *context, const struct call *call);
struct texture *followed_subject(struct context *context, const struct call *call);
void free_textures(struct group *group);

static inline bool is_private_name(GLuint name) {
    return name - FIRST_PRIVATE_NAME < PRIVATE_NAME_COUNT;
}

/* state.c */

int capability_index(GLenum name);
bool is_capability_enabled(struct context *context, GLenum name);
uint32_t enabled_bits(struct context *context);
static inline bool is_shader_capability(GLenum name) {
    return name == GL_FRAGMENT_PROGRAM_ARB || name == FRAGMENT_SHADER_ATI;
}
bool affects_drawing(GLenum capability);
int enabled_slot(struct context *context, int unit);

/* parameters.c */

void set_filters(struct texture *texture, struct filters filters);
int64_t set_unless_same(struct context *context, struct settings *settings,
                        const struct call *call);

/* attributes.c */

void send_pushes(struct context *context);

/* polygon_offset.c, logic_blending.c and stencil.c */

double polygon_offset_bias(void);
void force_logic_op(struct context *context);
void release_logic_op(struct context *context);
static inline bool decides_logic_op(GLenum capability) {
    return capability == GL_BLEND || capability == GL_COLOR_LOGIC_OP;
}
bool draw_mapped_stencil(struct context *context, const struct call *call);

/* held_levels.c */

bool queue_refresh(struct context *context, struct texture *texture);
void adopt_level(struct context *context, struct subject subject, int level);

/* palettes.c */

void note_fresh_texture(struct context *context, struct texture *texture, int64_t texels);
void refresh_if_stale(struct context *context, struct texture *texture);

/* lists.c and compiling.c */

struct segment {
    GLuint name; /* of a list of the system's GL */
    bool draws, draws_geometry, changes_state;
    int8_t in_primitive_after; /* -1 if it neither begins nor ends one */
    struct call *step;         /* what follows it, if anything */
    uint32_t step_caller;
    bool has_uncut_calls;
};

struct list {
    int references;
    size_t count, capacity;
    struct segment *segments;
};

int64_t compile_call(struct context *context, const struct call *call);
void pause_list(struct context *context);
void resume_list(struct context *context);
void run_plainly(void (*work)(void *), void *data);
GLuint new_segment_name(struct group *group);
struct list *hold_list(struct group *group, GLuint name);
void release_list(struct group *group, struct list *list);
void replace_list(struct group *group, GLuint name, struct list *list);
void forget_lists(struct group *group, GLuint first, GLuint count);
void free_list(void *list);
size_t list_offset_bytes(GLenum type);

/* drawing.c */

void prepare_drawing(struct context *context, int fragments);
void note_environment(struct context *context, const struct call *call);
void undo_drawing(struct context *context);
void clear_units(struct context *context, int first, int count);
void release_spare_units(struct context *context);
void keep_recipe(struct context *context, const struct recipe *recipe, size_t bytes);
void forget_recipes(struct context *context);

static inline bool may_need_our_drawing(const struct context *context) {
    const struct group *group = context->group;
    return group->has_our_textures || group->has_sgi_add || context->units_with.tables;
}

static inline void before_draw(struct context *context) {
    if (context->drawing_is_stale || context->fragments != FRAGMENTS_GEOMETRY)
        prepare_drawing(context, FRAGMENTS_GEOMETRY);
}

/* The raster position moves out of our sight, so this looks at it each time. */
static inline void before_raster_draw(struct context *context, int fragments) {
    if (may_need_our_drawing(context) || fragments != FRAGMENTS_RASTER)
        prepare_drawing(context, fragments);
    else
        before_draw(context);
}

static inline void after_draw(struct context *context) {
    if (context->must_undo) undo_drawing(context);
}

/* unimplemented.c */

struct system_offer *new_system_offer(int version, const char *offered);
bool count_if_lacking(struct context *context, int place);
void *system_call_for(int place, const void *return_address);
void *stand_in_for(const char *name, void *real, void *(*find)(const char *));

static inline void watch_token(struct context *context, GLenum token) {
    if (token < FIRST_SGI_TOKEN || token > LAST_SGI_TOKEN) return;
    int place = sgi_token_place(token);
    if (place >= 0) count_if_lacking(context, place);
}

static inline void watch_value(struct context *context, double value) {
    if (value >= FIRST_SGI_TOKEN && value <= LAST_SGI_TOKEN) watch_token(context, (GLenum)value);
}

/* vendor.c: the real vendor library, behind this one */

#define EXPORT __attribute__((visibility("default")))

/* A function of GLX or EGL that we wrap. */
struct wrapped {
    const char *name;
    any_function wrapper;
    void *real; /* where the real one's address is kept */
};
bool read_vendor_names(char *names, size_t room);
void *open_vendor(const char *library, const char *entry);
void load_system_gl(void *(*get_proc_address)(const char *));
void *function_named(const char *name, const struct wrapped *wrapped);

#pragma GCC visibility pop
