/* Vector types for kernels, which are written once and compiled once for each CPU path. */
#ifndef ADRASTEIA_SIMD_H
#define ADRASTEIA_SIMD_H

#include <stdint.h>
#include <string.h>
#if defined(__x86_64__)
#include <immintrin.h>
#endif

#if defined(__AVX512BW__)
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

/* KERNEL(f) is f_baseline, f_avx2 or f_avx512; CHOOSE_PATH in paths.h picks among them. */
#define PASTE_(name, path) name##_##path
#define PASTE(name, path) PASTE_(name, path)
#define KERNEL(name) PASTE(name, SIMD_PATH)

#define INLINE static inline __attribute__((always_inline))

typedef uint64_t vector __attribute__((vector_size(VECTOR_BYTES)));

INLINE vector load(const void *from) {
    vector value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(void *to, vector value) { memcpy(to, &value, sizeof value); }

INLINE int any_bit(vector value) {
#if VECTOR_BYTES == 64
    return _mm512_test_epi64_mask((__m512i)value, (__m512i)value) != 0;
#elif VECTOR_BYTES == 32
    return !_mm256_testz_si256((__m256i)value, (__m256i)value);
#else
    return (value[0] | value[1]) != 0;
#endif
}

#endif
