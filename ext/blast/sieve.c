/* Ungapped extension with a trigger in each lane. It only tells which few triggers reach the
   cutoff; ungapped.c then extends those, so the sieve changes no result.

   All triggers take a round of steps, those still going are packed together, and so on. */
#include "blast.h"
#include "lanes.h"

enum { ROUND = 8, DROPPED = -(1 << 20), ROOM = SIEVE_SIZE + 2 * INTS };

typedef struct {
    /* `tag` is the trigger's number times 256, plus its `need` until that is met. */
    int32_t position[ROOM], offset[ROOM], tag[ROOM], sum[ROOM], best[ROOM];
    int count;
} Extensions;

INLINE void append(Extensions *to, int *count, unsigned mask, ints position, ints offset, ints tag,
                   ints sum, ints best) {
    store_chosen(to->position + *count, position, mask);
    store_chosen(to->offset + *count, offset, mask);
    store_chosen(to->tag + *count, tag, mask);
    store_chosen(to->sum + *count, sum, mask);
    store_chosen(to->best + *count, best, mask);
    *count += __builtin_popcount(mask);
}

/* Run every extension to its end in one direction. Going left, those that met their need move to
   `onward`, to go right from there. */
INLINE void extend_all(Extensions *going, Extensions *onward, int step, const int8_t *profile,
                       const uint8_t *text, int drop, int cutoff, uint8_t *passed) {
    int count = going->count, moved = 0;
    for (int done = step > 0; count; done += ROUND) {
        int kept = 0;
        for (int lane = count; lane < count + INTS; lane++) {
            going->position[lane] = going->position[0];
            going->offset[lane] = going->offset[0];
        }
        for (int first = 0; first < count; first += INTS) {
            ints position = (ints)load(going->position + first);
            ints offset = (ints)load(going->offset + first), tag = (ints)load(going->tag + first);
            ints sum = (ints)load(going->sum + first), best = (ints)load(going->best + first);
            ints four = {0}, extent = {0};
#pragma GCC unroll 8
            for (int i = 0; i < ROUND; i++) {
                int away = step * (done + i);
                if (i % 4 == 0) four = gather(text + away - (step < 0 ? 3 : 0), position);
                ints letter = four >> 8 * (step < 0 ? 3 - i % 4 : i % 4) & CODE;
                sum += gather(profile + 32 * away - 3, offset + letter) >> 24;
                if (step < 0) extent = CHOOSE(sum > best, all_ints(done + i + 2), extent);
                best = max_ints(best, sum);
                sum = CHOOSE(best - sum >= drop, all_ints(DROPPED), sum);
            }
            if (step < 0) tag = CHOOSE(extent > (tag & 255), tag & ~255, tag);
            unsigned real = (1u << smaller(INTS, count - first)) - 1;
            unsigned high = greater_ints(best, all_ints(cutoff - 1)) & real;
            unsigned alive = greater_ints(sum, all_ints(DROPPED));
            for (unsigned mask = high; mask; mask &= mask - 1)
                passed[going->tag[first + __builtin_ctz(mask)] >> 8] = 1;
            append(going, &kept, real & ~high & alive, position, offset, tag, sum, best);
            if (step < 0) {
                unsigned met = greater_ints(all_ints(1), tag & 255);
                append(onward, &moved, real & ~high & ~alive & met, position, offset, tag, best,
                       best);
            }
        }
        count = kept;
    }
    if (step < 0) onward->count = moved;
}

/* Keep, in order, those of at most SIEVE_SIZE triggers that reach the cutoff. */
int KERNEL(sieve)(const Queries *queries, const uint8_t *text, int drop, int cutoff,
                  Trigger *triggers, int count) {
    Extensions left = {.count = count}, right = {.count = 0};
    uint8_t passed[SIEVE_SIZE] = {0};
    for (int i = 0; i < count; i++) {
        left.position[i] = triggers[i].position;
        left.offset[i] = 32 * triggers[i].row;
        left.tag[i] = i << 8 | triggers[i].need;
    }
    extend_all(&left, &right, -1, queries->profile, text, drop, cutoff, passed);
    extend_all(&right, NULL, 1, queries->profile, text, drop, cutoff, passed);
    int kept = 0;
    for (int first = 0; first < count; first += VECTOR_BYTES) {
        uint64_t mask = greater_bytes((bytes)load(passed + first), all_bytes(0));
        for (; mask; mask &= mask - 1) triggers[kept++] = triggers[first + __builtin_ctzll(mask)];
    }
    return kept;
}
