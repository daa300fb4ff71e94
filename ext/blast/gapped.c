/* Gapped X-drop extension, a cell at a time.

   For the cell in row r and column c, with d the cost of a gap of one residue:

     best   = max(best of (r - 1, c - 1) + score, down, across)
     down   of (r + 1, c) = max(best - d, down - extend)
     across of (r, c + 1) = max(best - d, across - extend)

   A cell dies when it falls more than `drop` below the best cell of the rows above it. Leaving
   its own row out of that lets band.c get the same answers a vector at a time. */
#include "blast.h"

#define INLINE static inline __attribute__((always_inline))

enum { DEAD = -(1 << 29) };
enum { FROM_DOWN = 1, FROM_ACROSS = 2, DOWN_GOES_ON = 4, ACROSS_GOES_ON = 8 };

typedef struct {
    int32_t best, down;
} Cell;

typedef struct {
    List flags;   /* a byte for each cell */
    List origins; /* for each row, where its column 0 would be in `flags` */
    Stop stop;
    int failed;
} Trace;

/* Cameron's order: finding which term is best also settles one of the two gap maxima. With
   restricted insertion a cell reached by one kind of gap does not consider the other kind. */
INLINE int reordered_cell(int match, int *down, int *across, int opening, int extend,
                          int restricted) {
    int best;
    if (match >= *down && match >= *across) {
        int opened = match - opening;
        *down = larger(opened, *down - extend);
        *across = larger(opened, *across - extend);
        return match;
    }
    if (*down >= *across) {
        best = *down;
        *down = best - extend;
        *across = restricted ? DEAD : larger(best - opening, *across - extend);
    } else {
        best = *across;
        *across = best - extend;
        *down = restricted ? DEAD : larger(best - opening, *down - extend);
    }
    return best;
}

/* A gap across lies in a gap row, and a gap down in a gap column. Most cells have neither. */
INLINE int semi_gapped_cell(int match, int *down, int *across, int opening, int extend,
                            int restricted, int gap_row, int gap_column) {
    if (gap_row && gap_column)
        return reordered_cell(match, down, across, opening, extend, restricted);
    if (!gap_row && !gap_column) return match;
    int *gap = gap_row ? across : down, best = larger(match, *gap);
    *gap = larger(match - opening, *gap - extend);
    return best;
}

static uint8_t *trace_row(Trace *trace, int first, int columns) {
    int64_t *origin = make_room(&trace->origins, 1, sizeof *origin);
    uint8_t *flags = make_room(&trace->flags, (size_t)(columns + 1 - first), 1);
    trace->failed = !origin || !flags;
    if (trace->failed || *trace->stop) return NULL;
    *origin = (int64_t)trace->flags.count - first;
    trace->origins.count++;
    return flags;
}

INLINE Reach fill(const Grid *grid, Costs costs, int recursion, int restricted, int semi,
                  Cell *cells, Trace *trace) {
    int opening = costs.open + costs.extend, extend = costs.extend, columns = grid->columns;
    int first = 0, last = -1; /* the live cells of the row above lie between these */
    Reach reach = {0, 0, 0};
    for (int row = 0; row <= grid->rows; row++) {
        int letter = row ? grid->protein[(row - 1) * grid->step] & CODE : 0;
        const int8_t *scores = grid->scores + letter * grid->stride - 1;
        uint8_t *flags = trace ? trace_row(trace, first, columns) : NULL;
        if (trace && !flags) break;
        int floor = reach.score - costs.drop, across = DEAD, column = first;
        int diagonal = row ? DEAD : -scores[0]; /* so that the corner scores 0 */
        int gap_row = semi && row % PERIOD == 0, phase = semi ? first % PERIOD : 0;
        for (; column <= columns; column++) {
            if (column > last) {
                if (column > last + 1 && across < floor) break;
                cells[column] = (Cell){DEAD, DEAD};
            }
            int match = diagonal + scores[column], down = cells[column].down, best;
            diagonal = cells[column].best;
            if (semi) {
                best = semi_gapped_cell(match, &down, &across, opening, extend, restricted,
                                        gap_row, phase == 0);
                phase = phase + 1 == PERIOD ? 0 : phase + 1;
            } else if (recursion == GAPPED_REORDERED) {
                best = reordered_cell(match, &down, &across, opening, extend, restricted);
            } else {
                best = larger(larger(match, down), across);
                if (trace)
                    *flags++ = (uint8_t)((down > match) * FROM_DOWN |
                                         (across > larger(match, down)) * FROM_ACROSS |
                                         (down - extend > best - opening) * DOWN_GOES_ON |
                                         (across - extend > best - opening) * ACROSS_GOES_ON);
                down = larger(best - opening, down - extend);
                across = larger(best - opening, across - extend);
            }
            cells[column] = (Cell){best < floor ? DEAD : best, down};
            if (best > reach.score) reach = (Reach){best, row, column};
        }
        if (trace) trace->flags.count += (size_t)(column - first);
        for (last = column - 1; last >= first && cells[last].best == DEAD;) last--;
        if (last < first) break;
        while (cells[first].best == DEAD) first++;
    }
    return reach;
}

Reach extend_scalar(const Grid *grid, Costs costs, int recursion, int restricted, void *cells) {
    if (costs.semi_gapped)
        return restricted ? fill(grid, costs, GAPPED_REORDERED, 1, 1, cells, NULL)
                          : fill(grid, costs, GAPPED_REORDERED, 0, 1, cells, NULL);
    if (restricted) return fill(grid, costs, GAPPED_REORDERED, 1, 0, cells, NULL);
    if (recursion == GAPPED_PLAIN) return fill(grid, costs, GAPPED_PLAIN, 0, 0, cells, NULL);
    return fill(grid, costs, GAPPED_REORDERED, 0, 0, cells, NULL);
}

static size_t walk_back(const Trace *trace, Reach reach, uint8_t *moves) {
    const uint8_t *flags = trace->flags.items;
    const int64_t *origins = trace->origins.items;
    size_t count = 0;
    int in_gap = 0; /* the flag that says whether the gap we are in goes on */
    for (int row = reach.rows, column = reach.columns; row || column;) {
        int cell = flags[origins[row] + column];
        if (!(cell & in_gap))
            in_gap = cell & FROM_ACROSS ? ACROSS_GOES_ON : cell & FROM_DOWN ? DOWN_GOES_ON : 0;
        moves[count++] = in_gap == ACROSS_GOES_ON ? 'D' : in_gap ? 'I' : 'M';
        row -= in_gap != ACROSS_GOES_ON;
        column -= in_gap != DOWN_GOES_ON;
    }
    return count;
}

/* Appends the moves from the far end back to the seed: M takes a residue of both sequences,
   I of the protein alone and D of the query alone. */
int trace_extension(const Grid *grid, Costs costs, void *cells, Reach *reach, List *moves,
                    Stop stop) {
    Trace trace = {.stop = stop};
    *reach = fill(grid, costs, GAPPED_PLAIN, 0, 0, cells, &trace);
    size_t most = (size_t)(reach->rows + reach->columns);
    uint8_t *room = trace.failed ? NULL : make_room(moves, most, 1);
    if (room) moves->count += walk_back(&trace, *reach, room);
    free(trace.flags.items);
    free(trace.origins.items);
    return room ? DONE : NO_MEMORY;
}
