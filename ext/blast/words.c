/* The neighbourhood of a batch of queries: every word that scores at least the threshold
   against one of their words. A word is its letters' codes, five bits each, the first
   letter highest. */
#include <string.h>

#include "blast.h"

enum { LETTERS = 20, UNKNOWN = 'X' & CODE, MAX_WORD = 5 };
static const char STANDARD[] = "ACDEFGHIKLMNPQRSTVWY";

typedef struct {
    uint32_t word, entry;
} Neighbour;

typedef struct {
    const Settings *settings;
    const int8_t *matrix;
    uint8_t order[32][LETTERS]; /* for each letter, the standard ones from best score to worst */
    const uint8_t *letters;     /* the query word at hand */
    uint32_t own, entry;
    int threshold;
    int attainable[MAX_WORD + 1]; /* the most that letters from here on can add */
    List found;
    int status;
} Walk;

static void order_letters(Walk *walk) {
    for (int letter = 0; letter < 32; letter++) {
        const int8_t *row = walk->matrix + 32 * letter;
        uint8_t *order = walk->order[letter];
        for (int next = 0; next < LETTERS; next++) {
            int at = next, code = STANDARD[next] & CODE;
            for (; at && row[order[at - 1]] < row[code]; at--) order[at] = order[at - 1];
            order[at] = (uint8_t)code;
        }
    }
}

static void add_word(Walk *walk, uint32_t word) {
    if (walk->found.count >= MAX_WORD_ENTRIES) {
        walk->status = TOO_MANY_WORDS;
        return;
    }
    Neighbour *room = make_room(&walk->found, 1, sizeof *room);
    if (!room) {
        walk->status = NO_MEMORY;
        return;
    }
    *room = (Neighbour){word, walk->entry};
    walk->found.count++;
}

/* Ordered pruning (Delaney): once a letter cannot reach the threshold, no later one can. */
static void add_neighbours(Walk *walk, int depth, uint32_t prefix, int score) {
    const Settings *settings = walk->settings;
    int letter = walk->letters[depth];
    for (int rank = 0; rank < LETTERS; rank++) {
        int other = walk->order[letter][rank], sum = score + walk->matrix[32 * letter + other];
        int viable = sum + walk->attainable[depth + 1] >= walk->threshold;
        if (!viable && settings->ordered_pruning) return;
        uint32_t word = prefix << 5 | (uint32_t)other;
        if (depth + 1 < settings->word_size)
            add_neighbours(walk, depth + 1, word, sum);
        else if (viable && word != walk->own)
            add_word(walk, word);
    }
}

/* A query's own word counts whatever it scores, unless it holds an X. */
static void add_position(Walk *walk) {
    int size = walk->settings->word_size;
    walk->own = 0;
    walk->attainable[size] = 0;
    for (int depth = size - 1; depth >= 0; depth--) {
        int letter = walk->letters[depth];
        walk->own |= (uint32_t)letter << 5 * (size - 1 - depth);
        walk->attainable[depth] =
            walk->attainable[depth + 1] + walk->matrix[32 * letter + walk->order[letter][0]];
    }
    if (!memchr(walk->letters, UNKNOWN, (size_t)size)) add_word(walk, walk->own);
    add_neighbours(walk, 0, 0, 0);
}

/* Anuradha's automaton: an array of states, each with a table of only the words that occur.
   Replaces each word by its slot, and returns the number of slots. */
static size_t number_words(Lookup *lookup, size_t states, Neighbour *found, size_t count) {
    uint32_t slots = 0;
    for (size_t state = 0; state < states; state++) {
        lookup->first_slots[state] = slots;
        if (lookup->endings[state]) slots += (uint32_t)__builtin_popcount(lookup->endings[state]);
    }
    for (size_t i = 0; i < count; i++) found[i].word = automaton_slot(lookup, found[i].word);
    return slots;
}

static int file_flanks(const Neighbour *found, size_t count, size_t states, Lookup *lookup) {
    if (!(lookup->flanks = calloc(states, sizeof(uint64_t)))) return NO_MEMORY;
    lookup->bytes += (int64_t)(states * sizeof(uint64_t));
    for (size_t i = 0; i < count; i++) {
        uint32_t word = found[i].word;
        lookup->flanks[word % states] |= (uint64_t)1 << word / states;
        lookup->flanks[word >> 5] |= (uint64_t)1 << (32 + (word & CODE));
    }
    return DONE;
}

static int file_words(const Settings *settings, Neighbour *found, size_t count, Lookup *lookup) {
    size_t slots = (size_t)1 << 5 * settings->word_size, states = slots / 32;
    size_t state_words = settings->automaton ? 2 * states : states;
    if (!(lookup->endings = calloc(state_words, sizeof(uint32_t)))) return NO_MEMORY;
    lookup->bytes = (int64_t)(state_words * sizeof(uint32_t));
    for (size_t i = 0; i < count; i++)
        lookup->endings[found[i].word >> 5] |= 1u << (found[i].word & CODE);
    if (settings->word_size == 3 && file_flanks(found, count, states, lookup)) return NO_MEMORY;
    if (settings->automaton) {
        lookup->first_slots = lookup->endings + states;
        slots = number_words(lookup, states, found, count);
    }
    uint32_t *offsets = lookup->offsets = calloc(slots + 1, sizeof *offsets);
    lookup->entries = calloc(count + HIT_SLACK, sizeof(uint16_t));
    if (!offsets || !lookup->entries) return NO_MEMORY;
    lookup->entry_count = (int64_t)count;
    lookup->bytes += (int64_t)(slots * sizeof *offsets + count * sizeof(uint16_t));
    for (size_t i = 0; i < count; i++) offsets[found[i].word]++;
    for (size_t slot = 0, total = 0; slot <= slots; slot++) {
        if (offsets[slot] > lookup->longest) lookup->longest = offsets[slot];
        offsets[slot] = (uint32_t)(total += offsets[slot]);
    }
    for (size_t i = count; i--;)
        lookup->entries[--offsets[found[i].word]] = (uint16_t)found[i].entry;
    return DONE;
}

int build_lookup(const Queries *queries, const Settings *settings, Lookup *lookup, Stop stop) {
    Walk walk = {.settings = settings, .matrix = queries->matrix};
    order_letters(&walk);
    for (int query = 0; query < queries->count; query++) {
        int length = query_length(queries, query), end = queries->starts[query] + length;
        walk.threshold =
            length < settings->long_query ? settings->threshold : settings->long_threshold;
        for (int last = end - length + settings->word_size - 1; last < end; last++) {
            if (walk.status || *stop) break;
            walk.letters = queries->codes + last + 1 - settings->word_size;
            walk.entry = (uint32_t)(queries->span - last);
            add_position(&walk);
        }
    }
    if (!walk.status)
        walk.status = file_words(settings, walk.found.items, walk.found.count, lookup);
    free(walk.found.items);
    return walk.status;
}

void free_lookup(Lookup *lookup) {
    free(lookup->endings);
    free(lookup->flanks);
    free(lookup->offsets);
    free(lookup->entries);
}
