"""Reading hits back from the shards: alignments, flanks and matrix scores."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport abs, free, malloc
from libc.string cimport memcpy

from hit cimport *

import numpy as np

from adrasteia.strings import Strings

include "alignment.pxi"

cdef const char *LETTERS = b"-ABCDEFGHIJKLMNOPQRSTUVWXYZ*????"

TEXTS = ("matched", "edits", "before", "after", "context_before", "context_after", "alignment",
         "aligned_peptide", "aligned_protein")
cdef enum:
    MATCHED_TEXT, EDITS, BEFORE, AFTER, CONTEXT_BEFORE, CONTEXT_AFTER, ALIGNMENT, ALIGNED_PEPTIDE
    ALIGNED_PROTEIN, TEXT_COUNT
cdef enum:
    CONTEXT = 10


cdef struct Place:
    int64_t first_protein
    const uint8_t *text
    const uint32_t *starts


cdef struct Site:
    const uint8_t *protein
    int64_t protein_length
    const int64_t *sites  # NULL unless the peptide is discontinuous


cdef inline uint8_t *put_number(uint8_t *out, int64_t number) noexcept nogil:
    if number >= 10:
        out = put_number(out, number // 10)
    out[0] = 48 + number % 10
    return out + 1


cdef inline uint8_t *put_letters(uint8_t *out, const uint8_t *codes, int64_t count) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        out[i] = LETTERS[codes[i] & 31]
    return out + count


cdef inline uint8_t *put_residues(uint8_t *out, const uint8_t *codes, int count) noexcept nogil:
    """As put_letters for codes of A to Z, but in whole lines of 32, which may overrun."""
    cdef uint64_t words[4]
    cdef int i, line
    for line in range((count + 31) // 32):
        memcpy(words, codes + 32 * line, 32)
        for i in range(4):
            words[i] = words[i] & 0x1F1F1F1F1F1F1F1FULL | 0x4040404040404040ULL
        memcpy(out + 32 * line, words, 32)
    return out + count


cdef uint8_t *put_edits(
    uint8_t *out, Aligner *aligner, const int64_t *sites, const uint8_t *columns, int count
) noexcept nogil:
    cdef int column, i = 0, j = 0
    cdef uint8_t kind
    cdef uint8_t *first = out
    for column in range(count):
        kind = columns[column]
        if kind != b"=" and kind != b"~":
            if out != first:
                out[0] = b","
                out += 1
            if kind == b"I":
                out = put_number(out, i)
                memcpy(out, b"ins", 3)
                out = put_letters(out + 3, aligner.protein + j, 1)
            else:
                out = put_letters(out, aligner.peptide + i, 1)
                out = put_number(out, i + 1 if sites == NULL else sites[i])
                if kind == b"D":
                    memcpy(out, b"del", 3)
                    out += 3
                else:
                    out = put_letters(out, aligner.protein + j, 1)
        i += kind != b"I"
        j += kind != b"D"
    return out


cdef uint8_t *put_gapped(
    uint8_t *out, const uint8_t *codes, const uint8_t *columns, int count, uint8_t gap
) noexcept nogil:
    cdef int column
    for column in range(count):
        out[column] = b"-" if columns[column] == gap else LETTERS[codes[0] & 31]
        codes += columns[column] != gap
    return out + count


cdef uint8_t *put_sites(uint8_t *out, Aligner *aligner, const int64_t *sites) noexcept nogil:
    cdef int i
    for i in range(aligner.length):
        if i:
            memcpy(out, b", ", 2)
            out += 2
        out = put_number(put_letters(out, aligner.protein + i, 1), sites[i])
    return out


cdef class Reader:
    """Reads hits that a Searcher made, and so has checked, from the same shards."""

    cdef object shards
    cdef Place *places
    cdef int64_t place_count, longest
    cdef const uint8_t[::1] codes
    cdef const int64_t[::1] offsets, sites
    cdef Aligner rules

    def __cinit__(self, shards, peptides, matching):
        cdef const uint8_t[::1] text
        cdef const uint32_t[::1] starts
        cdef int64_t i
        self.shards, self.place_count = list(shards), len(shards)
        self.codes, self.offsets, self.sites = peptides.codes, peptides.offsets, peptides.sites
        self.longest = peptides.longest
        self.rules.strict, self.rules.relaxed = matching.strict, matching.relaxed
        self.rules.ambiguous = matching.ambiguous
        self.places = <Place *>malloc(len(shards) * sizeof(Place) + 1)
        if self.places == NULL:
            raise MemoryError
        for i, shard in enumerate(shards):
            text, starts = shard.text, shard.starts
            self.places[i] = Place(shard.first_protein, &text[0], &starts[0])

    def __dealloc__(self):
        free(self.places)

    cdef inline Site locate(self, const Hit *hit) noexcept nogil:
        cdef int64_t half, low = 0, count = self.place_count
        while count > 1:  # a binary search with no branch to mispredict
            half = count >> 1
            low += half * (self.places[low + half].first_protein <= hit.protein)
            count -= half
        cdef const uint32_t *start = self.places[low].starts + (
            hit.protein - self.places[low].first_protein)
        cdef Site site = Site(self.places[low].text + start[0], start[1] - start[0] - 1, NULL)
        if self.sites.shape[0] and self.sites[self.offsets[hit.peptide]]:
            site.sites = &self.sites[self.offsets[hit.peptide]]
        return site

    cdef inline int line_up(
        self, Aligner *aligner, const Hit *hit, const Site *site, uint8_t *columns
    ) noexcept nogil:
        """Align a hit. `columns` has room for four times the longest peptide."""
        cdef uint8_t *gathered = columns + 3 * self.longest
        cdef int i
        aligner.peptide = &self.codes[self.offsets[hit.peptide]]
        aligner.length = self.offsets[hit.peptide + 1] - self.offsets[hit.peptide]
        aligner.protein, aligner.stretch = site.protein + hit.start, hit.length
        if site.sites != NULL:
            for i in range(aligner.length):
                gathered[i] = site.protein[site.sites[i] - 1]
            aligner.protein, aligner.stretch = gathered, aligner.length
        return align(aligner, hit.errors, columns)

    def describe(self, const Hit[::1] hits, names):
        """The named columns among TEXTS, as Strings."""
        cdef int64_t row, start, stop, size = 0, errors = 0, rows = hits.shape[0]
        cdef int which, count = 0
        cdef uint8_t *begins[<int>TEXT_COUNT]
        cdef uint8_t *out[<int>TEXT_COUNT]
        cdef int64_t *offsets[<int>TEXT_COUNT]
        cdef uint8_t[::1] data, columns = np.empty(4 * self.longest + 1, np.uint8)
        cdef int64_t[::1] bounds
        cdef const Hit *hit
        cdef Site site
        cdef Aligner aligner = self.rules
        for row in range(rows):
            size += hits[row].length
            errors += hits[row].errors
        if self.sites.shape[0]:
            size = min(8 * size, rows * 8 * self.longest)  # "R12345, "
        result = {}
        for which, name in enumerate(TEXTS):
            begins[which] = out[which] = NULL
            if name in names:
                room = (10 * errors if which == EDITS else rows if which in (BEFORE, AFTER)
                        else CONTEXT * rows if which in (CONTEXT_BEFORE, CONTEXT_AFTER)
                        else size + errors)
                result[name] = strings = Strings(
                    np.empty(room + 32, np.uint8), np.zeros(rows + 1, np.int64))
                data, bounds = strings.data, strings.offsets
                begins[which] = out[which] = &data[0]
                offsets[which] = &bounds[0]
        cdef bint shown = out[<int>ALIGNMENT] or out[<int>ALIGNED_PEPTIDE] or out[<int>ALIGNED_PROTEIN]

        cdef uint8_t[::1] site_bytes = np.empty((rows + 1) * sizeof(Site), np.uint8)
        cdef Site *sites = <Site *>&site_bytes[0]

        with nogil:
            for row in range(rows):  # apart from the work below, so that cache misses overlap
                sites[row] = self.locate(&hits[row])
            for row in range(rows):
                if row + 16 < rows:
                    prefetch(sites[row + 16].protein + hits[row + 16].start - 1)
                    prefetch(sites[row + 16].protein + hits[row + 16].start + hits[row + 16].length)
                hit, site = &hits[row], sites[row]
                start, stop, count = hit.start, hit.start + hit.length, 0
                if shown or site.sites != NULL or (hit.errors and out[<int>EDITS]):
                    count = self.line_up(&aligner, hit, &site, &columns[0])
                    if count < 0:
                        break
                for which in range(TEXT_COUNT):
                    if out[which] == NULL:
                        continue
                    if which == MATCHED_TEXT and site.sites != NULL:
                        out[which] = put_sites(out[which], &aligner, site.sites)
                    elif which == MATCHED_TEXT:
                        out[which] = put_residues(out[which], site.protein + start, hit.length)
                    elif which == EDITS:
                        if hit.errors:
                            out[which] = put_edits(out[which], &aligner, site.sites, &columns[0], count)
                    elif which == BEFORE:  # a record's end is spelt `-`
                        out[which] = put_letters(out[which], site.protein + start - 1, 1)
                    elif which == AFTER:
                        out[which] = put_letters(out[which], site.protein + stop, 1)
                    elif which == CONTEXT_BEFORE:
                        out[which] = put_letters(
                            out[which], site.protein + max(0, start - CONTEXT), min(start, CONTEXT))
                    elif which == CONTEXT_AFTER:
                        out[which] = put_letters(
                            out[which], site.protein + stop, min(site.protein_length - stop, CONTEXT))
                    elif which == ALIGNMENT:
                        memcpy(out[which], &columns[0], count)
                        out[which] += count
                    elif which == ALIGNED_PEPTIDE:
                        out[which] = put_gapped(out[which], aligner.peptide, &columns[0], count, b"I")
                    else:
                        out[which] = put_gapped(out[which], aligner.protein, &columns[0], count, b"D")
                    offsets[which][row + 1] = out[which] - begins[which]
        free(aligner.cells)
        if count < 0:
            raise MemoryError
        for strings in result.values():
            strings.data = strings.data[:strings.offsets[rows]]
        return result

    def score(self, const Hit[::1] hits, const int32_t[:, ::1] matrix, int gap_open, int gap_extend):
        """Each hit's alignment score, a gap of n costing gap_open + n * gap_extend."""
        result = np.zeros(hits.shape[0], np.int64)
        cdef int64_t[::1] scores = result
        cdef uint8_t[::1] columns = np.empty(4 * self.longest + 1, np.uint8)
        cdef Aligner aligner = self.rules
        cdef Site site
        cdef int64_t row
        cdef int column, i, j, count = 0
        cdef uint8_t kind
        with nogil:
            for row in range(hits.shape[0]):
                site = self.locate(&hits[row])
                count = self.line_up(&aligner, &hits[row], &site, &columns[0])
                if count < 0:
                    break
                i = j = 0
                for column in range(count):
                    kind = columns[column]
                    if kind != b"I" and kind != b"D":
                        scores[row] += matrix[aligner.peptide[i], aligner.protein[j] & 31]
                    elif column and columns[column - 1] == kind:
                        scores[row] -= gap_extend
                    else:
                        scores[row] -= gap_open + gap_extend
                    i += kind != b"I"
                    j += kind != b"D"
        free(aligner.cells)
        if count < 0:
            raise MemoryError
        return result

    def edges(self, const Hit[::1] hits):
        """Rows of codes: before each hit, its first residue, its last, and after it."""
        result = np.empty((4, hits.shape[0]), np.uint8)
        cdef uint8_t[:, ::1] codes = result
        cdef const uint8_t *first
        cdef int64_t row
        with nogil:
            for row in range(hits.shape[0]):
                first = self.locate(&hits[row]).protein + hits[row].start
                codes[0, row], codes[1, row] = (first - 1)[0] & 31, first[0] & 31
                codes[2, row] = first[hits[row].length - 1] & 31
                codes[3, row] = first[hits[row].length] & 31
        return result

    def protein_lengths(self, const Hit[::1] hits, const int64_t[::1] rows):
        result = np.empty(rows.shape[0], np.int64)
        cdef int64_t[::1] lengths = result
        cdef int64_t i
        with nogil:
            for i in range(rows.shape[0]):
                lengths[i] = self.locate(&hits[rows[i]]).protein_length
        return result
