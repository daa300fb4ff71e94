/* One pass of the text against a table of the peptides' words.
 *
 * Each 32-bit lane hashes the word at its own position and tests it in a Bloom filter. The few
 * that pass are looked up in stages, so that their cache misses overlap, and the 16 residues
 * stored with a seed are compared before anyone reads the peptide itself.
 */
#include "kernels.h"
#include "packing.h"
#include "simd.h"

enum { LANES = VECTOR_BYTES / 4, CODE_I = 9, CODE_L = 12 };
typedef uint32_t lanes __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t bytes __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t sixteen __attribute__((vector_size(16)));

/* J follows I. */
#define FOLD(type, codes) ((codes) ^ (((codes) ^ CODE_L) & (type)((type)((codes) - CODE_I) < 2)))

INLINE lanes load_words(const uint8_t *text, const int fold) {
    bytes codes = (bytes)load(text);
    return (lanes)(fold ? FOLD(bytes, codes) : codes);
}

INLINE lanes gather(const uint32_t *table, lanes places) {
#if VECTOR_BYTES == 64
    return (lanes)_mm512_i32gather_epi32((__m512i)places, table, 4);
#elif VECTOR_BYTES == 32
    return (lanes)_mm256_i32gather_epi32((const int *)table, (__m256i)places, 4);
#else
    return (lanes){table[places[0]], table[places[1]], table[places[2]], table[places[3]]};
#endif
}

/* Appends the hashes and positions of the lanes whose two bits are set in their Bloom word. */
INLINE int keep(lanes hash, lanes word, int shift, lanes position, uint32_t *hashes,
                uint32_t *positions, int count) {
#if VECTOR_BYTES > 16
    lanes passed = word >> (hash >> (shift - 5) & 31) & word >> (hash >> (shift - 10) & 31);
#if VECTOR_BYTES == 64
    unsigned kept = _mm512_test_epi32_mask((__m512i)passed, _mm512_set1_epi32(1));
#else
    unsigned kept = _mm256_movemask_ps((__m256)(passed << 31));
#endif
    store(hashes + count, pack_lanes((vector)hash, kept));
    store(positions + count, pack_lanes((vector)position, kept));
    return count + __builtin_popcount(kept);
#else
    for (int lane = 0; lane < LANES; lane++) {
        hashes[count] = hash[lane];
        positions[count] = position[lane];
        count += !(bloom_bits(hash[lane], shift) & ~word[lane]);
    }
    return count;
#endif
}

/* Whether enough of the seed's neighbourhood matches the text on some diagonal within its band. */
INLINE int is_plausible(const Seed *seed, const uint8_t *text, const int fold) {
    sixteen near, codes, matched = {0};
    memcpy(&near, seed->near, 16);
    for (int shift = -seed->band; shift <= seed->band; shift++) {
        memcpy(&codes, text - seed->lead + shift, 16);
        matched |= (sixteen)(near == (fold ? FOLD(sixteen, codes) : codes));
    }
#if VECTOR_BYTES > 16
    return __builtin_popcount(_mm_movemask_epi8((__m128i)matched)) >= seed->needed;
#else
    vector ones = (vector)(matched & 1);
    return (ones[0] + ones[1]) * 0x0101010101010101 >> 56 >= seed->needed;
#endif
}

/* Positions of the text, each paired with a seed of its bucket. */
enum { PAIRS = 1024, AHEAD = 16 };
typedef struct {
    uint32_t seed[PAIRS + AHEAD], candidate[PAIRS + AHEAD];
} Pairs;

/* Visits the pairs that may be hits. Returns nonzero if the visitor did. */
INLINE int sift(Pairs *pairs, int count, const Seed *seeds, const uint32_t *hashes,
                const uint32_t *positions, const uint8_t *text, SeedVisitor visit, void *context,
                const int fold) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
        if (i + AHEAD < count) __builtin_prefetch(seeds + pairs->seed[i + AHEAD]);
        const uint32_t seed = pairs->seed[i], candidate = pairs->candidate[i];
        pairs->seed[kept] = seed;
        pairs->candidate[kept] = candidate;
        kept += (seeds[seed].hash == hashes[candidate]) &
                is_plausible(seeds + seed, text + positions[candidate], fold);
    }
    for (int i = 0; i < kept; i++)
        if (visit(context, seeds + pairs->seed[i], positions[pairs->candidate[i]])) return 1;
    return 0;
}

INLINE void probe(const SeedTable *table, const uint8_t *text, int64_t start, int64_t stop,
                  SeedVisitor visit, void *context, const int fold) {
    uint32_t hashes[SEED_CHUNK + 128], positions[SEED_CHUNK + 128];
    const uint32_t low_mask = table->mask, high_mask = table->mask >> 32, *bloom = table->bloom;
    const int bloom_shift = table->bloom_shift, bucket_shift = table->bucket_shift;
    const int stride = table->stride;
    const uint32_t *buckets = table->buckets;
    const Seed *seeds = table->seeds;
    lanes spacing;
    int count = 0;
    for (int lane = 0; lane < LANES; lane++) spacing[lane] = 4 * lane;

    for (int64_t line = start; line < stop; line += VECTOR_BYTES) {
        __builtin_prefetch(text + line + SEED_CHUNK, 0, 2);
        for (int64_t at = line; at < line + 4; at += stride) {
            lanes hash = (load_words(text + at, fold) & low_mask) * SEED_FACTOR_LOW +
                         (load_words(text + at + 4, fold) & high_mask) * SEED_FACTOR_HIGH;
            count = keep(hash, gather(bloom, hash >> bloom_shift), bloom_shift,
                         spacing + (uint32_t)at, hashes, positions, count);
        }
    }
    /* Most buckets hold at most four seeds; pairing that many at once leaves no branch to miss. */
    typedef uint32_t four __attribute__((vector_size(16)));
    Pairs pairs;
    int paired = 0;
    for (int i = 0; i < count; i++) {
        if (i + 32 < count) __builtin_prefetch(buckets + (hashes[i + 32] >> bucket_shift));
        uint32_t first = buckets[hashes[i] >> bucket_shift];
        const uint32_t last = buckets[(hashes[i] >> bucket_shift) + 1];
        do {
            four some = first + (four){0, 1, 2, 3}, same = (four){0} + (uint32_t)i;
            memcpy(pairs.seed + paired, &some, 16);
            memcpy(pairs.candidate + paired, &same, 16);
            paired += last - first < 4 ? last - first : 4;
            if (paired >= PAIRS) {
                if (sift(&pairs, paired, seeds, hashes, positions, text, visit, context, fold))
                    return;
                paired = 0;
            }
        } while ((first += 4) < last);
    }
    sift(&pairs, paired, seeds, hashes, positions, text, visit, context, fold);
}

void KERNEL(probe_seeds)(const SeedTable *table, const uint8_t *text, int64_t start, int64_t stop,
                         SeedVisitor visit, void *context) {
    if (table->fold)
        probe(table, text, start, stop, visit, context, 1);
    else
        probe(table, text, start, stop, visit, context, 0);
}
