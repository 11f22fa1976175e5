/* A texture magnified 16 times: plain on the left, with SGIS_detail_texture on the right. */
#include "irix_demo.h"

#define SIZE 64

static void load_textures(void) {
    static GLubyte ground[SIZE][SIZE][3], bricks[SIZE][SIZE];
    static const GLfloat weights[] = {0, 0, -4, 0.5};
    int x, y;

    for (y = 0; y < SIZE; y++)
        for (x = 0; x < SIZE; x++) {
            int mortar = y % 16 < 2 || (x + y / 16 * 16) % 32 < 2;
            ground[y][x][0] = 150 + 40 * sin(x * 0.7) * cos(y * 0.5);
            ground[y][x][1] = 90;
            ground[y][x][2] = 70;
            bricks[y][x] = mortar ? 230 : 110;
        }
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8_EXT, SIZE, SIZE, 0, GL_RGB, GL_UNSIGNED_BYTE, ground);
    glTexImage2D(GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGB8_EXT, SIZE, SIZE, 0, GL_LUMINANCE,
                 GL_UNSIGNED_BYTE, bricks);
    glTexParameteri(GL_TEXTURE_2D, GL_DETAIL_TEXTURE_LEVEL_SGIS, -4);
    glDetailTexFuncSGIS(GL_TEXTURE_2D, 2, weights);
}

static void display(void) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    draw_quad(-1, -1, 0, 1, 0.25);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_DETAIL_SGIS);
    draw_quad(0, -1, 1, 1, 0.25);
    finish_frame();
}

int main(int argc, char **argv) {
    open_window(argc, argv, 512, 256, display);
    expect_extension("GL_SGIS_detail_texture");
    load_textures();
    glutMainLoop();
    return 0;
}
