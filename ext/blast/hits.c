/* Word hits and the two-hit trigger, as short loops with no branch that depends on the data.

   The text is one stream: no word holds END, so proteins need no handling here. It is taken an
   epoch at a time, which keeps times and diagonals in 16 bits. A hit at `time` on the query
   position `row` lies on diagonal time + span - row. */
#include "blast.h"
#include "lanes.h"

enum {
    PREFETCH = 1000, /* the processor does not read ahead across pages; the padding covers this */
    TWICE = 0x10001, /* a time in both halves of 32 bits is the cheapest to copy to every lane */
    DENSE = 16000,   /* entries, past which a word often has more than 8 */
};

/* The codes of the `size` letters that end at text[0], text[1], ..., five bits each. */
INLINE ints letters_to(const uint8_t *text, int size) {
    ints letters = {0};
    for (int back = size - 1; back >= 0; back--)
        letters = letters << 5 | (widen((const int8_t *)text - back) & CODE);
    return letters;
}

/* List the words of this epoch that occur in the neighbourhood, with their times. The last few may
   lie past its end. */
INLINE int find_words(Scan *scan, const Lookup *lookup, const uint8_t *text, int count, int size) {
    ints moments;
    for (int lane = 0; lane < INTS; lane++) moments[lane] = lane * TWICE;
    const uint32_t *endings = lookup->endings;
    int found = 0;
    for (int time = 0; time < count; time += INTS, moments += INTS * TWICE) {
        __builtin_prefetch(text + time + PREFETCH);
        ints prefix = letters_to(text + time - 1, size - 1), letter = letters_to(text + time, 1);
        unsigned mask = greater_ints(gather(endings, prefix << 2) >> letter & 1, (ints){0});
        store_chosen(scan->words + found, prefix << 5 | letter, mask);
        store_chosen(scan->moments + found, moments, mask);
        found += __builtin_popcount(mask);
    }
    return found;
}

#if VECTOR_BYTES == 32
/* A bit for each of the 8 words that end at text[0] to text[7]. The triples abc and bcd are both
   in the flanks of bc, which halves the lanes to gather: these are slow on AMD's processors. */
INLINE unsigned occurring_triples(const uint64_t *flanks, const uint8_t *text) {
    const __m128i codes = _mm_set1_epi8(CODE), even = _mm_set1_epi16(CODE);
#define AT(offset) _mm_loadl_epi64((const __m128i *)(text + (offset)))
    __m128i middles = _mm_maddubs_epi16(AT(-1) & codes, _mm_set1_epi16(1 << 8 | 32));
    __m128i outer = (AT(-2) & even) | _mm_slli_epi16(AT(1) & even, 8);
    native all = (native)all_ints(-1);
    __asm__("" : "+x"(all)); /* as in gather() */
    ints sets = (ints)_mm256_mask_i32gather_epi64((native){0}, (const long long *)flanks,
                                                  _mm_cvtepu16_epi32(middles), all, 8);
    return greater_ints(sets >> (ints)_mm256_cvtepu8_epi32(outer) & 1, (ints){0});
}

/* find_words for words of three letters. */
INLINE int find_triples(Scan *scan, const Lookup *lookup, const uint8_t *text, int count) {
    uint8_t masks[EPOCH / INTS];
    for (int time = 0; time < count; time += INTS) {
        __builtin_prefetch(text + time + PREFETCH);
        masks[time / INTS] = (uint8_t)occurring_triples(lookup->flanks, text + time);
    }
    ints moments = (ints){0, 1, 2, 3, 4, 5, 6, 7} * TWICE;
    int found = 0;
    for (int time = 0; time < count; time += INTS, moments += INTS * TWICE) {
        unsigned mask = masks[time / INTS];
        store_chosen(scan->words + found, letters_to(text + time, 3), mask);
        store_chosen(scan->moments + found, moments, mask);
        found += __builtin_popcount(mask);
    }
    return found;
}
#else
#define find_triples(...) find_words(__VA_ARGS__, 3)
#endif

static void begin_epoch(Scan *scan, const Lookup *lookup, int span, const uint8_t *text,
                        int word_size) {
    int16_t *last = scan->last;
    for (int diagonal = 0; diagonal < span; diagonal++) {
        int16_t time = last[diagonal + EPOCH];
        last[diagonal] = (int16_t)((time > -EPOCH ? time : -EPOCH) - EPOCH);
    }
    for (int diagonal = span; diagonal < span + EPOCH; diagonal++) last[diagonal] = -EPOCH;
    scan->epoch += EPOCH;
    scan->next_word = 0;
    int count = smaller(EPOCH, scan->end - scan->epoch);
    text += scan->epoch;
    int found = word_size == 3 ? find_triples(scan, lookup, text, count)
                               : find_words(scan, lookup, text, count, word_size);
    while (found && scan->moments[found - 1] >= count * TWICE) found--;
    scan->word_count = found;
}

/* Each word copies a whole burst of entries, however few it has; the next overwrites the rest. */
#define DEFINE_LIST_HITS(name, BURST)                                                    \
    INLINE int name(Scan *scan, Lookup lookup, int automaton) {                          \
        typedef uint16_t burst __attribute__((vector_size(2 * BURST), aligned(2)));      \
        typedef int32_t doubled __attribute__((vector_size(2 * BURST)));                 \
        uint16_t *diagonals = scan->diagonals, *times = scan->times;                     \
        size_t count = 0, next = (size_t)scan->next_word, stop = (size_t)scan->word_count; \
        for (; next < stop && count < HIT_LIMIT; next++) {                               \
            uint32_t word = (uint32_t)scan->words[next];                                 \
            size_t slot = automaton ? automaton_slot(&lookup, word) : word;              \
            size_t first = lookup.offsets[slot], size = lookup.offsets[slot + 1] - first; \
            burst now = (burst)((doubled){0} + scan->moments[next]);                     \
            size_t done = 0;                                                             \
            do {                                                                         \
                burst entries = *(const burst *)(lookup.entries + first + done);         \
                *(burst *)(diagonals + count + done) = entries + now;                    \
                *(burst *)(times + count + done) = now;                                  \
            } while (__builtin_expect((done += BURST) < size, 0));                       \
            count += size;                                                               \
        }                                                                                \
        scan->next_word = (int32_t)next;                                                 \
        return (int)count;                                                               \
    }
DEFINE_LIST_HITS(list_sparse_hits, 8)
DEFINE_LIST_HITS(list_dense_hits, VECTOR_BYTES / 2)

static __attribute__((noinline)) int list_hits(Scan *scan, const Lookup *lookup) {
    if (lookup->entry_count > DENSE)
        return lookup->first_slots ? list_dense_hits(scan, *lookup, 1)
                                   : list_dense_hits(scan, *lookup, 0);
    return lookup->first_slots ? list_sparse_hits(scan, *lookup, 1)
                               : list_sparse_hits(scan, *lookup, 0);
}

/* How long after the last hit on its diagonal each hit comes. One that overlaps the last does
   not take its place, so that a run of overlapping hits triggers in the end. */
static __attribute__((noinline)) void space_hits(Scan *scan, int count, int word_size) {
    const uint16_t *diagonals = scan->diagonals, *times = scan->times;
    uint16_t *spacing = scan->spacing;
    int16_t *last = scan->last;
#pragma GCC unroll 4
    for (int hit = 0; hit < count; hit++) {
        size_t diagonal = diagonals[hit];
        int time = times[hit], before = last[diagonal], distance = time - before;
        spacing[hit] = (uint16_t)distance;
        /* overlaps ? before : time, spelled so that the compiler makes no branch */
        last[diagonal] = (int16_t)(before + (distance & (word_size - 1 - distance) >> 31));
    }
}

/* A bit for each of 64 hits that is spaced at least `least` and less than `window`. */
INLINE uint64_t paired_hits(const uint16_t *spacing, int least, int window) {
    uint64_t mask = 0;
    for (int first = 0; first < 64; first += VECTOR_BYTES) {
        int8_t paired[VECTOR_BYTES];
        for (int hit = 0; hit < VECTOR_BYTES; hit++)
            paired[hit] = (uint16_t)(spacing[first + hit] - least) < (uint16_t)(window - least);
        mask |= greater_bytes((bytes)load(paired), all_bytes(0)) << first;
    }
    return mask;
}

/* Go on for at most HIT_LIMIT hits and one word more. Returns the triggers made. */
int KERNEL(find_triggers)(Scan *scan, const Lookup *lookup, const Settings *settings, int span,
                          const uint8_t *text, Trigger *triggers) {
    int window = settings->window, word_size = settings->word_size, made = 0;
    if (scan->next_word == scan->word_count) begin_epoch(scan, lookup, span, text, word_size);
    int count = list_hits(scan, lookup);
    scan->hits += count;
    if (window) space_hits(scan, count, word_size);
    const uint16_t *diagonals = scan->diagonals, *times = scan->times, *spacing = scan->spacing;
    int32_t epoch = scan->epoch;
    for (int first = 0; first < count; first += 64) {
        uint64_t mask = window ? paired_hits(spacing + first, word_size, window) : UINT64_MAX;
        if (count - first < 64) mask &= ((uint64_t)1 << (count - first)) - 1;
        for (; mask; mask &= mask - 1) {
            int hit = first + __builtin_ctzll(mask), time = times[hit];
            triggers[made++] = (Trigger){epoch + time, time + span - diagonals[hit],
                                         window ? spacing[hit] + 1 : 0};
        }
    }
    return made;
}
