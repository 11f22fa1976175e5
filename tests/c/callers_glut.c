/* GLUT makes the draw that needs a legacy filter. */
#include <GL/glut.h>

#include "callers_header.h"

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutCreateWindow("");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, "rgb");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_FILTER4_SGIS);
    glEnable(GL_TEXTURE_2D);
    glutSolidCube(1); /* filter4 */
    in_header();
    return 0;
}
