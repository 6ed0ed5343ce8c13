// Lets an addon that was linked on a new Linux load on an old one. glibc has renumbered these few functions, and still
// has them under their first numbers. binding.gyp wraps each, so that calls from the static libstdc++ come here too.
#include <math.h>
#include <pthread.h>

#if defined(__GLIBC__) && defined(__x86_64__) && defined(__LP64__)
#define LSHAPED_FIRST_VERSION(name) __asm__(".symver __real_" #name "_first, " #name "@GLIBC_2.2.5")
#elif defined(__GLIBC__) && defined(__aarch64__)
#define LSHAPED_FIRST_VERSION(name) __asm__(".symver __real_" #name "_first, " #name "@GLIBC_2.17")
#endif

#ifdef LSHAPED_FIRST_VERSION
#define LSHAPED_REAL(name) __real_##name##_first
LSHAPED_FIRST_VERSION(exp2);
LSHAPED_FIRST_VERSION(pthread_create);
LSHAPED_FIRST_VERSION(pthread_join);
#else
#define LSHAPED_REAL(name) __real_##name
#endif

extern "C" {

double LSHAPED_REAL(exp2)(double);
int LSHAPED_REAL(pthread_create)(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*);
int LSHAPED_REAL(pthread_join)(pthread_t, void**);

double __wrap_exp2(double exponent) { return LSHAPED_REAL(exp2)(exponent); }

int __wrap_pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*start)(void*), void* argument) {
  return LSHAPED_REAL(pthread_create)(thread, attributes, start, argument);
}

int __wrap_pthread_join(pthread_t thread, void** result) { return LSHAPED_REAL(pthread_join)(thread, result); }

// An old glibc lacks this flag, and Node always has threads.
char __wrap___libc_single_threaded = 0;

}  // extern "C"
