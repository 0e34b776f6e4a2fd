/* Another system's mathematics: a quarter of the results differ in their last digit. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

static double nudged(double result) {
    uint64_t bits;
    memcpy(&bits, &result, sizeof bits);
    int is_inexact = (bits & 0xffff) != 0;
    bits ^= is_inexact && (bits * 0x9E3779B97F4A7C15u) >> 62 == 0;
    memcpy(&result, &bits, sizeof bits);
    return result;
}

#define NUDGE(name, parameters, arguments)                \
    double name parameters {                              \
        static double (*real) parameters;                 \
        if (!real) real = dlsym(RTLD_NEXT, #name);        \
        return nudged(real arguments);                    \
    }

NUDGE(exp, (double x), (x))
NUDGE(log, (double x), (x))
NUDGE(log10, (double x), (x))
NUDGE(pow, (double x, double y), (x, y))
NUDGE(hypot, (double x, double y), (x, y))
NUDGE(atan2, (double x, double y), (x, y))
