/* A flight over 32768 x 32768 texels of terrain, of which SGIX_clipmap keeps 256 x 256 a level.
 *
 * Each clipped level is a window around the viewer. As that moves, only the rows and columns that
 * come into a window are made and loaded, over those that have left it. */
#include "irix_demo.h"

#define CLIP 256
#define CLIPPED_LEVELS 7
#define LEVELS 16
#define SIDE (CLIP << CLIPPED_LEVELS)
#define ALTITUDE 40 /* in texels, as all lengths here */
#define SPEED 5

static int corners[CLIPPED_LEVELS][2];

/* Waves that a level is too coarse for are left out, as a mipmap's filter would average them. */
static void terrain(int level, int column, int row, GLubyte *color) {
    double x = (column + 0.5) * (1 << level), y = (row + 0.5) * (1 << level), height = 0;
    int octave;

    for (octave = level; octave < 11; octave++) {
        double u = (x * cos(octave) + y * sin(octave)) / (1 << octave);
        double v = (y * cos(octave) - x * sin(octave)) / (1 << octave);
        height += 0.2 * sin(u + sin(0.6 * v)) * cos(0.8 * v);
    }
    color[0] = 120 + 110 * tanh(2 * height);
    color[1] = 150 + 60 * tanh(2 * height);
    color[2] = 110 - 90 * tanh(3 * height);
}

/* With the offset set to the centre, texel x of a clipped level lives at x + CLIP / 2, modulo
 * CLIP. A part that wraps around goes in pieces. */
static void load(int level, int left, int bottom, int width, int height) {
    static GLubyte texels[CLIP * CLIP][3];
    int shift = level < CLIPPED_LEVELS ? CLIP / 2 : 0, i;
    int x = (left + shift) & (CLIP - 1), y = (bottom + shift) & (CLIP - 1);

    if (x + width > CLIP) {
        load(level, left, bottom, CLIP - x, height);
        load(level, left + CLIP - x, bottom, x + width - CLIP, height);
    } else if (y + height > CLIP) {
        load(level, left, bottom, width, CLIP - y);
        load(level, left, bottom + CLIP - y, width, y + height - CLIP);
    } else if (width && height) {
        for (i = 0; i < width * height; i++)
            terrain(level, left + i % width, bottom + i / width, texels[i]);
        glTexSubImage2D(GL_TEXTURE_2D, level, x, y, width, height, GL_RGB, GL_UNSIGNED_BYTE,
                        texels);
    }
}

/* Between reloads the flight goes right and forward only, and by less than a window. */
static void move_center(int x, int y, int reload) {
    GLint center[2];
    int level;

    for (level = 0; level < CLIPPED_LEVELS; level++) {
        int left = (x >> level) - CLIP / 2, bottom = (y >> level) - CLIP / 2, *old = corners[level];
        if (reload) {
            load(level, left, bottom, CLIP, CLIP);
        } else {
            load(level, old[0] + CLIP, bottom, left - old[0], CLIP);
            load(level, left, old[1] + CLIP, CLIP, bottom - old[1]);
        }
        old[0] = left, old[1] = bottom;
    }
    center[0] = x, center[1] = y;
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CLIPMAP_CENTER_SGIX, center);
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CLIPMAP_OFFSET_SGIX, center);
}

static void define_levels(void) {
    int level;

    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_CLIPMAP_LINEAR_SGIX);
    for (level = 0; level < LEVELS; level++) {
        int side = level < CLIPPED_LEVELS ? CLIP : SIDE >> level;
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGB8_EXT, side, side, 0, GL_RGB, GL_UNSIGNED_BYTE,
                     NULL);
        if (level >= CLIPPED_LEVELS) load(level, 0, 0, side, side);
    }
}

static void display(void) {
    int step = frame_number % 4000, x = 12000 + 2 * step, y = 3000 + SPEED * step;

    move_center(x, y + 3 * ALTITUDE, step == 0);
    glClear(GL_COLOR_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-1, 1, -0.75, 0.25, 1, 2 * SIDE);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glRotatef(-90, 1, 0, 0);
    glTranslatef(-x, -y, -ALTITUDE);
    draw_quad(0, 0, SIDE, SIDE, 1);
    finish_frame();
}

int main(int argc, char **argv) {
    open_window(argc, argv, 512, 256, display);
    expect_extension("GL_SGIX_clipmap");
    glClearColor(0.6, 0.75, 0.95, 1);
    define_levels();
    glutMainLoop();
    return 0;
}
