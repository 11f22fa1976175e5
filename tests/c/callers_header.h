/* The first function of the program that includes this. */
static void in_header(void) {
    glEnable(GL_HISTOGRAM); /* GL_HISTOGRAM */
    glFlush();
}
