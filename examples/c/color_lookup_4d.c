/* Proofing a CMYK image on the screen. Each pixel's four inks are its coordinates in a 4D texture
 * of measured colours (SGIS_pixel_texture, SGIS_texture4D). */
#include "irix_demo.h"

#define SIDE 256
#define STEPS 16

static GLubyte image[SIDE][SIDE][4];

/* The share of red, green and blue light that each ink takes away. None is pure. */
static const double absorbed[4][3] = {
    {0.95, 0.35, 0.1}, {0.1, 0.95, 0.45}, {0, 0.05, 0.95}, {0.9, 0.9, 0.9}};

static void load_lookup(void) {
    static GLubyte colors[STEPS * STEPS * STEPS * STEPS][3];
    static const GLenum wraps[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R_EXT,
                                   GL_TEXTURE_WRAP_Q_SGIS};
    int index, light, ink, rest;

    for (index = 0; index < STEPS * STEPS * STEPS * STEPS; index++)
        for (light = 0; light < 3; light++) {
            double left = 255;
            for (ink = 0, rest = index; ink < 4; ink++, rest /= STEPS)
                left *= 1 - absorbed[ink][light] * (rest % STEPS + 0.5) / STEPS;
            colors[index][light] = left + 0.5;
        }
    glTexImage4DSGIS(GL_TEXTURE_4D_SGIS, 0, GL_RGB8_EXT, STEPS, STEPS, STEPS, STEPS, 0, GL_RGB,
                     GL_UNSIGNED_BYTE, colors);
    glTexParameteri(GL_TEXTURE_4D_SGIS, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (ink = 0; ink < 4; ink++)
        glTexParameteri(GL_TEXTURE_4D_SGIS, wraps[ink], GL_CLAMP_TO_EDGE_SGIS);
}

/* Cyan and magenta ramps, in each of 4 x 4 squares of yellow and black. */
static void make_image(void) {
    int x, y;

    for (y = 0; y < SIDE; y++)
        for (x = 0; x < SIDE; x++) {
            image[y][x][0] = x % 64 * 4;
            image[y][x][1] = y % 64 * 4;
            image[y][x][2] = x / 64 * 85;
            image[y][x][3] = y / 64 * 60;
        }
}

static void display(void) {
    glRasterPos2i(-1, -1);
    glDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, image);
    finish_frame();
}

int main(int argc, char **argv) {
    open_window(argc, argv, SIDE, SIDE, display);
    expect_extension("GL_SGIS_texture4D");
    expect_extension("GL_SGIS_pixel_texture");
    load_lookup();
    make_image();
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glEnable(GL_TEXTURE_4D_SGIS);
    glEnable(GL_PIXEL_TEXTURE_SGIS);
    glutMainLoop();
    return 0;
}
