/* Scanning text sixteen bytes at a time, with the vectors that every CPU has. */
#ifndef ADRASTEIA_SCAN_H
#define ADRASTEIA_SCAN_H

#include <stdint.h>
#include <string.h>
#if defined(__SSE2__)
#include <emmintrin.h>
#endif

enum { LANES = 16 };
typedef uint8_t lanes __attribute__((vector_size(LANES)));

/* The first lane where a comparison came out true, or LANES. */
static inline int first_true(lanes flags) {
#if defined(__SSE2__)
    return __builtin_ctz(_mm_movemask_epi8((__m128i)flags) | 1 << LANES);
#else
    uint64_t half[2];
    memcpy(half, &flags, LANES);
    if (half[0]) return __builtin_ctzll(half[0]) / 8;
    return half[1] ? 8 + __builtin_ctzll(half[1]) / 8 : LANES;
#endif
}

static inline int is_letter(uint8_t byte) { return (uint8_t)((byte | 32) - 'a') < 26; }

/* Copy the leading letters of [from, end), ANDed with `mask`, and count them.
   Up to LANES further bytes of `to` are overwritten. */
static inline int64_t copy_letters(const uint8_t *from, const uint8_t *end, uint8_t *to,
                                   uint8_t mask) {
    int64_t done = 0, size = end - from;
    for (; done + LANES <= size; done += LANES) {
        lanes bytes;
        memcpy(&bytes, from + done, LANES);
        int letters = first_true((lanes)((lanes)((bytes | 32) - 'a') > 25));
        bytes &= mask;
        memcpy(to + done, &bytes, LANES);
        if (letters < LANES) return done + letters;
    }
    for (; done < size && is_letter(from[done]); done++) to[done] = from[done] & mask;
    return done;
}

/* The first byte of [from, end) that is `one` or `other`, or `end`. */
static inline const uint8_t *find_either(const uint8_t *from, const uint8_t *end, uint8_t one,
                                         uint8_t other) {
    for (; end - from >= LANES; from += LANES) {
        lanes bytes;
        memcpy(&bytes, from, LANES);
        int found = first_true((lanes)((bytes == one) | (bytes == other)));
        if (found < LANES) return from + found;
    }
    while (from < end && *from != one && *from != other) from++;
    return from;
}

#endif
