/* Code words are the columns of a bit matrix whose rows are the slices:
 *
 *                 block 0   block 1   block 2
 *                 MKTAY     AYIAK     AKQRQ
 *     slice AY       1         1         0
 *     slice AK       0         1         1
 *     slice KQR      0         0         1
 *
 * Setting bits straight in the slices would miss the cache for every piece. So 32 blocks at a
 * time are signed into a band, one word for each slice, which fits the first-level cache; and
 * 16 bands make a tile, which is turned over to give each slice one whole 64-byte line.
 */
#include "sign.h"

#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "indexes are little-endian, and are used in place"
#endif

enum { END = 0, STOP = 27, BAND_BLOCKS = 32, TILE_BANDS = 16, LINE = 64 };
enum { LONGEST_WINDOW = 512 + 64, TABLED_SIZES = 4 | 8, MOST_TABLES = 2 * 8 };

/* One bit of every dimer, or of every trimer. A piece with END or STOP gets the spare bit. */
typedef struct {
    int size;
    uint16_t bit[1 << 15];
} Table;

static inline int is_break(uint32_t code) { return code == END || code == STOP; }

static void fill_table(const Scheme *scheme, int size, int nth, Table *table) {
    table->size = size;
    for (uint32_t piece = 0; piece < 1u << 5 * size; piece++) {
        int broken = 0;
        for (int i = 0; i < size; i++) broken |= is_break(piece >> 5 * i & 31);
        table->bit[piece] = broken ? (uint32_t)scheme->width : piece_bit(scheme, piece, size, nth);
    }
}

static void sign_by_tables(const Table *tables, int count, const uint8_t *restrict window,
                           int length, uint32_t *restrict band, uint32_t column) {
    uint16_t trimers[LONGEST_WINDOW]; /* the three residues that end at each position */
    if (length < 2) return;
    trimers[1] = (window[0] & 31) << 5 | (window[1] & 31);
    for (int i = 2; i < length; i++)
        trimers[i] = (window[i - 2] & 31) << 10 | (window[i - 1] & 31) << 5 | (window[i] & 31);
    for (const Table *table = tables; table < tables + count; table++) {
        const uint32_t mask = (1u << 5 * table->size) - 1;
#pragma GCC unroll 8
        for (int i = 1; i < length; i++) band[table->bit[trimers[i] & mask]] |= column;
    }
}

static void sign_by_hashing(const Scheme scheme, int size, const uint8_t *restrict window,
                            int length, uint32_t *restrict band, uint32_t column) {
    const uint32_t mask = (1u << 5 * size) - 1;
    for (int nth = 0; nth < piece_bit_count(&scheme, size); nth++) {
        uint32_t piece = 0;
        for (int i = 0, run = 0; i < length; i++) {
            piece = piece << 5 | (window[i] & 31);
            run = is_break(piece & 31) ? 0 : run + 1;
            if (run >= size) band[piece_bit(&scheme, piece & mask, size, nth)] |= column;
        }
    }
}

static void turn_over(const uint32_t *tile, int64_t band_words, int width, uint8_t *lines,
                      int64_t slice_bytes) {
    for (int slice = 0; slice < width; slice++) {
        uint32_t line[TILE_BANDS];
        if (slice + 16 < width) __builtin_prefetch(lines + (slice + 16) * slice_bytes, 1);
        for (int band = 0; band < TILE_BANDS; band++) line[band] = tile[band * band_words + slice];
        memcpy(lines + slice * slice_bytes, line, LINE);
    }
}

int sign_text(const Scheme *scheme, const uint8_t *text, int64_t size, uint8_t *slices,
              int64_t slice_bytes) {
    /* Room for the spare bit, in an odd number of lines so that bands use different cache sets. */
    const int64_t band_words = 16 * ((scheme->width / 16 + 1) | 1);
    const int tabled = scheme->width <= UINT16_MAX ? scheme->sizes & TABLED_SIZES : 0;
    uint32_t *tile = malloc(TILE_BANDS * band_words * sizeof *tile);
    Table *tables = malloc(MOST_TABLES * sizeof *tables);
    if (!tile || !tables) {
        free(tile), free(tables);
        return -1;
    }
    int table_count = 0;
    for (int piece = 2; piece <= 3; piece++)
        for (int nth = 0; tabled >> piece & 1 && nth < piece_bit_count(scheme, piece); nth++)
            fill_table(scheme, piece, nth, &tables[table_count++]);

    for (int64_t line = 0; line < slice_bytes / LINE; line++) {
        memset(tile, 0, TILE_BANDS * band_words * sizeof *tile);
        for (int i = 0; i < TILE_BANDS * BAND_BLOCKS; i++) {
            const int64_t own = (line * TILE_BANDS * BAND_BLOCKS + i) * scheme->block;
            const int64_t from = own < scheme->overlap ? 0 : own - scheme->overlap;
            const int64_t to = own + scheme->block < size ? own + scheme->block : size;
            if (from >= to) break;
            uint32_t *band = tile + i / BAND_BLOCKS * band_words, column = 1u << i % BAND_BLOCKS;
            sign_by_tables(tables, table_count, text + from, to - from, band, column);
            for (int piece = 2; piece <= 6; piece++)
                if ((scheme->sizes & ~tabled) >> piece & 1)
                    sign_by_hashing(*scheme, piece, text + from, to - from, band, column);
        }
        turn_over(tile, band_words, scheme->width, slices + line * LINE, slice_bytes);
    }
    free(tile), free(tables);
    return 0;
}

static inline int holds_ambiguous(const uint8_t *codes, int count) {
    uint8_t any = 0;
#pragma GCC unroll 1 /* left as a loop, it is vectorised */
    for (int i = 0; i < count; i++)
        any |= ((codes[i] | 8) == 'J' % 32) | ((codes[i] | 2) == 'Z' % 32); /* B or J; X or Z */
    return any;
}

int64_t list_ambiguous(const uint8_t *text, int64_t size, uint32_t *found) {
    int64_t count = 0, whole = size / 32;
    for (int64_t i = 0; i < whole; i++)
        if (holds_ambiguous(text + 32 * i, 32)) found[count++] = i;
    if (holds_ambiguous(text + 32 * whole, size % 32)) found[count++] = whole;
    return count;
}
