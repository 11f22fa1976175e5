/* Starting Python on the first call that needs it, and calling it without side effects. */
#include "shim.h"

#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

THREAD_LOCAL int inside_python;
int python_failed;
/* Python's bootstrap sets this. */
EXPORT int (*gltex_vk_handler)(int index, union slot *arguments, union slot *result);

static char *library_path, *executable, *bootstrap;

/* Copied now, as the program may clear its environment. */
__attribute__((constructor)) static void read_settings(void) {
    const char *names[] = {"GLTEX_VK_RUN_LIBPYTHON", "GLTEX_VK_RUN_PYTHON", "GLTEX_VK_RUN_BOOTSTRAP"};
    char **values[] = {&library_path, &executable, &bootstrap};
    for (int i = 0; i < 3; i++)
        if (getenv(names[i])) *values[i] = strdup(getenv(names[i]));
}

static void fail(const char *reason) {
    fprintf(stderr, "gltex-vk: %s; all calls now go to the system's GL\n", reason);
    python_failed = 1;
}

/* The driver's threads do not exist in a forked child. */
static void after_fork(void) { python_failed = 1; }

#define PYTHON(result, name, ...) ((result (*)(__VA_ARGS__))system_dlsym(RTLD_DEFAULT, #name))

static void initialise_python(void) {
    static const char *const flags[] = {"Py_IgnoreEnvironmentFlag", "Py_NoUserSiteDirectory"};
    for (int i = 0; i < 2; i++) {
        int *flag = system_dlsym(RTLD_DEFAULT, flags[i]);
        if (flag) *flag = 1;
    }
    char *locale = strdup(setlocale(LC_CTYPE, NULL));
    setlocale(LC_CTYPE, "");
    /* The executable's place tells Python where its library and its venv are. */
    wchar_t *name = PYTHON(wchar_t *, Py_DecodeLocale, const char *, size_t *)(executable, NULL);
    PYTHON(void, Py_SetProgramName, const wchar_t *)(name);
    PYTHON(void, Py_InitializeEx, int)(0);
    PYTHON(void *, PyEval_SaveThread, void)();
    setlocale(LC_CTYPE, locale);
    free(locale);
}

static void run_bootstrap(void) {
    if (!library_path || !executable || !bootstrap) return fail("the environment of `gltex-vk run` is incomplete");
    /* A program that is itself Python keeps its own interpreter. */
    if (!PYTHON(int, Py_IsInitialized, void) && !dlopen(library_path, RTLD_NOW | RTLD_GLOBAL))
        return fail(dlerror());
    if (!PYTHON(int, Py_IsInitialized, void)()) initialise_python();
    int state = PYTHON(int, PyGILState_Ensure, void)();
    PYTHON(int, PyRun_SimpleString, const char *)(bootstrap);
    PYTHON(void, PyGILState_Release, int)(state);
    /* The bootstrap has said why. */
    if (!gltex_vk_handler) python_failed = 1;
    pthread_atfork(NULL, NULL, after_fork);
}

static void start_python(void) {
    /* Importing `signal` takes over SIGINT. */
    struct sigaction interrupt;
    sigaction(SIGINT, NULL, &interrupt);
    run_bootstrap();
    sigaction(SIGINT, &interrupt, NULL);
}

int call_python(int index, union slot *arguments, union slot *result) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    int saved_errno = errno;
    /* The program's signals wait until the call ends, and threads started meanwhile never get them. */
    sigset_t blocked, mask;
    sigfillset(&blocked);
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &mask);
    /* Nor may its floating-point traps and rounding mode reach numpy. */
    fenv_t environment;
    fegetenv(&environment);
    fesetenv(FE_DFL_ENV);

    inside_python = 1;
    pthread_once(&once, start_python);
    int answer = python_failed ? 0 : gltex_vk_handler(index, arguments, result);
    inside_python = 0;

    fesetenv(&environment);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    errno = saved_errno;
    if (answer < 0) python_failed = 1;
    return answer < 0 ? -answer - 1 : answer;
}
