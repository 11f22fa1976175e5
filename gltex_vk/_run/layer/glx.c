/* The layer as a GLX vendor library (glvnd's libglxabi.h, version 1). */
#include "layer.h"

#include <dlfcn.h>
#include <stdio.h>

enum { GLX_VENDOR_NAMES_EXT = 0x20F6, NAMES_BYTES = 256 };

/* The start of __GLXapiImports. */
struct imports {
    any_function is_screen_supported;
    void *(*get_proc_address)(const char *);
    any_function get_dispatch_address, set_dispatch_index, notify_error;
    any_function is_patch_supported, initiate_patch;
};

typedef unsigned long xid;
typedef void *create_with_config(void *display, void *config, int type, void *shared, int direct);
typedef int make_current_reading(void *display, xid draw, xid read, void *context);

static struct {
    void *(*create)(void *display, void *visual, void *shared, int direct);
    create_with_config *create_new, *create_sgix;
    void *(*create_attribs)(void *display, void *config, void *shared, int direct, const int *);
    void (*destroy)(void *display, void *context);
    int (*make_current)(void *display, xid drawable, void *context);
    make_current_reading *make_context_current, *make_current_sgi;
    void (*swap)(void *display, xid drawable);
    void (*wait_gl)(void);
    void (*use_font)(xid font, int first, int count, int list_base);
} real;

static void *created(void *display, void *context, void *shared) {
    if (context) context_created(display, context, shared);
    return context;
}

static void *create(void *display, void *visual, void *shared, int direct) {
    return created(display, real.create(display, visual, shared, direct), shared);
}

static void *create_new(void *display, void *config, int type, void *shared, int direct) {
    return created(display, real.create_new(display, config, type, shared, direct), shared);
}

static void *create_sgix(void *display, void *config, int type, void *shared, int direct) {
    return created(display, real.create_sgix(display, config, type, shared, direct), shared);
}

static void *create_attribs(void *display, void *config, void *shared, int direct,
                            const int *list) {
    return created(display, real.create_attribs(display, config, shared, direct, list), shared);
}

static void destroy(void *display, void *context) {
    /* Forget it first: once it is freed, another thread's new context may get its handle. */
    if (context) context_destroyed(display, context);
    real.destroy(display, context);
}

static int made_current(void *display, void *context, int done) {
    if (done) context_made_current(display, context);
    return done;
}

static int make_current(void *display, xid drawable, void *context) {
    settle_current_context();
    return made_current(display, context, real.make_current(display, drawable, context));
}

static int make_context_current(void *display, xid draw, xid read, void *context) {
    settle_current_context();
    return made_current(display, context, real.make_context_current(display, draw, read, context));
}

static int make_current_sgi(void *display, xid draw, xid read, void *context) {
    settle_current_context();
    return made_current(display, context, real.make_current_sgi(display, draw, read, context));
}

static void swap(void *display, xid drawable) {
    settle_current_context();
    real.swap(display, drawable);
}

static void wait_gl(void) {
    settle_current_context();
    real.wait_gl();
}

/* This defines display lists out of our sight. */
static void use_font(xid font, int first, int count, int list_base) {
    struct context *context = current_context;
    if (context && count > 0 && !context->compiling.list) {
        struct group *group = context->group;
        forget_lists(group, (GLuint)list_base, (GLuint)count);
        note_name(group, &group->highest_list, (GLuint)list_base + (GLuint)count - 1);
    }
    real.use_font(font, first, count, list_base);
}

static void *get_proc_address(const char *name) {
    static const struct wrapped wrapped[] = {
        {"glXCreateContext", (any_function)create, &real.create},
        {"glXCreateNewContext", (any_function)create_new, &real.create_new},
        {"glXCreateContextWithConfigSGIX", (any_function)create_sgix, &real.create_sgix},
        {"glXCreateContextAttribsARB", (any_function)create_attribs, &real.create_attribs},
        {"glXDestroyContext", (any_function)destroy, &real.destroy},
        {"glXMakeCurrent", (any_function)make_current, &real.make_current},
        {"glXMakeContextCurrent", (any_function)make_context_current, &real.make_context_current},
        {"glXMakeCurrentReadSGI", (any_function)make_current_sgi, &real.make_current_sgi},
        {"glXSwapBuffers", (any_function)swap, &real.swap},
        {"glXWaitGL", (any_function)wait_gl, &real.wait_gl},
        {"glXUseXFont", (any_function)use_font, &real.use_font},
        {0},
    };
    return function_named(name, wrapped);
}

/* What glvnd would have asked, had it not been told to load us (GLX_EXT_libglvnd). */
static void ask_x_server(char *names) {
    void *xcb = dlopen("libxcb-glx.so.0", RTLD_LAZY);
    if (!xcb) return;
    void *(*connect)(const char *, int *) = dlsym(xcb, "xcb_connect");
    int (*has_error)(void *) = dlsym(xcb, "xcb_connection_has_error");
    unsigned (*query)(void *, uint32_t, uint32_t) = dlsym(xcb, "xcb_glx_query_server_string");
    void *(*await)(void *, unsigned, void **) = dlsym(xcb, "xcb_glx_query_server_string_reply");
    const char *(*text_of)(const void *) = dlsym(xcb, "xcb_glx_query_server_string_string");
    int (*length_of)(const void *) = dlsym(xcb, "xcb_glx_query_server_string_string_length");
    /* Left open: a server resets when its last client leaves, and the program has yet to come. */
    static void *server;
    static int screen;
    if (!connect || !has_error || !query || !await || !text_of || !length_of) return;
    if (!server) server = connect(NULL, &screen);
    if (has_error(server)) return;
    void *error = NULL;
    void *reply = await(server, query(server, (uint32_t)screen, GLX_VENDOR_NAMES_EXT), &error);
    if (reply) snprintf(names, NAMES_BYTES, "%.*s", length_of(reply), text_of(reply));
    free(reply);
    free(error);
}

typedef int vendor_main(uint32_t version, const void *exports, void *vendor, struct imports *);

static vendor_main *open_first_vendor(char *names) {
    char library[NAMES_BYTES + 16], *rest;
    for (char *name = strtok_r(names, " ", &rest); name; name = strtok_r(NULL, " ", &rest)) {
        snprintf(library, sizeof library, "libGLX_%s.so.0", name);
        vendor_main *found = strchr(name, '/') ? NULL : open_vendor(library, "__glx_Main");
        if (found) return found;
    }
    return NULL;
}

/* If this fails, glvnd chooses a vendor in its usual way, and the program runs without us. */
EXPORT int __glx_Main(uint32_t version, const void *exports, void *vendor,
                      struct imports *imports) {
    char names[NAMES_BYTES];
    if (!read_vendor_names(names, sizeof names)) return false;
    if (!*names) ask_x_server(names);
    vendor_main *real_main = open_first_vendor(names);
    if (!real_main) real_main = open_first_vendor(strcpy(names, "indirect mesa"));
    if (!real_main || !real_main(version, exports, vendor, imports)) return false;
    if (version >> 16 != 1 || !imports->get_proc_address) return true; /* not a layout we know */
    load_system_gl(imports->get_proc_address);
    imports->get_proc_address = get_proc_address;
    /* A vendor that patched glvnd's entry points would lead calls past us. */
    imports->is_patch_supported = imports->initiate_patch = NULL;
    return true;
}
