/* X-drop extension of one hit without gaps, in Delaney's three ways of reading scores. */
#include <string.h>

#include "blast.h"

#define INLINE static inline __attribute__((always_inline))

/* The best score from (position, row) on in one direction, and its length. END stops it. */
INLINE int run(const Queries *queries, const uint8_t *text, int position, int row, int step,
               int drop, int method, int *length) {
    const uint8_t *protein = text + position, *query = queries->codes + row;
    const int8_t *scores = queries->profile + 32 * row;
    int stride = method == UNGAPPED_DOUBLET ? 2 : 1, sum = 0, best = 0, extent = 0;
    for (int taken = stride; best - sum < drop; taken += stride) {
        if (method == UNGAPPED_DOUBLET)
            sum += queries->doublets[query[0] << 15 | query[step] << 10 |
                                     (protein[0] & CODE) << 5 | (protein[step] & CODE)];
        else if (method == UNGAPPED_MATRIX)
            sum += queries->matrix[32 * *query + (*protein & CODE)];
        else
            sum += scores[*protein & CODE];
        extent = sum > best ? taken : extent;
        best = larger(best, sum);
        protein += step * stride;
        query += step * stride;
        scores += 32 * step;
    }
    *length = extent;
    return best;
}

INLINE Segment both_ways(const Queries *queries, const uint8_t *text, Trigger hit, int drop,
                         int method) {
    int left, right = 0;
    int score = run(queries, text, hit.position, hit.row, -1, drop, method, &left);
    if (left >= hit.need)
        score += run(queries, text, hit.position + 1, hit.row + 1, 1, drop, method, &right);
    return (Segment){hit.position + 1 - left, hit.row + 1 - left, left + right, score};
}

static int holds_end(const uint8_t *last, int count) {
    return memchr(last + 1 - count, 0, (size_t)count) != NULL;
}

/* Extends left, and then right if that took in the earlier hit. Returns whether the segment
   scores `segment->score`, as it was on entry, or more. */
int extend_ungapped(const Queries *queries, const Settings *settings, const uint8_t *text,
                    Trigger hit, Segment *segment) {
    int cutoff = segment->score, drop = settings->ungapped_drop;
    if (settings->ungapped == UNGAPPED_DOUBLET)
        *segment = both_ways(queries, text, hit, drop, UNGAPPED_DOUBLET);
    else if (settings->ungapped == UNGAPPED_MATRIX)
        *segment = both_ways(queries, text, hit, drop, UNGAPPED_MATRIX);
    else
        *segment = both_ways(queries, text, hit, drop, UNGAPPED_PROFILE);
    /* An earlier hit in the protein or query before this one makes no pair. */
    return segment->score >= cutoff && !holds_end(text + hit.position, hit.need) &&
           !holds_end(queries->codes + hit.row, hit.need);
}
