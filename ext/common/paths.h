/* The CPU paths. Dispatchers include this and are built without vector flags. */
#ifndef ADRASTEIA_PATHS_H
#define ADRASTEIA_PATHS_H

enum { PATH_BASELINE, PATH_AVX2, PATH_AVX512 };

#if defined(__x86_64__)
/* CHOOSE_PATH(path, f) is f_baseline, f_avx2 or f_avx512. */
#define CHOOSE_PATH(path, name) \
    ((path) == PATH_AVX512 ? name##_avx512 : (path) == PATH_AVX2 ? name##_avx2 : name##_baseline)

static inline int widest_path(void) {
    __builtin_cpu_init();
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
          __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")))
        return PATH_BASELINE;
    if (!(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")))
        return PATH_AVX2;
    return PATH_AVX512;
}
#else
#define CHOOSE_PATH(path, name) ((void)(path), name##_baseline)
static inline int widest_path(void) { return PATH_BASELINE; }
#endif

#endif
