/* Operations on 8-bit and 32-bit lanes that the compiler's vector extensions lack. */
#ifndef ADRASTEIA_LANES_H
#define ADRASTEIA_LANES_H

#include "packing.h"
#include "simd.h"

typedef int8_t bytes __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t ints __attribute__((vector_size(VECTOR_BYTES)));
enum { INTS = VECTOR_BYTES / 4 };

#if VECTOR_BYTES == 64
typedef __m512i native;
#define X86(operation) _mm512_##operation
#elif VECTOR_BYTES == 32
typedef __m256i native;
#define X86(operation) _mm256_##operation
#elif defined(__SSE2__)
typedef __m128i native;
#define X86(operation) _mm_##operation
#endif

#define CHOOSE(condition, yes, no) (((condition) & (yes)) | (~(condition) & (no)))

INLINE bytes all_bytes(int value) { return (bytes){0} + (int8_t)value; }
INLINE ints all_ints(int value) { return (ints){0} + value; }

/* Addition that stops at -128 and 127. */
INLINE bytes add_bytes(bytes a, bytes b) {
#ifdef X86
    return (bytes)X86(adds_epi8)((native)a, (native)b);
#else
    typedef uint8_t wrapping __attribute__((vector_size(VECTOR_BYTES)));
    bytes sum = (bytes)((wrapping)a + (wrapping)b);
    return CHOOSE(((sum ^ a) & (sum ^ b)) < 0, (a >> 7) ^ 127, sum);
#endif
}

#if VECTOR_BYTES > 16
INLINE bytes max_bytes(bytes a, bytes b) { return (bytes)X86(max_epi8)((native)a, (native)b); }
INLINE bytes min_bytes(bytes a, bytes b) { return (bytes)X86(min_epi8)((native)a, (native)b); }
INLINE ints max_ints(ints a, ints b) { return (ints)X86(max_epi32)((native)a, (native)b); }
#else
INLINE bytes max_bytes(bytes a, bytes b) { return CHOOSE(a > b, a, b); }
INLINE bytes min_bytes(bytes a, bytes b) { return CHOOSE(a > b, b, a); }
INLINE ints max_ints(ints a, ints b) { return CHOOSE(a > b, a, b); }
#endif

/* A bit for each lane in which a > b. */
INLINE uint64_t greater_bytes(bytes a, bytes b) {
#if VECTOR_BYTES == 64
    return _mm512_cmpgt_epi8_mask((native)a, (native)b);
#elif defined(X86)
    return (uint32_t)X86(movemask_epi8)((native)(a > b));
#else
    uint64_t mask = 0;
    for (int lane = 0; lane < VECTOR_BYTES; lane++) mask |= (uint64_t)(a[lane] > b[lane]) << lane;
    return mask;
#endif
}

INLINE unsigned greater_ints(ints a, ints b) {
#if VECTOR_BYTES == 64
    return _mm512_cmpgt_epi32_mask((native)a, (native)b);
#elif defined(X86)
    return (unsigned)X86(movemask_ps)((float __attribute__((vector_size(VECTOR_BYTES))))(a > b));
#else
    unsigned mask = 0;
    for (int lane = 0; lane < INTS; lane++) mask |= (unsigned)(a[lane] > b[lane]) << lane;
    return mask;
#endif
}

/* SHIFT_UP(v, below, n) moves v up by n bytes and fills in with the top of `below`.
   n is a constant power of two, at most half the vector. */
#if VECTOR_BYTES == 64
#define UP_16(v, below) _mm512_alignr_epi64((native)(v), (native)(below), 6)
#define SHIFT_UP(v, below, n)                                                    \
    ((n) % 4 ? _mm512_alignr_epi8((native)(v), UP_16(v, below), (16 - (n)) & 15) \
             : _mm512_alignr_epi32((native)(v), (native)(below), (16 - (n) / 4) & 15))
#elif VECTOR_BYTES == 32
#define SHIFT_UP(v, below, n)                                                                  \
    _mm256_alignr_epi8((native)(v), _mm256_permute2x128_si256((native)(v), (native)(below), 3), \
                       16 - (n))
#elif defined(X86)
#define SHIFT_UP(v, below, n) \
    (_mm_slli_si128((native)(v), n) | _mm_srli_si128((native)(below), 16 - (n)))
#else
#define SHIFT_UP(v, below, n) shift_up((vector)(v), (vector)(below), n)
INLINE vector shift_up(vector value, vector below, int count) {
    vector both[2] = {below, value};
    return load((char *)both + VECTOR_BYTES - count);
}
#endif

INLINE ints widen(const int8_t *from) {
#if VECTOR_BYTES == 64
    return (ints)_mm512_cvtepi8_epi32(_mm_loadu_si128((const __m128i *)from));
#elif VECTOR_BYTES == 32
    return (ints)_mm256_cvtepi8_epi32(_mm_loadl_epi64((const __m128i *)from));
#else
    return (ints){from[0], from[1], from[2], from[3]};
#endif
}

/* The four bytes at base + offset, for each lane. The mask is hidden from the compiler, which
   would otherwise not clear the destination, and so make each gather wait for the one before. */
INLINE ints gather(const void *base, ints offsets) {
#if VECTOR_BYTES == 64
    __mmask16 all = 0xffff;
    __asm__("" : "+k"(all));
    return (ints)_mm512_mask_i32gather_epi32((native){0}, all, (native)offsets, base, 1);
#elif VECTOR_BYTES == 32
    native all = (native)all_ints(-1);
    __asm__("" : "+x"(all));
    return (ints)_mm256_mask_i32gather_epi32((native){0}, base, (native)offsets, all, 1);
#else
    int32_t found[INTS];
    for (int lane = 0; lane < INTS; lane++)
        memcpy(found + lane, (const char *)base + offsets[lane], 4);
    return (ints){found[0], found[1], found[2], found[3]};
#endif
}

/* Store the lanes named by `mask` side by side. A whole vector may be written. */
INLINE void store_chosen(int32_t *to, ints values, unsigned mask) {
#if VECTOR_BYTES > 16
    store(to, pack_lanes((vector)values, mask));
#else
    for (int lane = 0; lane < INTS; lane++) {
        *to = values[lane];
        to += mask >> lane & 1;
    }
#endif
}

/* table[code] for each lane; codes are below 32. */
INLINE bytes look_up(const int8_t *table, bytes codes) {
#if VECTOR_BYTES > 16
#if VECTOR_BYTES == 64
#define REPEAT _mm512_broadcast_i32x4
#else
#define REPEAT _mm256_broadcastsi128_si256
#endif
    const __m128i *halves = (const __m128i *)table;
    bytes low = (bytes)X86(shuffle_epi8)(REPEAT(_mm_loadu_si128(halves)), (native)codes);
    bytes high = (bytes)X86(shuffle_epi8)(REPEAT(_mm_loadu_si128(halves + 1)), (native)codes);
    return CHOOSE(codes > 15, high, low);
#else
    int8_t found[VECTOR_BYTES];
    for (int lane = 0; lane < VECTOR_BYTES; lane++) found[lane] = table[codes[lane]];
    return (bytes)load(found);
#endif
}

#endif
