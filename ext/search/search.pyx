"""Searching stretches of shards. The routes propose places; agrep.pxi turns them into hits."""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t, uintptr_t
from libc.stdlib cimport abs, free, malloc, qsort, realloc
from libc.string cimport memchr, memcpy, memset

from codeword cimport Scheme, piece_bit, piece_bit_count, read_scheme
from hit cimport *
from kernels cimport *

import numpy as np

from adrasteia.search.records import HIT

include "state.pxi"
include "agrep.pxi"
include "scan.pxi"
include "filter.pxi"
include "seeds.pxi"


cdef inline uint8_t *carve(uint8_t **arena, int64_t size) noexcept nogil:
    cdef uint8_t *part = <uint8_t *>((<uintptr_t>arena[0] + 63) & ~<uintptr_t>63)
    arena[0] = part + size
    return part


cdef class Searcher:
    """One thread's working memory. After `open`, call any routes, then `finish`."""

    cdef Search search
    cdef Filter index
    cdef void *memory
    cdef object peptides, shard
    cdef const uint8_t[::1] stop, text
    cdef const uint32_t[::1] starts
    cdef int64_t first, last

    def __cinit__(self, peptides, matching, int path, const uint8_t[::1] stop):
        cdef const uint8_t[::1] codes = peptides.codes
        cdef const int64_t[::1] offsets = peptides.offsets, errors = peptides.errors
        cdef Search *search = &self.search
        self.peptides, self.stop = peptides, stop
        search.kernels, search.stop, search.peptide = kernels_for(path), &stop[0], -1
        search.all_codes, search.offsets, search.all_errors = &codes[0], &offsets[0], &errors[0]
        search.strict, search.relaxed = matching.strict, matching.relaxed
        search.indels, search.ambiguous = matching.indels, matching.ambiguous

        # Pages that a search never touches cost nothing, so each part gets its largest size.
        cdef int64_t longest = peptides.longest, masks = 32 * 8 * (longest // 64 + 1)
        cdef int64_t plane = 64 * (MAX_STEPS + 2), cells = 8 * (longest + 1) * (search.ambiguous + 1)
        cdef int64_t rows = (MAX_FILTER_WINDOW * MAX_PIECE + 1) * (CHUNK_BYTES + 64)
        self.memory = malloc(4 * masks + cells + 39 * plane + rows + 32 * CHUNK_BYTES + 1024)
        if self.memory == NULL:
            raise MemoryError
        cdef uint8_t *arena = <uint8_t *>self.memory
        search.relaxed_masks = <uint64_t *>carve(&arena, masks)
        search.forward_masks = <uint64_t *>carve(&arena, masks)
        search.backward_masks = <uint64_t *>carve(&arena, masks)
        search.column = <uint64_t *>carve(&arena, masks)
        search.cells = <int *>carve(&arena, cells)
        search.tile.planes = carve(&arena, 32 * plane)
        search.tile.scratch = carve(&arena, 5 * plane)
        search.tile.found = carve(&arena, plane)
        search.tile.found_steps = <int *>carve(&arena, plane)
        self.index.blocks = <uint32_t *>carve(&arena, 32 * CHUNK_BYTES)
        self.index.rows = carve(&arena, rows)
        memset(self.index.rows, 0xFF, CHUNK_BYTES)

    def __dealloc__(self):
        free(self.memory)
        free(self.search.finds)

    def open(self, shard, int64_t first, int64_t last, int64_t limit):
        """Turn to proteins `first` up to `last` of a shard, with room for about `limit` hits."""
        cdef Search *search = &self.search
        self.shard, self.text, self.starts = shard, shard.text, shard.starts
        self.first, self.last = first, last
        search.text, search.size = &self.text[0], self.text.shape[0]
        search.low, search.high = self.starts[first], self.starts[last]
        search.status, search.count, search.limit, search.peptide = RUNNING, 0, limit, -1
        memset(search.verified, 0, sizeof(search.verified))
        if not PADDING <= search.low < search.high <= search.size - PADDING:
            raise self.shard.damaged("a protein lies outside it")

    def scan(self, const int64_t[::1] peptides):
        with nogil:
            scan_all(&self.search, &peptides[0], peptides.shape[0])

    def scan_cells(self, const int64_t[::1] peptides, const uint32_t[::1] cells):
        """Scan for hits that end in the given 32-residue cells of the open stretch."""
        with nogil:
            scan_stripes(&self.search, &peptides[0], peptides.shape[0], &cells[0], cells.shape[0],
                         0, 32)

    cdef use_slices(self):
        cdef const uint8_t[:, ::1] slices = self.shard.slices
        self.index.scheme = read_scheme(self.shard.scheme)
        self.index.slices, self.index.slice_bytes = &slices[0, 0], slices.shape[1]
        self.index.longest = self.shard.scheme.pieces[len(self.shard.scheme.pieces) - 1]

    def filter(self, const int64_t[::1] peptides):
        cdef int64_t i
        self.use_slices()
        with nogil:
            for i in range(peptides.shape[0]):
                filter_peptide(&self.search, &self.index, peptides[i], True)

    def survey(self, const int64_t[::1] peptides, int lines):
        """Try the filter on `lines` of 512 blocks from the middle of the stretch, ending it.

        Gives, for each peptide, the share of blocks that pass, the filter's cells (window residues
        times error levels) and the length of the window that a scan would use.
        """
        cdef Search *search = &self.search
        cdef int64_t i, line
        cdef int count, length = 0
        cdef bint indexed = lines > 0
        result = np.ones((3, peptides.shape[0]))
        cdef double[:, ::1] figures = result
        cdef double blocks = 1
        if indexed:
            self.use_slices()
            line = 512 * self.index.scheme.block
            search.low = max(search.low, ((search.low + search.high) // 2 // line - lines) * line)
            search.high = min(search.high, (search.low // line + lines) * line)
            blocks = (search.high - search.low) / <double>self.index.scheme.block
        with nogil:
            for i in range(peptides.shape[0]):
                figures[2, i] = scan_window(search, peptides[i]).length
                if indexed:
                    count = cut_windows(search, &self.index, peptides[i], &length)
                    figures[0, i] = filter_peptide(search, &self.index, peptides[i], False) / blocks
                    figures[1, i] = count * length * (search.errors // count + 1)
        return result

    def probe(self, tables):
        cdef const uint32_t[::1] bloom, buckets
        cdef const uint8_t[::1] seeds
        cdef int i, count = len(tables)
        cdef uint8_t[::1] memory = np.empty(count * sizeof(SeedTable), np.uint8)
        cdef SeedTable *laid = <SeedTable *>&memory[0]
        for i, table in enumerate(tables):
            bloom, buckets, seeds = table.bloom, table.buckets, table.seeds
            laid[i] = SeedTable(
                table.mask, table.stride, table.fold, 32 - lowest_bit(bloom.shape[0]),
                32 - lowest_bit(buckets.shape[0] - 2), &bloom[0], &buckets[0],
                <const Seed *>&seeds[0])
        with nogil:
            probe_all(&self.search, laid, count)

    def verify_proteins(self, const int64_t[::1] peptides, const int64_t[::1] proteins):
        """Search for each peptide in the protein beside it, numbered within the shard."""
        cdef int64_t i
        with nogil:
            for i in range(peptides.shape[0]):
                if is_over(&self.search):
                    break
                verify(&self.search, peptides[i], self.starts[proteins[i]],
                       self.starts[proteins[i] + 1])

    def match_sites(self, const int64_t[::1] peptides):
        """Test discontinuous epitopes, whose residues have fixed positions, in every protein."""
        cdef const int64_t[::1] all_sites = self.peptides.sites
        cdef Search *search = &self.search
        cdef const int64_t *sites
        cdef int64_t i, protein, start, stop, extent
        cdef int errors
        with nogil:
            for protein in range(self.first, self.last):
                start, stop = self.starts[protein], self.starts[protein + 1]
                if is_over(search) or not search.low <= start < stop <= search.high:
                    break
                for i in range(peptides.shape[0]):
                    choose_peptide(search, peptides[i])
                    sites = &all_sites[search.offsets[peptides[i]]]
                    if sites[search.length - 1] >= stop - start:
                        continue
                    errors = count_mismatches(search, search.text + start, sites)
                    extent = sites[search.length - 1] - sites[0] + 1
                    if errors <= search.errors and not memchr(
                            search.text + start + sites[0] - 1, STOP, extent):
                        add_find(search, peptides[i], start + sites[0] - 1, extent, errors)

    def finish(self):
        """The stretch's hits so far, each once, by protein, start, end and peptide.

        Gives None if there was no room for them.
        """
        cdef Search *search = &self.search
        if search.status == NO_MEMORY:
            raise MemoryError
        if search.status == STOPPED:
            raise InterruptedError
        if search.status == FULL:
            return None
        result = np.empty(search.count, HIT)
        if not search.count:
            return result
        cdef uint8_t[::1] memory = result.view(np.uint8)
        cdef Hit *hits = <Hit *>&memory[0]
        cdef const uint32_t *starts = &self.starts[0]
        cdef int64_t i, step, count = 0, protein = self.first, base = self.shard.first_protein
        cdef Find *find
        with nogil:
            sort_finds(search.finds, <Find *>hits, search.count)
            for i in range(search.count):
                find = search.finds + i
                if i and compare_finds(find, find - 1) == 0:
                    continue
                step = 1
                while step:  # gallop to the protein
                    if protein + step < self.last and starts[protein + step] <= find.position:
                        protein += step
                        step *= 2
                    else:
                        step //= 2
                if not (search.low <= starts[protein] <= find.position
                        and find.position + find.length < starts[protein + 1] <= search.high):
                    count = -1
                    break
                hits[count] = Hit(base + protein, 0, find.position - starts[protein], find.peptide,
                                  find.peptide, find.length, find.errors)
                count += 1
        if count < 0:
            raise self.shard.damaged("a protein lies outside it")
        return result if count == search.count else result[:count].copy()
