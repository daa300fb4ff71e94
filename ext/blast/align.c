/* The exhaustive search, and the alignments of the pairs that either search reports. */
#include "blast.h"
#include "paths.h"

static Costs final_costs(const Settings *settings) {
    return (Costs){settings->gap_open, settings->gap_extend, settings->final_drop, 0};
}

static Reach best_end(const Queries *queries, const Proteins *proteins, const Settings *settings,
                      int query, int protein, void *cells, Stop stop) {
    Grid whole = grid_from(queries, proteins, &(Pair){.query = query, .protein = protein}, 1);
    return CHOOSE_PATH(settings->path, best_cell)(&whole, final_costs(settings), cells, stop);
}

/* Pairs get a score and an E-value only. A seed of -1 says that their place is not yet known. */
int search_exhaustively(const Queries *queries, const Proteins *proteins, const int32_t *order,
                        const Settings *settings, List *pairs, Stop stop) {
    int32_t *scores = calloc((size_t)proteins->count + 1, sizeof *scores);
    void *cells = new_cells(queries);
    int status = scores && cells ? DONE : NO_MEMORY;
    for (int query = 0; query < queries->count && !status && !*stop; query++) {
        status = CHOOSE_PATH(settings->path, score_proteins)(queries, query, proteins, order,
                                                             final_costs(settings), scores, stop);
        for (int protein = 0; protein < proteins->count && !status && !*stop; protein++) {
            int score = scores[protein];
            if (score == SATURATED)
                score = best_end(queries, proteins, settings, query, protein, cells, stop).score;
            double log_e = log_e_value(&settings->statistics, score, query_length(queries, query),
                                       protein_length(proteins, protein));
            if (!score || log_e > settings->log_max_e) continue;
            Pair *pair = make_room(pairs, 1, sizeof *pair);
            if (!pair) {
                status = NO_MEMORY;
                break;
            }
            *pair = (Pair){query, protein, score, .seed = -1, .log_e = log_e};
            pairs->count++;
        }
    }
    free(scores);
    free(cells);
    return status;
}

/* Extend back from the best cell, with a wider drop each time, until its score is met. A drop of
   the score itself loses nothing, and a narrow one keeps the traceback small. */
static int align_optimal(const Queries *queries, const Proteins *proteins, const Settings *settings,
                         Pair *pair, void *cells, List *moves, Stop stop) {
    Reach end = best_end(queries, proteins, settings, pair->query, pair->protein, cells, stop);
    Reach back;
    pair->query_seed = pair->query_stop = end.columns;
    pair->seed = pair->stop = end.rows;
    Grid grid = grid_from(queries, proteins, pair, -1);
    Costs costs = final_costs(settings);
    for (size_t mark = moves->count;; costs.drop *= 2, moves->count = mark) {
        if (trace_extension(&grid, costs, cells, &back, moves, stop)) return NO_MEMORY;
        if (back.score == end.score || costs.drop > end.score || *stop) break;
    }
    pair->query_start = end.columns - back.columns;
    pair->start = end.rows - back.rows;
    return DONE;
}

/* The pair's ends are known, so no row beyond them is filled in. The narrower band of the first
   gapped stage most often holds an alignment as good, and is tried first. */
static int align_seeded(const Queries *queries, const Proteins *proteins, const Settings *settings,
                        const Pair *pair, void *cells, List *moves, Stop stop) {
    Grid left = grid_from(queries, proteins, pair, -1);
    Grid right = grid_from(queries, proteins, pair, 1);
    left.rows = pair->seed - pair->start;
    right.rows = pair->stop - pair->seed;
    Costs costs = final_costs(settings);
    costs.drop = settings->gapped_drop;
    size_t first;
    for (size_t mark = moves->count;; costs.drop = settings->final_drop, moves->count = mark) {
        Reach back, on;
        if (trace_extension(&left, costs, cells, &back, moves, stop)) return NO_MEMORY;
        first = moves->count;
        if (trace_extension(&right, costs, cells, &on, moves, stop)) return NO_MEMORY;
        int same = back.score + on.score == pair->score && back.rows == left.rows &&
                   on.rows == right.rows && back.columns == pair->query_seed - pair->query_start &&
                   on.columns == pair->query_stop - pair->query_seed;
        if (same || costs.drop == settings->final_drop) break;
    }
    uint8_t *letters = moves->items;
    for (size_t last = moves->count; first + 1 < last; first++) {
        uint8_t move = letters[first];
        letters[first] = letters[--last];
        letters[last] = move;
    }
    return DONE;
}

/* Appends the pair's moves (see trace_extension), from its start to its stop. */
int align_pair(const Queries *queries, const Proteins *proteins, const Settings *settings,
               Pair *pair, List *moves, Stop stop) {
    void *cells = new_cells(queries);
    if (!cells) return NO_MEMORY;
    int status = pair->seed < 0
                     ? align_optimal(queries, proteins, settings, pair, cells, moves, stop)
                     : align_seeded(queries, proteins, settings, pair, cells, moves, stop);
    free(cells);
    return status;
}
