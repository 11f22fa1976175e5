/* Putting a GL call into the queue, with its data and the system GL's state that it depends on. */
#include "layer.h"

enum { LARGEST_READ_SIDE = 32768 };

/* How a CALL request starts. The arguments follow, and then the data. */
struct call_request {
    struct subject subject;
    struct circumstances circumstances;
};

static union value *arguments_of(struct call_request *request) {
    return (union value *)(void *)((uint8_t *)request + ((sizeof *request + 7) & ~(size_t)7));
}

static GLint level_integer(GLenum target, GLint level, GLenum name) {
    GLint value = 0;
    gl.glGetTexLevelParameteriv(target, level, name, &value);
    return value;
}

struct level_shape system_level_shape(struct context *context, GLenum image, GLint level) {
    return (struct level_shape){
        level_integer(image, level, GL_TEXTURE_WIDTH),
        level_integer(image, level, GL_TEXTURE_HEIGHT),
        context->abilities & ABILITY_GL_1_2 ? level_integer(image, level, GL_TEXTURE_DEPTH) : 1,
        (GLenum)level_integer(image, level, GL_TEXTURE_INTERNAL_FORMAT),
        context->abilities & ABILITY_LEGACY ? level_integer(image, level, GL_TEXTURE_BORDER) : 0,
    };
}

static GLint texture_integer(GLenum target, GLenum name) {
    GLint value = 0;
    gl.glGetTexParameteriv(target, name, &value);
    return value;
}

static void ask_about_texture(struct context *context, const struct call *call,
                              struct call_request *request, bool is_held) {
    GLenum target = request->subject.target;
    int slot = slot_of(target);
    if (slot < 0 || slot == SLOT_4D || is_proxy(target) ||
        (targets[slot].needs & ~context->abilities))
        return;
    bool defines = has(call, ARG_BORDER), shape = !defines && has(call, ARG_LEVEL);
    if (!shape && !is_held) return;
    struct loan loan = {0};
    borrow_binding(context, &loan, slot, request->subject.texture);
    GLenum binding = slot == DETAIL_SLOT ? GL_TEXTURE_2D : targets[slot].name;
    GLenum image = slot == DETAIL_SLOT ? GL_TEXTURE_2D : target;
    GLint level = (GLint)arg(call, ARG_LEVEL);
    /* Level 0 of a face can always be asked about. Any other question may raise an error. */
    bool risky = shape && (level || image == GL_TEXTURE_CUBE_MAP);
    if (risky) keep_errors(context);
    if (shape) request->circumstances.level = system_level_shape(context, image, level);
    if (risky) gl.glGetError();
    if (is_held) {
        struct mipmapping *found = &request->circumstances.mipmapping;
        found->max_level = 1000;
        if (context->abilities & ABILITY_GL_1_4)
            found->generate = texture_integer(binding, GL_GENERATE_MIPMAP);
        if (context->abilities & ABILITY_GL_1_2) {
            found->base_level = texture_integer(binding, GL_TEXTURE_BASE_LEVEL);
            found->max_level = texture_integer(binding, GL_TEXTURE_MAX_LEVEL);
        }
        if (context->abilities & ABILITY_IMMUTABLE_TEXTURES)
            found->immutable = texture_integer(binding, GL_TEXTURE_IMMUTABLE_FORMAT);
    }
    give_back(context, &loan);
}

/* Whether reading the colour buffer as 16-bit fractions loses nothing. */
static bool reads_fractions(struct context *context) {
    if (!(context->abilities & ABILITY_FRAMEBUFFERS) ||
        !system_integer(GL_READ_FRAMEBUFFER_BINDING))
        return true;
    GLint type = 0, red_bits = 0;
    GLenum attachment = (GLenum)system_integer(GL_READ_BUFFER);
    gl.glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, attachment,
                                             GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, &type);
    gl.glGetFramebufferAttachmentParameteriv(GL_READ_FRAMEBUFFER, attachment,
                                             GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE, &red_bits);
    return (GLenum)type == GL_UNSIGNED_NORMALIZED && red_bits;
}

/* What a call that reads the framebuffer or a texture brings along: pixels in one fixed form. */
struct source {
    GLsizei width, height, depth;
    GLenum format, type;
    size_t bytes;
};

static struct source source_of(struct context *context, const struct call *call,
                               const struct level_shape *level) {
    struct source source = {level->width, level->height, level->depth, GL_RGBA, GL_FLOAT, 16};
    if (has(call, ARG_X)) {
        bool interlaced = is_capability_enabled(context, GL_INTERLACE_READ_INGR) ||
                          is_capability_enabled(context, GL_INTERLACE_READ_OML);
        int64_t height = MAX(arg_or(call, ARG_HEIGHT, 1), 1) * (interlaced ? 2 : 1);
        int64_t width = MAX(arg(call, ARG_WIDTH), 1);
        if (MAX(width, height) > LARGEST_READ_SIDE) return (struct source){0};
        GLenum internal = (GLenum)arg_or(call, ARG_INTERNALFORMAT, level->internal_format);
        bool depth = arg(call, ARG_FORMAT) == GL_DEPTH_COMPONENT ||
                     arg(call, ARG_BUFFER) == GL_DEPTH ||
                     (has(call, ARG_LEVEL) && is_depth_format(internal));
        source = (struct source){(GLsizei)width, (GLsizei)height, 1, GL_RGBA, GL_UNSIGNED_SHORT, 8};
        if (depth) source.format = GL_DEPTH_COMPONENT, source.type = GL_UNSIGNED_INT;
        if (depth) source.bytes = 4;
    }
    double bytes = (double)source.bytes * source.width * source.height * source.depth;
    source.bytes = bytes > 0 && bytes <= LARGEST_AREA / 2 ? (size_t)bytes : 0;
    return source;
}

static bool read_source(struct context *context, const struct call *call, struct subject subject,
                        const struct source *source, uint8_t *to) {
    struct loan loan = {0};
    keep_errors(context);
    borrow_pixel_path(context, &loan);
    bool read = true;
    if (!has(call, ARG_X)) {
        int slot = slot_of(subject.target);
        borrow_binding(context, &loan, slot, subject.texture);
        gl.glGetTexImage(slot == DETAIL_SLOT ? GL_TEXTURE_2D : subject.target,
                         (GLint)arg(call, ARG_LEVEL), source->format, source->type, to);
    } else if ((read = source->format != GL_RGBA || reads_fractions(context))) {
        memset(to, 0, source->bytes); /* pixels outside the window are not written */
        gl.glReadPixels((GLint)arg(call, ARG_X), (GLint)arg(call, ARG_Y), source->width,
                        source->height, source->format, source->type, to);
    }
    give_back(context, &loan);
    return !gl.glGetError() && read;
}

/* Some programs call glGetError after every level that they load. That needs no round trip if the
 * service has taken the same definition before. */
static bool may_fail(struct context *context, const struct call *call,
                     const struct call_request *request, enum urgency urgency) {
    const struct circumstances *about = &request->circumstances;
    if (urgency == ACCEPTED) return false;
    if (urgency != AT_LEISURE || !has(call, ARG_BORDER) || about->buffer.name ||
        has_our_stages(context))
        return true;
    struct call without_pixels = *call;
    set_pointer_arg(&without_pixels, ARG_PIXELS, NULL);
    size_t argument_bytes = sizeof *call->args * (size_t)functions[call->function].argument_count;
    uint64_t shape = hash_bytes(hash_bytes(request->subject.target, about, sizeof *about),
                                without_pixels.args, argument_bytes);
    if (*accepted_shape(context, shape) == shape) return false;
    context->shape_on_trial = shape;
    return true;
}

static bool put_call(struct context *context, const struct call *call, enum urgency *urgency,
                     bool needed) {
    const struct function *function = &functions[call->function];
    bool is_held = call == context->held_palette;
    bool has_pixels = has(call, ARG_PIXELS), unpacks = has_pixels && !function->packs;
    struct call_request request = {subject_of(context, call), {.function = call->function}};
    struct circumstances *about = &request.circumstances;
    about->needed = needed;
    about->enabled = is_held ? context->enabled & SHARED_PALETTE_BIT : enabled_bits(context);

    int slot = is_proxy(request.subject.target) ? -1 : slot_of(request.subject.target);
    struct texture *texture =
        slot < 0 ? NULL : make_texture(context, slot, request.subject.texture);
    bool paletted = texture && texture->traits & TRAIT_PALETTED;
    bool holds_levels = texture && texture->traits & TRAIT_HELD;
    if (texture) texture->known_to_service = true;
    const struct texture *filtered = texture;
    if (request.subject.target == GL_PROXY_TEXTURE_2D) { /* it goes by the bound texture's filter */
        int plain = slot_of(GL_TEXTURE_2D);
        filtered = find_texture(context, plain, bound_name(context, active_unit(context), plain));
    }
    about->mipmapping.min_filter = filtered ? filtered->filters.min : 0;
    about->mipmapping.is_attached = texture && texture->is_attached;
    if (texture && function->handler != on_get_level)
        ask_about_texture(context, call, &request,
                          holds_levels && (function->handler == on_upload ||
                                           function->handler == on_generate_mipmap));
    if (has_pixels || has(call, ARG_X)) {
        bool indices = arg(call, ARG_FORMAT) == GL_COLOR_INDEX;
        bool keeps_indices = has(call, ARG_BORDER)
                                 ? is_paletted_format((GLenum)arg(call, ARG_INTERNALFORMAT))
                                 : paletted;
        send_transfer_state(context, is_held, indices && !keeps_indices);
    }
    if (function->handler == on_draw_pixels) gl.glGetFloatv(GL_ZOOM_Y, &about->zoom_y);
    if (has_pixels) {
        enum side side = unpacks ? UNPACK : PACK;
        about->store = call->kept ? call->kept->store : *store_of(context, side);
        if (!call->kept) about->buffer = pixel_buffer_of(context, side);
    }

    struct kept taken = {.data = DATA_NONE};
    struct source source = {0};
    bool reads_texture = function->handler == on_get_image && needed;
    if (call->kept)
        taken = *call->kept;
    else if (unpacks)
        measure_pixels(context, call, &taken);
    else if (has(call, ARG_X) || reads_texture)
        taken.bytes = (source = source_of(context, call, &about->level)).bytes;
    else if (pointer_arg(call, ARG_VALUES))
        taken.bytes = 4 * (size_t)value_count(call), taken.data = DATA_COPIED;

    size_t argument_bytes = sizeof(union value) * (size_t)function->argument_count;
    struct call_request *queued = begin_request(
        context, REQUEST_CALL, ((sizeof request + 7) & ~(size_t)7) + argument_bytes + taken.bytes);
    if (!queued) return false;
    uint8_t *data = (uint8_t *)arguments_of(queued) + argument_bytes;
    if (call->kept) {
        if (taken.bytes) memcpy(data, taken.pixels, taken.bytes);
    } else if (unpacks) {
        take_pixels(context, call, &taken, data);
    } else if (has(call, ARG_X) || reads_texture) {
        bool read = source.bytes && read_source(context, call, request.subject, &source, data);
        taken.data = read ? DATA_COPIED : DATA_UNREADABLE;
    } else if (taken.bytes) {
        memcpy(data, pointer_arg(call, ARG_VALUES), taken.bytes);
    }
    /* If the service declines later, the call can be made again only from a copy of its pixels. */
    if (taken.data == DATA_UNREADABLE || !unpacks || has(call, ARG_UNIT)) *urgency = AT_ONCE;
    about->is_scratch = context->converts_for_glu;
    about->data = taken.data;
    about->data_bytes = taken.data == DATA_COPIED ? (int32_t)taken.bytes : 0;
    about->first_bytes = taken.data == DATA_COPIED ? (int32_t)taken.first_bytes : 0;
    *queued = request;
    /* Not in `request`, so that may_fail() knows the same call from another place. */
    queued->circumstances.caller = *urgency == ACCEPTED ? 0 : find_caller(context);
    memcpy(arguments_of(queued), call->args, argument_bytes);
    end_request(context);
    context->queue_may_fail |= may_fail(context, call, &request, *urgency);
    return true;
}

void send_held_palette(struct context *context) {
    struct call *held = context->held_palette;
    if (!held) return;
    enum urgency urgency = ACCEPTED;
    put_call(context, held, &urgency, true);
    context->held_palette = NULL;
    free(held);
}

/* Returns false if the call is left for the caller to forward. */
bool send_call(struct context *context, const struct call *call, enum urgency urgency,
               bool needed) {
    if (!is_served(context)) {
        settle(context, NULL);
        return false;
    }
    /* Errors are reported in the order of their calls, and this one may raise one of ours. */
    GLenum earlier = gl.glGetError();
    if (earlier) settle(context, NULL);
    keep_error(context, earlier);
    send_held_palette(context);
    if (!put_call(context, call, &urgency, needed)) {
        settle(context, NULL);
        return false;
    }
    if (urgency == AT_ONCE || context->compiling.list) {
        if (!settle(context, call)) return false;
    } else if (urgency == BEFORE_USE) {
        context->queue_has_uploads = context->drawing_is_stale = true;
        context->queue_has_definitions |= has(call, ARG_BORDER);
    }
    emulated(call);
    return true;
}

int64_t send_or_forward(struct context *context, const struct call *call) {
    return is_extended(context) && send_call(context, call, AT_ONCE, true) ? 0
                                                                           : forward(context, call);
}

/* Gives the system's GL a call that was queued some time ago, and counted as emulated. */
void forward_request(struct context *context, size_t offset) {
    struct call_request *request = (void *)(context->queue.start + offset + sizeof(struct header));
    const struct circumstances *about = &request->circumstances;
    const struct function *function = &functions[about->function];
    if (function->ours) return;
    struct kept kept = {.store = about->store,
                        .data = about->data,
                        .bytes = (size_t)about->data_bytes,
                        .pixels = (uint8_t *)(arguments_of(request) + function->argument_count)};
    struct call call = {about->function, &kept, {{0}}};
    memcpy(call.args, arguments_of(request), sizeof *call.args * (size_t)function->argument_count);
    struct loan loan = {0};
    int slot = slot_of(request->subject.target);
    if (slot >= 0) borrow_binding(context, &loan, slot, request->subject.texture);
    if (slot == DETAIL_SLOT && has(&call, ARG_TARGET))
        call.args[place_of(&call, ARG_TARGET)].integer = GL_TEXTURE_2D;
    count_call(call.function, false, -1);
    forward(context, &call);
    give_back(context, &loan);
}
