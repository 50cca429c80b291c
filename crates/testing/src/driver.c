// A stand-in for libGL.so.1 that passes calls on to Mesa, with the habits of other drivers that llvmpipe lacks.
// The environment variable DRIVER holds the words that switch them on:
//
//   hardware     has a GPU's name, and lacks the query functions that a Mac lacks
//   unshared     refuses to make a context that shares with another
//   doom         reports a reset to each thread that has compiled a shader with `doom` in it
//   lose-reads   reports a reset from the first read of pixels, which then gives none
//   crash-once   the first pane's context lacks glUniform3fv, so that calling it panics
//   crash        every pane's context lacks it
//   slow-links   adds a line to the file `links` for each link, and then waits for as long as the file `hold` is there
//   stuck        while the file `hold` is there, a thread that has compiled a shader with `stuck` in it makes the
//                file `stuck` at its next draw, and waits
//
// ROUND_TRIP_MS delays every wait for the GPU. Each swap, and the end of the process, adds a line to the
// file `calls`: the draws, the waits, and the most pixels of one draw since the line before.
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

typedef void (*Function)(void);
extern Function glXGetProcAddressARB(const char *);
#define MESA(name, result, ...) ((result(*)(__VA_ARGS__))glXGetProcAddressARB(name))

static atomic_long draws, waits, most_pixels, pane_contexts;
static atomic_int has_lost_reads;
static __thread int is_doomed, may_stick;
static __thread long scissor_pixels;
static __thread struct timespec fence_due;

static int has(const char *word) {
    const char *words = getenv("DRIVER"), *found = words ? strstr(words, word) : NULL;
    return found && strchr(" ", found[strlen(word)]);
}

static struct timespec after_round_trip(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    time.tv_nsec += getenv("ROUND_TRIP_MS") ? atof(getenv("ROUND_TRIP_MS")) * 1e6 : 0;
    return (struct timespec){time.tv_sec + time.tv_nsec / 1000000000, time.tv_nsec % 1000000000};
}

static void block_until(struct timespec time) {
    waits++;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

__attribute__((destructor)) static void log_calls(void) {
    FILE *file = fopen("calls", "a");
    fprintf(file, "%ld %ld %ld\n", atomic_exchange(&draws, 0), atomic_exchange(&waits, 0), atomic_exchange(&most_pixels, 0));
    fclose(file);
}

void glXSwapBuffers(void *display, unsigned long window) {
    MESA("glXSwapBuffers", void, void *, unsigned long)(display, window);
    log_calls();
}

static void scissor(int x, int y, int width, int height) {
    scissor_pixels = (long)width * height;
    MESA("glScissor", void, int, int, int, int)(x, y, width, height);
}

// A pass is one triangle. The window's own copies are strips.
static void draw(unsigned mode, int first, int count) {
    if (may_stick && !access("hold", F_OK)) {
        fclose(fopen("stuck", "w"));
        while (!access("hold", F_OK)) usleep(1000);
    }
    if (count == 3) draws++;
    if (count == 3 && scissor_pixels > most_pixels) most_pixels = scissor_pixels;
    MESA("glDrawArrays", void, unsigned, int, int)(mode, first, count);
}

static void *fence(unsigned condition, unsigned flags) {
    fence_due = after_round_trip();
    return MESA("glFenceSync", void *, unsigned, unsigned)(condition, flags);
}

// firebox only ever waits for the fence that the same thread has just made.
static unsigned wait_for_fence(void *which, unsigned flags, uint64_t timeout) {
    block_until(fence_due);
    return MESA("glClientWaitSync", unsigned, void *, unsigned, uint64_t)(which, flags, timeout);
}

static void finish(void) {
    MESA("glFinish", void, void)();
    block_until(after_round_trip());
}

static void read_pixels(int x, int y, int width, int height, unsigned format, unsigned type, void *pixels) {
    has_lost_reads = has("lose-reads");
    if (has_lost_reads) return;
    MESA("glReadPixels", void, int, int, int, int, unsigned, unsigned, void *)(x, y, width, height, format, type, pixels);
    block_until(after_round_trip());
}

static const char *string(unsigned name) {
    enum { RENDERER = 0x1F01 };
    return name == RENDERER && has("hardware") ? "Test GPU" : MESA("glGetString", const char *, unsigned)(name);
}

static unsigned reset_status(void) {
    enum { GUILTY = 0x8253 };
    return is_doomed || has_lost_reads ? GUILTY : 0;
}

static void source(unsigned shader, int count, const char **text, const int *length) {
    if (has("stuck") && memmem(text[0], length[0], "stuck", 5)) may_stick = 1;
    if (has("doom") && memmem(text[0], length[0], "doom", 4)) {
        is_doomed = 1;
        fputs("compiled the doomed shader\n", stderr);
    }
    MESA("glShaderSource", void, unsigned, int, const char **, const int *)(shader, count, text, length);
}

static void link_program(unsigned program) {
    if (has("slow-links")) {
        int is_held = !access("hold", F_OK);
        FILE *file = fopen("links", "a");
        fputs(is_held ? "held\n" : "linked\n", file);
        fclose(file);
        while (is_held && !access("hold", F_OK)) usleep(1000);
    }
    MESA("glLinkProgram", void, unsigned)(program);
}

static void *context(void *display, void *config, void *shared, int is_direct, const int *attributes) {
    if (shared && has("unshared")) return NULL;
    return MESA("glXCreateContextAttribsARB", void *, void *, void *, void *, int, const int *)(
        display, config, shared, is_direct, attributes);
}

static int is_missing(const char *name) {
    if (has("hardware") && (!strcmp(name, "glGetQueryBufferObjectiv") || !strcmp(name, "glGetQueryObjectuivEXT")))
        return 1;
    int is_pane = syscall(SYS_gettid) != getpid();
    if (is_pane && !strcmp(name, "glUniform3fv")) return has("crash") || (has("crash-once") && !pane_contexts++);
    return 0;
}

Function glXGetProcAddress(const char *name) {
    static const struct { const char *name; Function function; } replaced[] = {
        {"glScissor", (Function)scissor},
        {"glDrawArrays", (Function)draw},
        {"glFenceSync", (Function)fence},
        {"glClientWaitSync", (Function)wait_for_fence},
        {"glFinish", (Function)finish},
        {"glReadPixels", (Function)read_pixels},
        {"glGetString", (Function)string},
        {"glGetGraphicsResetStatusARB", (Function)reset_status},
        {"glShaderSource", (Function)source},
        {"glLinkProgram", (Function)link_program},
        {"glXCreateContextAttribsARB", (Function)context},
    };
    for (size_t index = 0; index < sizeof replaced / sizeof *replaced; index++)
        if (!strcmp(name, replaced[index].name)) return replaced[index].function;
    return is_missing(name) ? NULL : glXGetProcAddressARB(name);
}
