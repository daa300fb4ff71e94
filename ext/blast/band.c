/* The recurrence of gapped.c, a vector of columns at a time, with the same results.

   A live cell is at most `drop` below the best score and one match above it. So cells are held
   relative to the best score, in a byte each, and never overflow however long the alignment. */
#include "blast.h"
#include "lanes.h"

enum { DEAD = -128 };

typedef struct {
    bytes best, down;
} Block;

INLINE bytes cost_of(int cost) { return all_bytes(-smaller(cost, 128)); }

/* Each lane becomes the best of itself and the lanes below, less `extend` for each lane between. */
INLINE bytes run_across(bytes gap, int extend) {
    bytes dead = all_bytes(DEAD);
#define CARRY(n) gap = max_bytes(gap, add_bytes((bytes)SHIFT_UP(gap, dead, n), cost_of(n * extend)))
    CARRY(1);
    CARRY(2);
    CARRY(4);
    CARRY(8);
#if VECTOR_BYTES > 16
    CARRY(16);
#endif
#if VECTOR_BYTES > 32
    CARRY(32);
#endif
    return gap;
}

INLINE Reach fill(const Grid *grid, Costs costs, int semi, Block *blocks) {
    const bytes dead = all_bytes(DEAD), floor = all_bytes(-costs.drop - 1);
    const bytes opening = cost_of(costs.open + costs.extend), extend = cost_of(costs.extend);
    const int final = grid->columns / VECTOR_BYTES;
    int8_t ceilings[VECTOR_BYTES + PERIOD]; /* DEAD in the columns that allow no gap */
    if (semi) {
        memset(ceilings, DEAD, sizeof ceilings);
        for (size_t at = 0; at < sizeof ceilings; at += PERIOD) ceilings[at] = 127;
    }
    Reach reach = {0, 0, 0};
    bytes corner = dead;
    corner[0] = 0;
    blocks[0] = (Block){dead, corner}; /* row 0 gets its corner as if from above */
    int first = 0, last = 0, rise = 0, phase = 0;
    for (int row = 0; row <= grid->rows; row++) {
        int letter = row ? grid->protein[(row - 1) * grid->step] & CODE : 0;
        const int8_t *scores = grid->scores + letter * grid->stride - 1;
        const bytes sink = all_bytes(-rise);
        bytes above_before = dead, across_before = dead;
        int first_live = -1, last_live = -1;
        rise = 0;
        for (int block = first; block <= final; block++) {
            bytes above = dead, down = dead;
            if (block <= last) {
                above = add_bytes(blocks[block].best, sink);
                down = add_bytes(blocks[block].down, sink);
            }
            bytes diagonal = (bytes)SHIFT_UP(above, above_before, 1);
            bytes best = add_bytes(diagonal, (bytes)load(scores + block * VECTOR_BYTES));
            best = max_bytes(best, down);
            if (!row) down = dead;
            for (uint64_t higher; (higher = greater_bytes(best, all_bytes(rise)));) {
                int lane = __builtin_ctzll(higher);
                rise = best[lane];
                reach.rows = row;
                reach.columns = block * VECTOR_BYTES + lane;
            }
            if (!semi || phase == 0) {
                bytes across = (bytes)SHIFT_UP(add_bytes(best, opening), across_before, 1);
                if (greater_bytes(across, floor)) across = run_across(across, costs.extend);
                best = max_bytes(best, across);
                across_before = max_bytes(add_bytes(best, opening), add_bytes(across, extend));
            }
            down = max_bytes(add_bytes(best, opening), add_bytes(down, extend));
            if (semi)
                down = min_bytes(down, (bytes)load(ceilings + block * VECTOR_BYTES % PERIOD));
            blocks[block] = (Block){CHOOSE(best > floor, best, dead), down};
            above_before = above;
            if (greater_bytes(best, floor)) {
                first_live = first_live < 0 ? block : first_live;
                last_live = block;
            }
            if (block >= last && !(greater_bytes(above, dead) >> (VECTOR_BYTES - 1)) &&
                !(greater_bytes(across_before, floor) >> (VECTOR_BYTES - 1)))
                break;
        }
        if (first_live < 0) break;
        first = first_live;
        last = last_live;
        reach.score += rise;
        phase = phase + 1 == PERIOD ? 0 : phase + 1;
    }
    return reach;
}

/* The drop is at most 112. */
Reach KERNEL(extend_band)(const Grid *grid, Costs costs, void *cells) {
    return costs.semi_gapped ? fill(grid, costs, 1, cells) : fill(grid, costs, 0, cells);
}
