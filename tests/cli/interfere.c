// Preloaded into meshplan by the tests of replacing a folder, to do on Linux what Windows or a power cut would.
// LOCKED names a file that can be neither moved nor removed. KILL_AT is the rename at which the process dies.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static int is_locked(const char *path) {
    const char *locked = getenv("LOCKED");
    if (!locked || strcmp(path, locked) != 0) return 0;
    errno = EACCES;
    return 1;
}

int rename(const char *from, const char *to) {
    static int count;
    const char *kill_at = getenv("KILL_AT");
    if (kill_at && count++ == atoi(kill_at)) raise(SIGKILL);
    int (*real)(const char *, const char *) = dlsym(RTLD_NEXT, "rename");
    return is_locked(from) || is_locked(to) ? -1 : real(from, to);
}

int unlink(const char *path) {
    int (*real)(const char *) = dlsym(RTLD_NEXT, "unlink");
    return is_locked(path) ? -1 : real(path);
}
