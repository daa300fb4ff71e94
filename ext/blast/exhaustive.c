/* Smith-Waterman scores without alignments.

   score_proteins runs a protein in each 8-bit lane, with -128 standing for 0 so that saturation
   is the algorithm's floor. The few scores that reach the ceiling go to best_cell, which has
   32-bit lanes and also finds where the alignment ends. */
#include "blast.h"
#include "lanes.h"

enum { ZERO = -128, DEPTH = 4 }; /* one pass down the query takes DEPTH residues of each protein */

typedef struct {
    bytes best, gap;
} Cell;

typedef struct {
    const uint8_t *next;
    int left, protein;
} Lane;

/* `limit` is ZERO in the lanes that begin a new protein, which clears them. */
INLINE bytes sweep(Cell *cells, const uint8_t *query, int length, bytes profile[32][DEPTH],
                   bytes limit, bytes top, Costs costs) {
    const bytes opening = all_bytes(-costs.open - costs.extend), extend = all_bytes(-costs.extend);
    bytes diagonal[DEPTH], other_gap[DEPTH];
    for (int i = 0; i < DEPTH; i++) diagonal[i] = other_gap[i] = all_bytes(ZERO);
    for (int row = 0; row < length; row++) {
        const bytes *scores = profile[query[row]];
        bytes before = min_bytes(cells[row].best, limit), gap = min_bytes(cells[row].gap, limit);
#pragma GCC unroll 4
        for (int i = 0; i < DEPTH; i++) {
            bytes best = max_bytes(max_bytes(add_bytes(diagonal[i], scores[i]), other_gap[i]), gap);
            bytes opened = add_bytes(best, opening);
            top = max_bytes(top, best);
            gap = max_bytes(add_bytes(gap, extend), opened);
            other_gap[i] = max_bytes(add_bytes(other_gap[i], extend), opened);
            diagonal[i] = before;
            before = best;
        }
        cells[row] = (Cell){before, gap};
    }
    return top;
}

/* Takes the proteins in the given order; longest first keeps the lanes full to the end. */
int KERNEL(score_proteins)(const Queries *queries, int query, const Proteins *proteins,
                           const int32_t *order, Costs costs, int32_t *scores, Stop stop) {
    const uint8_t *codes = queries->codes + queries->starts[query];
    int length = query_length(queries, query), taken = 0;
    Cell *cells = aligned_alloc(VECTOR_BYTES, (size_t)(length + 1) * sizeof *cells);
    if (!cells) return NO_MEMORY;
    memset(cells, ZERO, (size_t)length * sizeof *cells);
    uint32_t used = 0;
    for (int row = 0; row < length; row++) used |= 1u << codes[row];
    Lane lanes[VECTOR_BYTES];
    for (int lane = 0; lane < VECTOR_BYTES; lane++) lanes[lane] = (Lane){NULL, 0, -1};
    int8_t top[VECTOR_BYTES] = {0}, limit[VECTOR_BYTES], letters[DEPTH][VECTOR_BYTES];
    while (!*stop) {
        int busy = 0;
        for (int at = 0; at < VECTOR_BYTES; at++) {
            Lane *lane = lanes + at;
            limit[at] = lane->left > 0 ? 127 : ZERO;
            if (lane->left <= 0) {
                if (lane->protein >= 0) scores[lane->protein] = top[at] - ZERO;
                lane->protein = taken < proteins->count ? order[taken++] : -1;
                if (lane->protein >= 0) {
                    lane->next = proteins->text + proteins->starts[lane->protein];
                    lane->left = protein_length(proteins, lane->protein);
                }
            }
            for (int i = 0; i < DEPTH; i++)
                letters[i][at] = i < lane->left ? (int8_t)lane->next[i] : 0;
            if (lane->protein >= 0) {
                lane->next += DEPTH;
                lane->left -= DEPTH;
                busy = 1;
            }
        }
        if (!busy) break;
        bytes profile[32][DEPTH];
        for (uint32_t rest = used; rest; rest &= rest - 1) {
            int letter = __builtin_ctz(rest);
            for (int i = 0; i < DEPTH; i++)
                profile[letter][i] =
                    look_up(queries->matrix + 32 * letter, (bytes)load(letters[i]) & CODE);
        }
        bytes limits = (bytes)load(limit), so_far = min_bytes((bytes)load(top), limits);
        store(top, (vector)sweep(cells, codes, length, profile, limits, so_far, costs));
    }
    free(cells);
    return DONE;
}

/* The first cell, by rows, with the best local score. With `extend` added for each column, the
   best gap across is a running maximum. */
Reach KERNEL(best_cell)(const Grid *grid, Costs costs, void *cells, Stop stop) {
    const ints zero = {0};
    int blocks = (grid->columns + INTS - 1) / INTS, opening = costs.open + costs.extend;
    ints *bests = cells, *downs = bests + blocks, first_ramp = zero;
    memset(cells, 0, 2 * (size_t)blocks * sizeof(ints));
    for (int lane = 0; lane < INTS; lane++) first_ramp[lane] = lane * costs.extend;
    Reach reach = {0, 0, 0};
    for (int row = 0; row < grid->rows && !*stop; row++) {
        const int8_t *scores = grid->scores + (grid->protein[row] & CODE) * grid->stride;
        ints above_before = zero, carried = zero, top = zero, ramp = first_ramp;
        for (int block = 0; block < blocks; block++, ramp += INTS * costs.extend) {
            ints above = bests[block], down = downs[block];
            ints best = (ints)SHIFT_UP(above, above_before, 4) + widen(scores + block * INTS);
            best = max_ints(max_ints(best, zero), down);
            ints across = best + ramp;
            across = max_ints(across, (ints)SHIFT_UP(across, zero, 4));
            across = max_ints(across, (ints)SHIFT_UP(across, zero, 8));
#if VECTOR_BYTES > 16
            across = max_ints(across, (ints)SHIFT_UP(across, zero, 16));
#endif
#if VECTOR_BYTES > 32
            across = max_ints(across, (ints)SHIFT_UP(across, zero, 32));
#endif
            best = max_ints(best, max_ints(across, carried) - ramp - costs.open);
            carried = max_ints(carried, all_ints(across[INTS - 1]));
            top = max_ints(top, best);
            bests[block] = best;
            downs[block] = max_ints(best - opening, down - costs.extend);
            above_before = above;
        }
        if (!greater_ints(top, all_ints(reach.score))) continue;
        for (int lane = 0; lane < INTS; lane++) reach.score = larger(reach.score, top[lane]);
        int block = 0;
        unsigned mask;
        while (!(mask = greater_ints(bests[block], all_ints(reach.score - 1)))) block++;
        reach.rows = row + 1;
        reach.columns = block * INTS + __builtin_ctz(mask) + 1;
    }
    return reach;
}
