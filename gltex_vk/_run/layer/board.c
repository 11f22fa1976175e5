/* The run's directory: the board with its settings and counters, and the sockets beside it. */
#include "layer.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <unistd.h>

_Static_assert(BOARD_FIRST_FUNCTION + 2 * FUNCTION_COUNT <= BOARD_FIRST_UNIMPLEMENTED,
               "the board has a pair of counters for each function");

const struct profile *profile;
static char *run_directory;
uint64_t *board_cells;

bool open_board(const char *directory) {
    if (board_cells) return true;
    char *path;
    if (asprintf(&path, "%s/" BOARD_FILE_NAME, directory) < 0) return false;
    int file = open(path, O_RDWR | O_CLOEXEC);
    free(path);
    if (file < 0) return false;
    /* If no callers are wanted the file is shorter, and the rest is never touched. */
    char *board = mmap(NULL, BOARD_BYTES_WITH_CALLERS, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (board == MAP_FAILED) return false;
    for (profile = profiles; profile->name && strcmp(profile->name, board); profile++) continue;
    if (!profile->name || !(run_directory = strdup(directory))) return false;
    board_cells = (uint64_t *)(void *)(board + BOARD_NAME_BYTES);
    return true;
}

/* Returns a socket, or -1. */
int connect_to(const char *name, int type) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t room = sizeof address.sun_path;
    int directory = -1;
    if ((size_t)snprintf(address.sun_path, room, "%s/%s", run_directory, name) >= room) {
        /* An address holds about 100 bytes, so a longer path goes by way of a descriptor. */
        directory = open(run_directory, O_PATH | O_CLOEXEC);
        snprintf(address.sun_path, room, "/proc/self/fd/%d/%s", directory, name);
    }
    int connected = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (connected >= 0 && connect(connected, (struct sockaddr *)&address, sizeof address)) {
        close(connected);
        connected = -1;
    }
    if (directory >= 0) close(directory);
    return connected;
}

static void write_to_stderr(const char *text, size_t length) {
    /* If nobody reads it any more, that must not raise SIGPIPE in the program. */
    sigset_t pipe_signal, before, pending;
    sigemptyset(&pipe_signal);
    sigaddset(&pipe_signal, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &pipe_signal, &before);
    sigpending(&pending);
    struct iovec parts[] = {{"gltex-vk: ", 10}, {(char *)text, length}, {"\n", 1}};
    if (writev(STDERR_FILENO, parts, 3) < 0 && errno == EPIPE && !sigismember(&pending, SIGPIPE))
        sigtimedwait(&pipe_signal, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* The launcher prints our messages, as the program's stderr may be a file or pipe of its own. */
void say(const char *text, size_t length) {
    int saved_errno = errno, launcher = connect_to(BOARD_MESSAGES_NAME, SOCK_DGRAM);
    if (launcher < 0 || send(launcher, text, length, MSG_NOSIGNAL) < 0)
        write_to_stderr(text, length);
    if (launcher >= 0) close(launcher);
    errno = saved_errno;
}
