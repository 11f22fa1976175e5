/* A C++ library for callers.c to load. */
#include <GL/gl.h>

namespace scene {
template <typename T> struct Stage {
    __attribute__((noinline)) void enable(T name) {
        glEnable(name); /* enables */
        glDisable(name);
    }
};
} // namespace scene

extern "C" void start(GLenum name) { scene::Stage<GLenum>().enable(name); }
