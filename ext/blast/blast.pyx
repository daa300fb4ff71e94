"""The BLASTP kernels. blast.h describes the stages; the choices are made in adrasteia.blast."""

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

import numpy as np


cdef extern from "blast.h" nogil:
    enum: CODE, BARRIER, QUERY_MARGIN, MAX_SPAN, NO_MEMORY, TOO_MANY_WORDS, UNGAPPED_DOUBLET

    ctypedef struct Statistics:
        double lambda_, log_k, a, b, alpha, beta, sigma, tau, residues

    ctypedef struct Settings:
        int path, word_size, threshold, long_threshold, long_query
        int ordered_pruning, automaton, window
        int ungapped, ungapped_drop, trigger
        int gapped, restricted, gap_open, gap_extend, gapped_drop, final_drop
        int semi_gapped, semi_open
        double semi_ratio, log_max_e, log_preliminary_e
        Statistics statistics

    ctypedef struct Queries:
        int count, span, stride
        const uint8_t *codes
        const int32_t *starts
        const int8_t *matrix
        const int8_t *profile
        const int8_t *doublets
        const int8_t *rows
        const int8_t *mirrored

    ctypedef struct Proteins:
        int count
        const uint8_t *text
        const uint32_t *starts

    ctypedef struct Pair:
        int32_t query, protein, query_start, start

    ctypedef struct Counts:
        int64_t hits, ungapped, semi_gapped, gapped, lookup_bytes

    ctypedef struct List:
        void *items
        size_t count, capacity

    int search_words(const Queries *, const Proteins *, const Settings *, List *, Counts *,
                     const uint8_t *)
    int search_exhaustively(const Queries *, const Proteins *, const int32_t *, const Settings *,
                            List *, const uint8_t *)
    int align_pair(const Queries *, const Proteins *, const Settings *, Pair *, List *,
                   const uint8_t *)


PAIR = np.dtype(
    [
        (name, np.int32)
        for name in "query protein score query_start query_stop start stop query_seed seed".split()
    ]
    + [("log_e", np.float64)],
    align=True,
)


class TooManyWords(Exception):
    """The neighbourhood of a batch is too large to hold."""


cdef check(int status):
    if status == NO_MEMORY:
        raise MemoryError
    if status == TOO_MANY_WORDS:
        raise TooManyWords


cdef class Batch:
    """Queries laid out for the kernels. Lower-case letters are masked: they score as X."""

    cdef Queries queries
    cdef Settings settings
    cdef const uint8_t[::1] letters
    cdef list arrays
    cdef readonly int64_t profile_bytes

    def __init__(self, sequences, matrix, dict settings):
        self.settings = settings
        self.arrays = []
        count = len(sequences)
        margin = b"\0" * QUERY_MARGIN
        letters = np.frombuffer(margin + "\0".join(sequences).encode() + margin, np.uint8)
        if not count or len(letters) > MAX_SPAN:
            raise ValueError("a batch is empty or too long")
        codes = np.where(letters >= ord("a"), ord("X"), letters).astype(np.uint8) & CODE
        starts = np.cumsum([QUERY_MARGIN, *(len(text) + 1 for text in sequences)], dtype=np.int32)
        scores = np.array(matrix, np.int8).reshape(32, 32)
        scores[0, :] = scores[:, 0] = BARRIER
        spaced = np.insert(codes, np.repeat(starts[1:count + 1], QUERY_MARGIN), 0)
        rows = scores.T.take(spaced, axis=1)
        self.letters = letters
        self.queries.count = count
        self.queries.span = len(codes)
        self.queries.stride = len(spaced)
        self.queries.codes = <const uint8_t *> self.hold(codes)
        self.queries.starts = <const int32_t *> self.hold(starts)
        self.queries.matrix = <const int8_t *> self.hold(scores)
        self.queries.profile = <const int8_t *> self.hold(scores.take(codes, axis=0))
        self.queries.rows = <const int8_t *> self.hold(rows)
        self.queries.mirrored = <const int8_t *> self.hold(rows[:, ::-1])
        if self.settings.ungapped == UNGAPPED_DOUBLET:
            sums = scores.astype(np.int16)[:, None, :, None] + scores[None, :, None, :]
            doublets = np.where(sums < BARRIER // 2, BARRIER, sums).astype(np.int8)
            self.queries.doublets = <const int8_t *> self.hold(doublets)

    cdef const void *hold(self, array) except NULL:
        cdef const uint8_t[::1] data = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
        self.arrays.append(data)
        self.profile_bytes += len(data)
        return &data[0]

    def search(self, const uint8_t[::1] text, const uint32_t[::1] starts, bint exhaustive,
               const uint8_t[::1] stop):
        """The pairs that pass the E-value cut-off, and counts of the work done.

        The caller has checked `starts`, here and in `align`.
        """
        cdef Proteins proteins = Proteins(len(starts) - 1, &text[0], &starts[0])
        cdef List found = List(NULL, 0, 0)
        cdef Counts counts = Counts(0, 0, 0, 0, 0)
        cdef const int32_t[::1] order
        cdef uint8_t[::1] copied
        cdef int status
        if exhaustive:
            order = np.argsort(np.diff(starts))[::-1].astype(np.int32)
        with nogil:
            if exhaustive:
                status = search_exhaustively(&self.queries, &proteins, &order[0], &self.settings,
                                             &found, &stop[0])
            else:
                status = search_words(&self.queries, &proteins, &self.settings, &found, &counts,
                                      &stop[0])
        try:
            check(status)
            pairs = np.empty(found.count, PAIR)
            if found.count:
                copied = pairs.view(np.uint8)
                memcpy(&copied[0], found.items, found.count * sizeof(Pair))
            return pairs, counts
        finally:
            free(found.items)

    def align(self, const uint8_t[::1] text, const uint32_t[::1] starts, pairs,
              const uint8_t[::1] stop):
        """Trace pairs back, filling in the places of those from an exhaustive search.

        Returns three rows of letters (query, midline, protein), each pair's offset in them, and
        for each pair its identities, positives, gap residues and gap openings.
        """
        cdef Proteins proteins = Proteins(len(starts) - 1, &text[0], &starts[0])
        cdef uint8_t[::1] raw = pairs.view(np.uint8)
        cdef Pair *pair = <Pair *> &raw[0]
        cdef Py_ssize_t i, count = len(pairs)
        cdef int64_t[::1] offsets = np.zeros(count + 1, np.int64)
        cdef int64_t[:, ::1] tallies = np.zeros((count, 4), np.int64)
        cdef uint8_t[:, ::1] lines
        cdef List moves = List(NULL, 0, 0)
        cdef int status = 0
        try:
            with nogil:
                for i in range(count):
                    if not status and not stop[0]:
                        status = align_pair(&self.queries, &proteins, &self.settings, pair + i,
                                            &moves, &stop[0])
                    offsets[i + 1] = moves.count
            check(status)
            lines = np.empty((3, moves.count), np.uint8)
            with nogil:
                for i in range(count):
                    self.spell(&proteins, pair + i, <uint8_t *> moves.items, offsets[i],
                               offsets[i + 1], lines, &tallies[i, 0])
            return np.asarray(lines), np.asarray(offsets), np.asarray(tallies)
        finally:
            free(moves.items)

    cdef void spell(self, const Proteins *proteins, const Pair *pair, const uint8_t *moves,
                    int64_t first, int64_t last, uint8_t[:, ::1] lines,
                    int64_t *tally) noexcept nogil:
        cdef const char *letter_of = b"?ABCDEFGHIJKLMNOPQRSTUVWXYZ*????"
        cdef int row = self.queries.starts[pair.query] + pair.query_start
        cdef const uint8_t *residue = proteins.text + proteins.starts[pair.protein] + pair.start
        cdef int64_t column
        cdef int code, same, positive
        for column in range(first, last):
            code = residue[0] & CODE
            lines[0, column] = c"-" if moves[column] == c"I" else self.letters[row]
            lines[2, column] = c"-" if moves[column] == c"D" else letter_of[code]
            if moves[column] == c"M":
                same = (self.letters[row] & CODE) == code
                positive = same or self.queries.profile[32 * row + code] > 0
                lines[1, column] = letter_of[code] if same else c"+" if positive else c" "
                tally[0] += same
                tally[1] += positive
            else:
                lines[1, column] = c" "
                tally[2] += 1
                tally[3] += column == first or moves[column - 1] != moves[column]
            row += moves[column] != c"I"
            residue += moves[column] != c"D"
