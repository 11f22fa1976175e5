/* Rings that flow outwards, though only the palette changes (EXT_paletted_texture). */
#include "irix_demo.h"

#define SIZE 256

static void display(void) {
    GLubyte palette[256][3];
    int i;

    for (i = 0; i < 256; i++) {
        GLubyte phase = 4 * i - 8 * frame_number;
        palette[i][0] = phase;
        palette[i][1] = phase / 2;
        palette[i][2] = 255 - phase;
    }
    glColorTableEXT(GL_TEXTURE_2D, GL_RGB8_EXT, 256, GL_RGB, GL_UNSIGNED_BYTE, palette);
    draw_quad(-1, -1, 1, 1, 1);
    finish_frame();
}

int main(int argc, char **argv) {
    static GLubyte distances[SIZE][SIZE];
    int x, y;

    open_window(argc, argv, SIZE, SIZE, display);
    expect_extension("GL_EXT_paletted_texture");
    for (y = 0; y < SIZE; y++)
        for (x = 0; x < SIZE; x++) distances[y][x] = hypot(x - SIZE / 2, y - SIZE / 2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, SIZE, SIZE, 0, GL_COLOR_INDEX,
                 GL_UNSIGNED_BYTE, distances);
    glutMainLoop();
    return 0;
}
