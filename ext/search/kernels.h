/* The vector kernels of the three routes. Each finds candidates; agrep.pxi decides on them. */
#ifndef ADRASTEIA_SEARCH_KERNELS_H
#define ADRASTEIA_SEARCH_KERNELS_H

#include <stdint.h>

#include "paths.h"

enum {
    MAX_PIECE = 6,
    MAX_FILTER_ERRORS = 15,
    MAX_LANES = 512,
    MAX_STEPS = 912,  /* of a stripe; less than a shard's padding */
    MAX_WINDOW = 192, /* residues of a peptide that a scan looks at */
    ALL_ONES = 0      /* the plane that matches everywhere; no query letter has this code */
};

/* A stretch of a peptide, and the errors allowed in it. */
typedef struct {
    const uint8_t *codes;
    int length, errors;
    int rest; /* residues of the peptide after it */
} Window;

/* One stripe of text for each bit of a vector, as a bit plane for each query letter. */
typedef struct {
    int steps;        /* a multiple of 16 */
    int stride;       /* vectors from one plane to the next */
    uint8_t *planes;  /* 32 planes; like `scratch` and `found`, aligned to 64 bytes */
    uint8_t *scratch; /* 5 * MAX_STEPS vectors */
    uint8_t *found;   /* a scan's result: the stripes in which the window ends ... */
    int *found_steps; /* ... and the step at which it does */
    const uint8_t *upcoming; /* the next tile's text if that is one stretch, else NULL */
} Tile;

/* A word of a peptide, with enough of the peptide around it to turn most chance finds away. */
typedef struct {
    uint8_t near[16]; /* 0xFF past the peptide's end */
    uint32_t hash, peptide;
    uint16_t length; /* of the peptide */
    uint16_t offset; /* of the word in the peptide */
    uint8_t lead;    /* of the word in `near` */
    uint8_t needed;  /* residues of `near` that any hit must match */
    uint8_t band;    /* how far gaps may move them */
    uint8_t exact;   /* matching `near` proves a hit */
} Seed;

typedef struct {
    uint64_t mask;           /* the bytes of text that make a word */
    int stride;              /* 1, 2 or 4: words are looked up at multiples of it */
    int fold;                /* read I and J as L */
    int bloom_shift;         /* hash >> bloom_shift is a word of `bloom` */
    int bucket_shift;        /* hash >> bucket_shift is a bucket */
    const uint32_t *bloom;   /* two bits for each seed */
    const uint32_t *buckets; /* bucket b holds seeds buckets[b] up to buckets[b + 1] */
    const Seed *seeds;
} SeedTable;

enum { SEED_CHUNK = 8192 };
#define SEED_FACTOR_LOW 0x9E3779B1u
#define SEED_FACTOR_HIGH 0x85EBCA6Bu

static inline uint32_t seed_hash(uint64_t word) {
    return (uint32_t)word * SEED_FACTOR_LOW + (uint32_t)(word >> 32) * SEED_FACTOR_HIGH;
}

static inline uint32_t bloom_bits(uint32_t hash, int shift) {
    return 1u << (hash >> (shift - 5) & 31) | 1u << (hash >> (shift - 10) & 31);
}

/* Told of each seed that may be part of a hit, and where its word starts. Nonzero stops. */
typedef int (*SeedVisitor)(void *context, const Seed *seed, int64_t position);

typedef struct {
    int vector_bytes;
    /* Lists the blocks of `bytes` slice bytes that pass. pieces[j * MAX_PIECE + n - 1] is the
       slice of the piece of n residues that ends at residue j. */
    int (*filter_blocks)(const uint8_t *const *pieces, int longest, const Window *window,
                         int bytes, uint32_t first_block, uint32_t *blocks);
    /* accepts[letter] has a bit for each code the letter matches, or is 0 if it is not wanted. */
    void (*make_planes)(Tile *tile, const uint8_t *text, const uint32_t *stripe_starts,
                        const uint32_t *accepts);
    /* Both fill tile->found for the steps from `first_step`, and return how many there are. */
    int (*scan_edits)(Tile *tile, const Window *window, int first_step);
    int (*scan_substitutions)(Tile *tile, const Window *window, int first_step);
    /* `start` is a multiple of 64, and `stop` at most SEED_CHUNK past it. */
    void (*probe_seeds)(const SeedTable *table, const uint8_t *text, int64_t start, int64_t stop,
                        SeedVisitor visit, void *context);
} Kernels;

#define DECLARE_KERNELS(path, vector_bytes)                                                      \
    int filter_blocks_##path(const uint8_t *const *, int, const Window *, int, uint32_t,         \
                             uint32_t *);                                                        \
    void make_planes_##path(Tile *, const uint8_t *, const uint32_t *, const uint32_t *);        \
    int scan_edits_##path(Tile *, const Window *, int);                                          \
    int scan_substitutions_##path(Tile *, const Window *, int);                                  \
    void probe_seeds_##path(const SeedTable *, const uint8_t *, int64_t, int64_t, SeedVisitor,   \
                            void *);                                                             \
    static inline Kernels kernels_##path(void) {                                                 \
        return (Kernels){vector_bytes,      filter_blocks_##path,      make_planes_##path,       \
                         scan_edits_##path, scan_substitutions_##path, probe_seeds_##path};      \
    }

DECLARE_KERNELS(baseline, 16)
#if defined(__x86_64__)
DECLARE_KERNELS(avx2, 32)
DECLARE_KERNELS(avx512, 64)
#endif

static inline Kernels kernels_for(int path) { return CHOOSE_PATH(path, kernels)(); }

#endif
