/* The socket to the service. All the contexts of a process share it, one exchange at a time. */
#include "layer.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { SLICE_MS = 100, LOWEST_DESCRIPTOR = 200, REASON_BYTES = 600 };

bool service_is_lost;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static __thread bool is_exchanging;
static int service = -1;
static ino_t service_inode;

void give_up(const char *reason, size_t length) {
    if (__atomic_exchange_n(&service_is_lost, true, __ATOMIC_RELAXED)) return;
    count_cell(CELL_GIVEN_UP, 1);
    char line[REASON_BYTES + 64];
    int shown = (int)MIN(length, REASON_BYTES);
    snprintf(line, sizeof line, "%.*s; all calls now go to the system's GL", shown, reason);
    say(line, strlen(line));
}

static bool fail(const char *reason) {
    give_up(reason, strlen(reason));
    return false;
}

/* Some programs close every descriptor that they did not open, and then reuse its number. */
static bool socket_is_still_ours(void) {
    struct stat status;
    return !fstat(service, &status) && S_ISSOCK(status.st_mode) && status.st_ino == service_inode;
}

/* For the child of a fork, which must not speak on its parent's socket. */
void forget_connection(void) {
    if (service >= 0 && socket_is_still_ours()) close(service);
    service = -1;
    pthread_mutex_init(&lock, NULL);
}

static bool open_connection(void) {
    int connected = connect_to(BOARD_SOCKET_NAME, SOCK_SEQPACKET);
    if (connected < 0) return fail("the service cannot be reached");
    /* Out of the way of the low numbers, which programs expect to get and to redirect. */
    service = fcntl(connected, F_DUPFD_CLOEXEC, LOWEST_DESCRIPTOR);
    if (service < 0)
        service = connected;
    else
        close(connected);
    struct stat status = {0};
    fstat(service, &status);
    service_inode = status.st_ino;
    count_cell(CELL_CONNECTIONS, 1);
    return true;
}

static int64_t now_ms(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

/* Time is counted in short slices, so that little of it counts while the program is suspended. */
static bool wait_for_answer(uint64_t patience_ms) {
    uint64_t progress = board_cell(CELL_PROGRESS), waited_ms = 0;
    while (waited_ms < patience_ms) {
        int64_t start = now_ms();
        if (poll(&(struct pollfd){service, POLLIN, 0}, 1, SLICE_MS) > 0) return true;
        waited_ms += (uint64_t)MIN(now_ms() - start, SLICE_MS);
        if (board_cell(CELL_PROGRESS) != progress)
            progress = board_cell(CELL_PROGRESS), waited_ms = 0;
    }
    return fail("the service does not answer");
}

static bool receive(struct answer *answer, struct descriptors *descriptors) {
    char reason[REASON_BYTES];
    union {
        struct cmsghdr alignment;
        char bytes[CMSG_SPACE(sizeof descriptors->numbers)];
    } control;
    struct iovec parts[] = {{answer, sizeof *answer}, {reason, sizeof reason}};
    struct msghdr message = {.msg_iov = parts,
                             .msg_iovlen = 2,
                             .msg_control = &control,
                             .msg_controllen = sizeof control};
    ssize_t received = recvmsg(service, &message, MSG_CMSG_CLOEXEC);
    if (received < (ssize_t)sizeof *answer) return fail("the service has ended");
    if (answer->failed) {
        give_up(reason, (size_t)received - sizeof *answer);
        return false;
    }
    struct cmsghdr *rights = CMSG_FIRSTHDR(&message);
    descriptors->count = rights ? (int)((rights->cmsg_len - CMSG_LEN(0)) / sizeof(int)) : 0;
    if (rights)
        memcpy(descriptors->numbers, CMSG_DATA(rights), (size_t)descriptors->count * sizeof(int));
    if (!(message.msg_flags & MSG_CTRUNC)) return true;
    while (descriptors->count) close(descriptors->numbers[--descriptors->count]);
    return fail("the program has too many open files");
}

static bool converse(struct order order, struct answer *answer, struct descriptors *descriptors) {
    if (service_is_lost || (service < 0 && !open_connection())) return false;
    if (!socket_is_still_ours()) return fail("the program has closed our socket");
    if (send(service, &order, sizeof order, MSG_NOSIGNAL) < 0)
        return fail(errno == EAGAIN ? "the service does not answer" : "the service has ended");
    if (!answer) return true;
    /* A large image through a large filter rightly takes long: one more second for each MiB. */
    uint64_t extra_ms = order.command == COMMAND_RUN ? (uint64_t)order.amount >> 10 : 0;
    return wait_for_answer(board_cell(CELL_PATIENCE_MS) + extra_ms) && receive(answer, descriptors);
}

/* With no `answer`, none is awaited. On failure the user has been told, once. */
bool exchange(struct order order, struct answer *answer, struct descriptors *descriptors) {
    if (is_exchanging) {
        /* A signal handler is making GL calls, perhaps by exit(). This thread has the lock. */
        return fail("a signal handler made a GL call in the middle of another");
    }
    int saved_errno = errno, cancel_state;
    is_exchanging = true;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    pthread_mutex_lock(&lock);
    bool answered = converse(order, answer, descriptors);
    pthread_mutex_unlock(&lock);
    pthread_setcancelstate(cancel_state, NULL);
    is_exchanging = false;
    errno = saved_errno;
    return answered;
}
