/* The every-partition filter: an agrep automaton run over bit slices, with a block in each bit.
 *
 * A block passes if at most k errors can be placed in the window so that each exact run between
 * them has all its pieces in the block's code word. An insertion needs no move of its own: it only
 * splits a run, and a substitution beside it does that and asks for less.
 *
 *   window  T A Y I A K      state[e][r]: the blocks that can have come this far with at most
 *   placing = = = x = =      e errors and a current run of r residues (r is capped)
 *   needs   TA, TAY; AK
 */
#include "kernels.h"
#include "logic.h"

INLINE int filter(const uint8_t *const *pieces, const int longest, int length, const int errors,
                  int bytes, uint32_t first_block, uint32_t *blocks) {
    int count = 0;
    const int cap = longest - 1;
    const int first_exit = 3 * errors + 4; /* before this, some block is nearly always alive */
    for (int at = 0; at < bytes; at += VECTOR_BYTES) {
        vector state[MAX_FILTER_ERRORS + 1][MAX_PIECE], alive[MAX_FILTER_ERRORS + 1];
#pragma GCC unroll 9
        for (int e = 0; e <= errors; e++) { /* after the first residue */
            for (int run = 0; run <= cap; run++) state[e][run] = ZEROS;
            state[e][0] = e ? ONES : ZEROS;
            state[e][1] = alive[e] = ONES;
        }
        for (int j = 1; j < length; j++) {
            vector piece[MAX_PIECE]; /* piece[r] admits a run of r to one more residue */
            piece[0] = ONES;
            for (int run = 1; run <= cap; run++) {
                const uint8_t *slice = pieces[j * MAX_PIECE + run] + at;
                piece[run] = load(slice);
                __builtin_prefetch(slice + 256);
            }
#pragma GCC unroll 9
            for (int e = errors; e >= 0; e--) {
                vector *runs = state[e];
                runs[cap] = or_and(runs[cap - 1] & piece[cap - 1], runs[cap], piece[cap]);
                for (int run = cap - 1; run > 0; run--) runs[run] = runs[run - 1] & piece[run - 1];
                runs[0] = e ? alive[e - 1] : ZEROS;
                alive[e] = or3(runs[0], runs[1], runs[cap]);
                for (int run = 2; run < cap; run++) alive[e] |= runs[run];
            }
            if (j >= first_exit && !any_bit(alive[errors])) break;
        }
        if (!any_bit(alive[errors])) continue;
        uint64_t words[VECTOR_BYTES / 8];
        store(words, alive[errors]);
        for (int word = 0; word < VECTOR_BYTES / 8; word++)
            for (uint64_t bits = words[word]; bits; bits &= bits - 1)
                blocks[count++] = first_block + 8 * at + 64 * word + __builtin_ctzll(bits);
    }
    return count;
}

int KERNEL(filter_blocks)(const uint8_t *const *pieces, int longest, const Window *window,
                          int bytes, uint32_t first_block, uint32_t *blocks) {
#define RUN(longest, errors) \
    return filter(pieces, longest, window->length, errors, bytes, first_block, blocks)
    /* Constant sizes keep the state in registers. */
    if (longest == 3) switch (window->errors) {
        case 0: RUN(3, 0);
        case 1: RUN(3, 1);
        case 2: RUN(3, 2);
        case 3: RUN(3, 3);
        case 4: RUN(3, 4);
        case 5: RUN(3, 5);
        case 6: RUN(3, 6);
        default: RUN(3, window->errors);
    }
    RUN(longest, window->errors);
}
