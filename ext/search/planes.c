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

/* One exchange of an 8 by 8 bit transposition inside each byte. */
INLINE void exchange(vector *low, vector *high, int distance, uint64_t upper_bits) {
    vector upper = ZEROS + upper_bits, moved_down = *low >> distance;
    *low = blend(*low, *high << distance, upper);
    *high = blend(moved_down, *high, upper);
}

/* Asks for half a step's worth of the next tile. Both passes do, to keep memory busy throughout. */
INLINE void fetch_upcoming(Tile *tile) {
    if (!tile->upcoming) return;
    for (int at = 0; at < 4 * VECTOR_BYTES; at += 64) __builtin_prefetch(tile->upcoming + at, 0, 2);
    tile->upcoming += 4 * VECTOR_BYTES;
}

/* Asks for a quarter of a row's stripes, so that four slabs ask for each of its lines once. */
INLINE void fetch_row(const uint8_t *text, const uint32_t *starts, int slab) {
    starts += slab & 3;
    for (int part = 0; part < VECTOR_BYTES / 16; part++)
        for (int i = 0; i < 8; i += 4)
            __builtin_prefetch(text + starts[128 * part + i] + 64 * (slab / 4) + 32, 0, 2);
}

/* Sixteen steps of a tile, with each bit of the residues' codes apart. */
enum { CODE_BITS = 5 };
typedef vector Slab[CODE_BITS][16];

/* Bit i of byte t of slab[bit][row] becomes that bit of residue t of stripe 8 * row + i; each
 * further 16 bytes are 128 stripes on. Bits are sorted first because only five in eight remain. */
INLINE void sort_bits(Tile *tile, const uint8_t *text, const uint32_t *starts) {
    Slab *slabs = (Slab *)tile->scratch;
    const int count = tile->steps / 16;
    for (int row = 0; row < 16; row++, starts += 8)
        for (int slab = 0; slab < count; slab++) {
            vector bit[8];
#pragma GCC unroll 8
            for (int i = 0; i < 8; i++) bit[i] = load_stripes(text + 16 * slab, starts + i);
            fetch_upcoming(tile);
            if (!tile->upcoming && row < 15) fetch_row(text, starts + 8, slab);
            for (int i = 0; i < 4; i++) exchange(&bit[i], &bit[i + 4], 4, 0xF0F0F0F0F0F0F0F0);
            for (int i = 0; i < 8; i += 4) {
                exchange(&bit[i], &bit[i + 2], 2, 0xCCCCCCCCCCCCCCCC);
                exchange(&bit[i + 1], &bit[i + 3], 2, 0xCCCCCCCCCCCCCCCC);
            }
            for (int i = 0; i < 6; i += 2) exchange(&bit[i], &bit[i + 1], 1, 0xAAAAAAAAAAAAAAAA);
            for (int i = 0; i < CODE_BITS; i++) slabs[slab][i][row] = bit[i];
        }
}

/* Transposes 16 by 16 bytes, so that rows of stripes become steps. */
INLINE void transpose_bytes(const vector *rows, vector *steps) {
    vector once[16], twice[16];
    zip_rows(rows, once);
    zip_rows(once, twice);
    zip_rows(twice, once);
    zip_rows(once, steps);
}

/* low[c][t] marks the stripes whose code at step t has the three low bits c; high, the rest. */
INLINE void decode(Tile *tile, Slab bits, vector low[8][16], vector high[4][16]) {
#define IS(code, n) ((code) & 1 ? bits[n][step] : ~bits[n][step])
    for (int step = 0; step < 16; step++) {
        fetch_upcoming(tile);
#pragma GCC unroll 8
        for (int code = 0; code < 8; code++)
            low[code][step] = IS(code, 0) & IS(code >> 1, 1) & IS(code >> 2, 2);
        for (int code = 0; code < 4; code++) high[code][step] = IS(code, 3) & IS(code >> 1, 4);
    }
}

void KERNEL(make_planes)(Tile *tile, const uint8_t *text, const uint32_t *stripe_starts,
                         const uint32_t *accepts) {
    Slab *slabs = (Slab *)tile->scratch;
    const int stride = tile->stride, count = tile->steps / 16;
    uint32_t wanted = 0;
    for (int letter = 1; letter < 32; letter++)
        if (accepts[letter]) wanted |= 1u << letter;
    sort_bits(tile, text, stripe_starts);
    for (int slab = 0; slab < count; slab++) {
        Slab bits;
        vector low[8][16], high[4][16], *planes = (vector *)tile->planes + 16 * slab;
        for (int bit = 0; bit < CODE_BITS; bit++) transpose_bytes(slabs[slab][bit], bits[bit]);
        decode(tile, bits, low, high);
        for (int step = 0; step < 16; step++) planes[ALL_ONES + step] = ONES;
        for (uint32_t letters = wanted; letters; letters &= letters - 1) {
            vector *plane = planes + __builtin_ctz(letters) * stride;
            uint32_t codes = accepts[__builtin_ctz(letters)];
#define MATCHES (low[__builtin_ctz(codes) & 7][step] & high[__builtin_ctz(codes) >> 3][step])
            for (int step = 0; step < 16; step++) plane[step] = MATCHES;
            while (codes &= codes - 1)
                for (int step = 0; step < 16; step++) plane[step] |= MATCHES;
        }
    }
}
