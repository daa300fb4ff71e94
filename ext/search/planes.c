/* Turns stripes of text into bit planes: bit s of plane[letter][t] says that the letter matches
 * residue t of stripe s. Moving one residue on is then just the next vector.
 *
 *   stripe 0  M K T A      plane A  step 0: 0 1    plane K  step 0: 0 0
 *   stripe 1  A K Q A               step 3: 1 1             step 1: 1 1
 */
#include "kernels.h"
#include "logic.h"

/* Sixteen residues from each of the stripes at starts[0], starts[128], ... */
INLINE vector load_stripes(const uint8_t *text, const uint32_t *starts) {
#if VECTOR_BYTES > 16
#define PART(i) _mm_loadu_si128((const __m128i *)(text + starts[128 * (i)]))
#endif
#if VECTOR_BYTES == 64
    __m512i half = _mm512_inserti32x4(_mm512_castsi128_si512(PART(0)), PART(1), 1);
    return (vector)_mm512_inserti32x4(_mm512_inserti32x4(half, PART(2), 2), PART(3), 3);
#elif VECTOR_BYTES == 32
    return (vector)_mm256_inserti128_si256(_mm256_castsi128_si256(PART(0)), PART(1), 1);
#else
    return load(text + starts[0]);
#endif
}

/* Interleaves the bytes of a and b within each 16 of them. */
INLINE void zip(vector a, vector b, vector *low, vector *high) {
#if VECTOR_BYTES == 64
    *low = (vector)_mm512_unpacklo_epi8((__m512i)a, (__m512i)b);
    *high = (vector)_mm512_unpackhi_epi8((__m512i)a, (__m512i)b);
#elif VECTOR_BYTES == 32
    *low = (vector)_mm256_unpacklo_epi8((__m256i)a, (__m256i)b);
    *high = (vector)_mm256_unpackhi_epi8((__m256i)a, (__m256i)b);
#else
    typedef uint8_t bytes __attribute__((vector_size(16)));
#if defined(__clang__)
#define SHUFFLE(...) (vector) __builtin_shufflevector((bytes)a, (bytes)b, __VA_ARGS__)
#else
#define SHUFFLE(...) (vector) __builtin_shuffle((bytes)a, (bytes)b, (bytes){__VA_ARGS__})
#endif
    *low = SHUFFLE(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    *high = SHUFFLE(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
#endif
}

INLINE void zip_rows(const vector *from, vector *to) {
#pragma GCC unroll 8
    for (int row = 0; row < 8; row++) zip(from[row], from[row + 8], &to[2 * row], &to[2 * row + 1]);
}

/* Byte v of scratch[group][t] becomes residue t of stripe 8 * v + group. */
INLINE void transpose_bytes(Tile *tile, const uint8_t *text, const uint32_t *starts) {
    for (int group = 0; group < 8; group++) {
        vector *out = (vector *)tile->scratch + group * tile->stride;
        for (int step = 0; step < tile->steps; step += 16) {
            vector rows[16], mixed[16];
#pragma GCC unroll 16
            for (int row = 0; row < 16; row++)
                rows[row] = load_stripes(text + step, starts + 8 * row + group);
            if (group < 7) /* a quarter of the next group's stripes, so each line once */
                for (int v = step >> 4 & 3; v < VECTOR_BYTES; v += 4)
                    __builtin_prefetch(text + starts[8 * v + group + 1] + (step & ~63) + 32, 0, 2);
            zip_rows(rows, mixed);
            zip_rows(mixed, rows);
            zip_rows(rows, mixed);
            zip_rows(mixed, out + step);
        }
    }
}

/* One exchange of an 8 by 8 bit transposition inside each byte. */
INLINE void exchange(vector *low, vector *high, int distance, uint64_t upper_bits) {
    vector upper = ZEROS + upper_bits, moved_down = *low >> distance;
    *low = blend(*low, *high << distance, upper);
    *high = blend(moved_down, *high, upper);
}

void KERNEL(make_planes)(Tile *tile, const uint8_t *text, const uint32_t *stripe_starts,
                         const uint32_t *accepts) {
    struct {
        int plane, low, high, adds;
    } terms[32 * 32];
    int term_count = 0;
    for (int letter = 1; letter < 32; letter++)
        for (uint32_t codes = accepts[letter]; codes; codes &= codes - 1, term_count++) {
            terms[term_count].plane = letter * tile->stride;
            terms[term_count].low = __builtin_ctz(codes) & 7;
            terms[term_count].high = __builtin_ctz(codes) >> 3;
            terms[term_count].adds = codes != accepts[letter];
        }
    transpose_bytes(tile, text, stripe_starts);
    const int stride = tile->stride, steps = tile->steps;
    for (int step = 0; step < steps; step++) {
        vector bit[8], low[8], high[4], *planes = (vector *)tile->planes + step;
        for (int i = 0; i < 8; i++) bit[i] = ((vector *)tile->scratch)[i * stride + step];
        for (int i = 0; i < 4; i++) exchange(&bit[i], &bit[i + 4], 4, 0xF0F0F0F0F0F0F0F0);
        for (int i = 0; i < 8; i += 4) {
            exchange(&bit[i], &bit[i + 2], 2, 0xCCCCCCCCCCCCCCCC);
            exchange(&bit[i + 1], &bit[i + 3], 2, 0xCCCCCCCCCCCCCCCC);
        }
        for (int i = 0; i < 6; i += 2) exchange(&bit[i], &bit[i + 1], 1, 0xAAAAAAAAAAAAAAAA);
#define IS(code, n) ((code) & 1 ? bit[n] : ~bit[n])
#pragma GCC unroll 8
        for (int code = 0; code < 8; code++)
            low[code] = IS(code, 0) & IS(code >> 1, 1) & IS(code >> 2, 2);
        for (int code = 0; code < 4; code++) high[code] = IS(code, 3) & IS(code >> 1, 4);
        planes[ALL_ONES] = ONES;
        for (int i = 0; i < term_count; i++) {
            vector matches = low[terms[i].low] & high[terms[i].high];
            planes[terms[i].plane] = terms[i].adds ? planes[terms[i].plane] | matches : matches;
        }
    }
}
