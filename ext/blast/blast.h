/* What the stages of BLASTP share. In the order that data flows:

     words.c       the query's neighbourhood, as a table or an automaton
     hits.c        word hits, and the two-hit trigger
     sieve.c       many ungapped extensions at once, to drop the hopeless ones
     ungapped.c    one ungapped extension
     band.c        gapped and semi-gapped extension on vectors
     gapped.c      the same a cell at a time, and with traceback
     search.c      drives all of these over a run of proteins
     exhaustive.c  Smith-Waterman scores, in place of all the above
     align.c       the alignments that are reported

   Text comes from a file, so each residue code is masked with CODE before it is an index. */
#ifndef ADRASTEIA_BLAST_H
#define ADRASTEIA_BLAST_H

#include <stdint.h>
#include <stdlib.h>

enum {
    CODE = 31,
    BARRIER = -128,    /* the score of anything against the end of a sequence */
    QUERY_MARGIN = 64, /* END codes around a batch, and barriers around each query's rows */
    MAX_SPAN = 61440,  /* a batch's diagonals, with those of an epoch, fit 16 bits */
    PERIOD = 10,       /* Cameron's N */
    MAX_WORD_ENTRIES = 1 << 25,
};
enum { DONE, NO_MEMORY, TOO_MANY_WORDS };
enum { UNGAPPED_VECTOR, UNGAPPED_PROFILE, UNGAPPED_MATRIX, UNGAPPED_DOUBLET };
enum { GAPPED_VECTOR, GAPPED_REORDERED, GAPPED_PLAIN };

typedef const volatile uint8_t *Stop;

/* The Gumbel distribution of scores. An alignment of score y has a length of mean a y + b and
   variance alpha y + beta in each sequence; sigma y + tau is the covariance of the two. */
typedef struct {
    double lambda_, log_k, a, b, alpha, beta, sigma, tau, residues;
} Statistics;

typedef struct {
    int path;
    int word_size, ordered_pruning, automaton;
    int threshold, long_threshold, long_query; /* the second serves queries at least this long */
    int window; /* 0 extends every hit */
    int ungapped, ungapped_drop, trigger;
    int gapped, restricted, gap_open, gap_extend, gapped_drop, final_drop;
    int semi_gapped, semi_open;
    double semi_ratio, log_max_e, log_preliminary_e;
    Statistics statistics;
} Settings;

/* A batch of queries. Query q is codes[starts[q] .. starts[q + 1] - 1). */
typedef struct {
    int count, span, stride;
    const uint8_t *codes;
    const int32_t *starts;
    const int8_t *matrix;   /* [32][32] */
    const int8_t *profile;  /* [span][32]: the matrix row of each position */
    const int8_t *doublets; /* [1024][1024], for UNGAPPED_DOUBLET only */
    /* [32][stride]: each letter against the queries. Query q begins at row_start(q). */
    const int8_t *rows;
    const int8_t *mirrored; /* each row reversed */
} Queries;

/* A run of proteins. Protein p is text[starts[p] .. starts[p + 1] - 1), with END on each side. */
typedef struct {
    int count;
    const uint8_t *text;
    const uint32_t *starts;
} Proteins;

/* The query positions of a word are entries[offsets[slot] .. offsets[slot + 1]). In the full
   table a word is its own slot. The automaton has slots only for the words that occur, and its
   state is all but a word's last letter. */
typedef struct {
    uint32_t *endings;     /* by state, a bit for each letter that ends a word */
    uint32_t *first_slots; /* by state; NULL for the full table */
    uint64_t *flanks;      /* for triples, by two letters: the letters before, then the endings */
    uint32_t *offsets;
    uint16_t *entries; /* span less the position of the word's last residue */
    int64_t entry_count, longest, bytes;
} Lookup;

/* Counting the endings below a letter hashes it within its state, and never collides. */
static inline uint32_t automaton_slot(const Lookup *lookup, uint32_t word) {
    uint32_t below = lookup->endings[word >> 5] & ((1u << (word & CODE)) - 1);
    return lookup->first_slots[word >> 5] + (uint32_t)__builtin_popcount(below);
}

/* Hits to extend: the last residue of the word in the text and in the batch, and how many
   residues back from there the earlier hit ends, counting both (0 with the one-hit trigger). */
typedef struct {
    int32_t position, row, need;
} Trigger;

typedef struct {
    int32_t position, row, length, score;
} Segment;

/* A local alignment. Offsets are within the query and the protein; stops are exclusive. */
typedef struct {
    int32_t query, protein, score, query_start, query_stop, start, stop, query_seed, seed;
    double log_e;
} Pair;

/* One direction of a gapped extension: rows are protein residues and columns query residues. */
typedef struct {
    const uint8_t *protein; /* row r has protein[(r - 1) * step] */
    const int8_t *scores;   /* column c has scores[letter * stride + c - 1] */
    int step, stride, rows, columns;
} Grid;

typedef struct {
    int open, extend, drop;
    int semi_gapped; /* gaps lie only in rows and columns that are multiples of PERIOD */
} Costs;

typedef struct {
    int score, rows, columns;
} Reach;

typedef struct {
    int64_t hits, ungapped, semi_gapped, gapped, lookup_bytes;
} Counts;

typedef struct {
    void *items;
    size_t count, capacity;
} List;

/* Room for `extra` more items, which the caller counts. NULL when memory runs out. */
static inline void *make_room(List *list, size_t extra, size_t size) {
    if (!list->items || list->count + extra > list->capacity) {
        size_t capacity = 2 * (list->count + extra) + 16;
        void *items = realloc(list->items, capacity * size);
        if (!items) return NULL;
        list->items = items;
        list->capacity = capacity;
    }
    return (char *)list->items + list->count * size;
}

static inline int larger(int a, int b) { return a > b ? a : b; }
static inline int smaller(int a, int b) { return a < b ? a : b; }

static inline int query_length(const Queries *queries, int query) {
    return queries->starts[query + 1] - queries->starts[query] - 1;
}

static inline int protein_length(const Proteins *proteins, int protein) {
    return (int)(proteins->starts[protein + 1] - proteins->starts[protein] - 1);
}

static inline int row_start(const Queries *queries, int query) {
    return queries->starts[query] + QUERY_MARGIN * query;
}

/* What lies after (step 1) or before (step -1) a pair's seed. */
static inline Grid grid_from(const Queries *queries, const Proteins *proteins, const Pair *pair,
                             int step) {
    const uint8_t *seed = proteins->text + proteins->starts[pair->protein] + pair->seed;
    int at = row_start(queries, pair->query) + pair->query_seed, stride = queries->stride;
    if (step < 0)
        return (Grid){seed - 1, queries->mirrored + stride - at, -1, stride, pair->seed,
                      pair->query_seed};
    return (Grid){seed, queries->rows + at, 1, stride,
                  protein_length(proteins, pair->protein) - pair->seed,
                  query_length(queries, pair->query) - pair->query_seed};
}

/* Scratch memory that serves any one extension or Smith-Waterman matrix of a batch. */
static inline void *new_cells(const Queries *queries) {
    return aligned_alloc(64, ((size_t)queries->span / 64 + 2) * 64 * 2 * sizeof(int32_t));
}

enum { EPOCH = 4096, HIT_LIMIT = 2048, HIT_SLACK = 128, SIEVE_SIZE = 512 };

/* The hit finder's place in the text. Diagonals and times count from the start of the epoch. */
typedef struct {
    int32_t epoch, end, next_word, word_count;
    int16_t *last;                         /* by diagonal, the time of its last hit */
    uint16_t *diagonals, *times, *spacing; /* for each hit */
    int32_t words[EPOCH], moments[EPOCH];  /* those that have hits, and when */
    int64_t hits;
} Scan;

int build_lookup(const Queries *, const Settings *, Lookup *, Stop);
void free_lookup(Lookup *);
int extend_ungapped(const Queries *, const Settings *, const uint8_t *text, Trigger, Segment *);
Reach extend_scalar(const Grid *, Costs, int recursion, int restricted, void *cells);
int trace_extension(const Grid *, Costs, void *cells, Reach *, List *moves, Stop);
double log_e_value(const Statistics *, double score, double query_length, double protein_length);
int search_words(const Queries *, const Proteins *, const Settings *, List *, Counts *, Stop);
int search_exhaustively(const Queries *, const Proteins *, const int32_t *order, const Settings *,
                        List *pairs, Stop);
int align_pair(const Queries *, const Proteins *, const Settings *, Pair *, List *moves, Stop);

#define DECLARE_KERNELS(path)                                                                     \
    int find_triggers_##path(Scan *, const Lookup *, const Settings *, int span,                  \
                             const uint8_t *text, Trigger *);                                     \
    int sieve_##path(const Queries *, const uint8_t *text, int drop, int cutoff, Trigger *, int); \
    Reach extend_band_##path(const Grid *, Costs, void *cells);                                   \
    int score_proteins_##path(const Queries *, int query, const Proteins *, const int32_t *order, \
                              Costs, int32_t *scores, Stop);                                      \
    Reach best_cell_##path(const Grid *, Costs, void *cells, Stop);

DECLARE_KERNELS(baseline)
DECLARE_KERNELS(avx2)
DECLARE_KERNELS(avx512)

enum { SATURATED = 255 }; /* score_proteins gives this for any score that is as high or higher */

#endif
