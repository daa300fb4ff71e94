/* Which bits of a code word a piece sets. This is part of the index format. */
#ifndef ADRASTEIA_CODEWORD_H
#define ADRASTEIA_CODEWORD_H

#include <stdint.h>

typedef struct {
    int width, bits_per_piece, block, overlap;
    int sizes; /* bit n is set if pieces of n residues are signed */
} Scheme;

/* In a wide code word each dimer has a bit of its own: 20 standard residues and "other". */
enum { DIMER_BITS = 21 * 21, OWN_DIMERS_FROM_WIDTH = 1024 };

static const uint8_t DIMER_CLASS[32] = {20, 0,  20, 1,  2,  3,  4,  5,  6,  7,  20,
                                        8,  9,  10, 11, 20, 12, 13, 14, 15, 16, 20,
                                        17, 18, 20, 19, 20, 20, 20, 20, 20, 20};

static inline int has_own_dimers(const Scheme *scheme) {
    return (scheme->sizes & 4) && scheme->width >= OWN_DIMERS_FROM_WIDTH;
}

/* How many bits a piece of this size sets. */
static inline int piece_bit_count(const Scheme *scheme, int size) {
    return size == 2 && has_own_dimers(scheme) ? 1 : scheme->bits_per_piece;
}

/* The nth bit of a piece. `piece` holds five bits a residue, the last residue lowest. */
static inline uint32_t piece_bit(const Scheme *scheme, uint32_t piece, int size, int nth) {
    uint32_t first = has_own_dimers(scheme) ? DIMER_BITS : 0;
    if (size == 2 && first) return DIMER_CLASS[piece >> 5 & 31] * 21u + DIMER_CLASS[piece & 31];
    uint64_t mixed = (piece | (uint64_t)(size + 8 * nth) << 32) * 0x9E3779B97F4A7C15ull;
    mixed = (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93ull;
    return first + (uint32_t)((mixed >> 32) * (scheme->width - first) >> 32);
}

#endif
