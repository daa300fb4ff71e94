/* pack_lanes moves the 32-bit lanes named by a mask to the front of a wide vector. */
#ifndef ADRASTEIA_PACKING_H
#define ADRASTEIA_PACKING_H

#include "simd.h"

#if VECTOR_BYTES == 64
INLINE vector pack_lanes(vector values, unsigned mask) {
    return (vector)_mm512_mask_compress_epi32((__m512i)values, (__mmask16)mask, (__m512i)values);
}
#elif VECTOR_BYTES == 32
/* For each mask, a byte for each of its lanes. A table, since PEXT is slow on AMD before Zen 3. */
#define LANE(m, i) ((uint64_t)((m) >> (i) & 1) * (i) << 8 * __builtin_popcount((m) % (1 << (i))))
#define LANES_1(m) \
    (LANE(m, 1) | LANE(m, 2) | LANE(m, 3) | LANE(m, 4) | LANE(m, 5) | LANE(m, 6) | LANE(m, 7))
#define LANES_4(m) LANES_1(m), LANES_1(m + 1), LANES_1(m + 2), LANES_1(m + 3)
#define LANES_16(m) LANES_4(m), LANES_4(m + 4), LANES_4(m + 8), LANES_4(m + 12)
#define LANES_64(m) LANES_16(m), LANES_16(m + 16), LANES_16(m + 32), LANES_16(m + 48)
static const uint64_t LANES_OF[256] = {LANES_64(0), LANES_64(64), LANES_64(128), LANES_64(192)};

INLINE vector pack_lanes(vector values, unsigned mask) {
    __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)(LANES_OF + mask)));
    return (vector)_mm256_permutevar8x32_epi32((__m256i)values, order);
}
#endif

#endif
