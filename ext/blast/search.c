/* The heuristic search of one batch of queries in one run of proteins. */
#include "blast.h"
#include "paths.h"

enum { SEED_WINDOW = 11, SEED_LIMIT = 1024, SHORT_PROTEIN = 50 };

typedef struct {
    const Queries *queries;
    const Proteins *proteins;
    const Settings *settings;
    Counts *counts;
    Stop stop;
    int32_t *owners;  /* the query at each position of the batch */
    int32_t *cutoffs; /* for each query, the ungapped score that makes a seed */
    int32_t *reached; /* by diagonal, modulo the span, where its last seed ends */
    int least_cutoff, protein;
    void *cells;
    List seeds; /* ungapped pairs, by protein */
    List *pairs;
} Search;

static double chance_of(const Search *search, const Pair *pair, double score) {
    return log_e_value(&search->settings->statistics, score,
                       query_length(search->queries, pair->query),
                       protein_length(search->proteins, pair->protein));
}

/* The pair that a seed grows into, in both directions. */
static Pair grow(Search *search, Pair pair, Costs costs, int restricted) {
    const Settings *settings = search->settings;
    Reach reach[2];
    for (int side = 0; side < 2; side++) {
        Grid grid = grid_from(search->queries, search->proteins, &pair, side ? 1 : -1);
        if (settings->gapped == GAPPED_VECTOR)
            reach[side] = CHOOSE_PATH(settings->path, extend_band)(&grid, costs, search->cells);
        else
            reach[side] = extend_scalar(&grid, costs, settings->gapped, restricted, search->cells);
    }
    pair.score = reach[0].score + reach[1].score;
    pair.query_start = pair.query_seed - reach[0].columns;
    pair.query_stop = pair.query_seed + reach[1].columns;
    pair.start = pair.seed - reach[0].rows;
    pair.stop = pair.seed + reach[1].rows;
    return pair;
}

/* The stages between a seed and its final extension. Each is skipped once the score suffices. */
static int is_promising(Search *search, const Pair *seed) {
    const Settings *s = search->settings;
    if (chance_of(search, seed, seed->score) <= s->log_preliminary_e) return 1;
    /* Nearly every seed of a short query would pass the semi-gapped stage. */
    if (s->semi_gapped && query_length(search->queries, seed->query) >= s->long_query) {
        Costs costs = {s->semi_open, s->gap_extend, s->gapped_drop, 1};
        int score = grow(search, *seed, costs, s->restricted).score;
        search->counts->semi_gapped++;
        if (chance_of(search, seed, score / s->semi_ratio) > s->log_preliminary_e) return 0;
        if (chance_of(search, seed, score) <= s->log_preliminary_e) return 1;
    }
    Costs costs = {s->gap_open, s->gap_extend, s->gapped_drop, 0};
    search->counts->gapped++;
    int score = grow(search, *seed, costs, s->restricted).score;
    return chance_of(search, seed, score) <= s->log_preliminary_e;
}

static int by_rank(const void *left, const void *right) {
    const Pair *a = left, *b = right;
    if (a->protein != b->protein) return a->protein - b->protein;
    if (a->query != b->query) return a->query - b->query;
    if (a->score != b->score) return b->score - a->score;
    if (a->seed != b->seed) return a->seed - b->seed;
    if (a->query_seed != b->query_seed) return a->query_seed - b->query_seed;
    return a->start != b->start ? a->start - b->start : a->stop - b->stop;
}

/* Whether a pair lies inside, or shares an end with, one that scores as well. */
static int is_redundant(const Pair *pair, const Pair *others, size_t count) {
    for (const Pair *other = others; other < others + count; other++) {
        int inside = other->start <= pair->start && pair->stop <= other->stop &&
                     other->query_start <= pair->query_start &&
                     pair->query_stop <= other->query_stop;
        int same_start = other->start == pair->start && other->query_start == pair->query_start;
        int same_stop = other->stop == pair->stop && other->query_stop == pair->query_stop;
        if (other->score >= pair->score && (inside || same_start || same_stop)) return 1;
    }
    return 0;
}

/* Extend the seeds of one query in one protein, best first. They are overwritten. */
static int extend_group(Search *search, Pair *seeds, size_t count) {
    const Settings *s = search->settings;
    size_t grown = 0, kept = 0;
    for (size_t i = 0; i < count && !*search->stop; i++) {
        if (is_redundant(seeds + i, seeds, grown) || !is_promising(search, seeds + i)) continue;
        Costs costs = {s->gap_open, s->gap_extend, s->final_drop, 0};
        seeds[grown++] = grow(search, seeds[i], costs, 0);
    }
    if (!grown) return DONE;
    qsort(seeds, grown, sizeof *seeds, by_rank);
    Pair *found = make_room(search->pairs, grown, sizeof *found);
    if (!found) return NO_MEMORY;
    for (Pair *pair = seeds; pair < seeds + grown && !*search->stop; pair++) {
        pair->log_e = chance_of(search, pair, pair->score);
        if (pair->score > 0 && pair->log_e <= s->log_max_e && !is_redundant(pair, found, kept))
            found[kept++] = *pair;
    }
    search->pairs->count += kept;
    return DONE;
}

static int extend_seeds(Search *search) {
    Pair *seeds = search->seeds.items;
    size_t count = search->seeds.count;
    if (count) qsort(seeds, count, sizeof *seeds, by_rank);
    for (size_t first = 0, next; first < count; first = next) {
        for (next = first + 1; next < count; next++)
            if (seeds[next].protein != seeds[first].protein ||
                seeds[next].query != seeds[first].query)
                break;
        if (extend_group(search, seeds + first, next - first)) return NO_MEMORY;
    }
    search->seeds.count = 0;
    return DONE;
}

/* The middle of a segment's best stretch, from where gapped extension starts. */
static int seed_offset(const Search *search, Segment segment) {
    const int8_t *rows = search->queries->profile + 32 * segment.row;
    const uint8_t *text = search->proteins->text + segment.position;
    int sum = 0, best = INT32_MIN, middle = segment.length / 2;
    for (int i = 0, back = 1 - SEED_WINDOW; i < segment.length; i++, back++) {
        sum += rows[32 * i + (text[i] & CODE)];
        if (back < 0) continue;
        middle = sum > best ? i - SEED_WINDOW / 2 : middle;
        best = larger(best, sum);
        sum -= rows[32 * back + (text[back] & CODE)];
    }
    return middle;
}

static int add_seed(Search *search, Segment segment) {
    const uint32_t *starts = search->proteins->starts;
    if ((uint32_t)segment.position >= starts[search->protein + 1]) {
        if (search->seeds.count >= SEED_LIMIT && extend_seeds(search)) return NO_MEMORY;
        while ((uint32_t)segment.position >= starts[search->protein + 1]) search->protein++;
    }
    Pair *seed = make_room(&search->seeds, 1, sizeof *seed);
    if (!seed) return NO_MEMORY;
    int query = search->owners[segment.row], middle = seed_offset(search, segment);
    int row = segment.row - search->queries->starts[query];
    int start = segment.position - (int32_t)starts[search->protein];
    *seed = (Pair){query, search->protein, segment.score, row, row + segment.length, start,
                   start + segment.length, row + middle, start + middle, 0};
    search->seeds.count++;
    return DONE;
}

static int extend_triggers(Search *search, Trigger *triggers, int count) {
    const Queries *queries = search->queries;
    const Settings *settings = search->settings;
    const uint8_t *text = search->proteins->text;
    search->counts->ungapped += count;
    if (settings->ungapped == UNGAPPED_VECTOR)
        count = CHOOSE_PATH(settings->path, sieve)(queries, text, settings->ungapped_drop,
                                                   search->least_cutoff, triggers, count);
    for (Trigger *hit = triggers; hit < triggers + count; hit++) {
        int32_t *reached = search->reached + (uint16_t)(hit->position - hit->row);
        if (hit->position < *reached) continue;
        Segment segment = {.score = search->cutoffs[search->owners[hit->row]]};
        if (!extend_ungapped(queries, settings, text, *hit, &segment)) continue;
        *reached = segment.position + segment.length;
        if (add_seed(search, segment)) return NO_MEMORY;
    }
    return DONE;
}

/* A query's cutoff is never above the score at which it would be reported. A short query's is
   well below, since a gap may cut its alignment into two weak halves. */
static void set_cutoffs(Search *search) {
    const Queries *queries = search->queries;
    const Settings *s = search->settings;
    search->least_cutoff = s->trigger;
    for (int query = 0; query < queries->count; query++) {
        int cutoff = 2 * s->trigger, length = query_length(queries, query);
        while (cutoff > 1 && log_e_value(&s->statistics, cutoff - 1, length, SHORT_PROTEIN) <=
                                 s->log_preliminary_e)
            cutoff--;
        if (length < s->long_query) cutoff -= cutoff * 3 / 10;
        cutoff = smaller(cutoff, s->trigger);
        search->cutoffs[query] = cutoff;
        search->least_cutoff = smaller(search->least_cutoff, cutoff);
        for (int row = 0; row < length; row++) search->owners[queries->starts[query] + row] = query;
    }
}

static int scan_text(Search *search, const Lookup *lookup, Scan *scan, Trigger *triggers) {
    const Proteins *proteins = search->proteins;
    int span = search->queries->span, waiting = 0;
    for (int diagonal = 0; diagonal < span + EPOCH; diagonal++) scan->last[diagonal] = -EPOCH;
    scan->epoch = (int32_t)proteins->starts[0] - EPOCH;
    scan->end = (int32_t)proteins->starts[proteins->count];
    for (int finished = 0; !finished && !*search->stop;) {
        waiting += CHOOSE_PATH(search->settings->path, find_triggers)(
            scan, lookup, search->settings, span, proteins->text, triggers + waiting);
        finished = scan->next_word == scan->word_count && scan->epoch + EPOCH >= scan->end;
        int done = 0, enough = finished ? 1 : SIEVE_SIZE;
        for (int count; waiting - done >= enough; done += count) {
            count = smaller(SIEVE_SIZE, waiting - done);
            if (extend_triggers(search, triggers + done, count)) return NO_MEMORY;
        }
        waiting -= done;
        for (int i = 0; done && i < waiting; i++) triggers[i] = triggers[done + i];
    }
    search->counts->hits += scan->hits;
    return extend_seeds(search);
}

int search_words(const Queries *queries, const Proteins *proteins, const Settings *settings,
                 List *pairs, Counts *counts, Stop stop) {
    Lookup lookup = {0};
    int status = build_lookup(queries, settings, &lookup, stop);
    counts->lookup_bytes = lookup.bytes;
    size_t span = (size_t)queries->span, hits = (size_t)lookup.longest + HIT_LIMIT + HIT_SLACK;
    int32_t *tables = calloc(2 * span + UINT16_MAX + 1, sizeof *tables);
    uint16_t *lists = calloc(3 * hits + span + EPOCH, sizeof *lists);
    Trigger *triggers = malloc((hits + SIEVE_SIZE) * sizeof *triggers);
    Search search = {queries, proteins, settings, counts, stop, .cells = new_cells(queries),
                     .pairs = pairs};
    if (!status && !(tables && lists && triggers && search.cells)) status = NO_MEMORY;
    if (!status) {
        Scan scan = {.diagonals = lists, .times = lists + hits, .spacing = lists + 2 * hits,
                     .last = (int16_t *)lists + 3 * hits};
        search.owners = tables;
        search.cutoffs = tables + span;
        search.reached = tables + 2 * span;
        set_cutoffs(&search);
        status = scan_text(&search, &lookup, &scan, triggers);
    }
    free_lookup(&lookup);
    free(tables);
    free(lists);
    free(triggers);
    free(search.cells);
    free(search.seeds.items);
    return status;
}
