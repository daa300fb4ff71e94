"""Each protein's p-value and E-value, from its hits."""

from libc.math cimport lgamma, log
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from hit cimport Hit, prefetch
from level cimport Level

import numpy as np


cdef struct Evidence:  # a peptide's best hit in the protein
    double log_rate, log_p
    uint32_t start, length, peptide


cdef inline int strongest_first(const void *first, const void *second) noexcept nogil:
    cdef const Evidence *a = <const Evidence *>first
    cdef const Evidence *b = <const Evidence *>second
    if a.log_rate != b.log_rate:
        return -1 if a.log_rate < b.log_rate else 1
    if a.start != b.start:
        return -1 if a.start < b.start else 1
    return (a.peptide > b.peptide) - (a.peptide < b.peptide)


cdef void sort_evidence(Evidence *evidence, int64_t count) noexcept nogil:
    cdef int64_t i, j
    cdef Evidence item
    if count > 48:
        qsort(evidence, count, sizeof(Evidence), strongest_first)
        return
    for i in range(1, count):
        item, j = evidence[i], i
        while j and strongest_first(&item, &evidence[j - 1]) < 0:
            evidence[j] = evidence[j - 1]
            j -= 1
        evidence[j] = item


cdef int64_t gather_evidence(
    const Hit *hits, int64_t count, const Level *levels, uint32_t *slots, Evidence *evidence
) noexcept nogil:
    cdef int64_t row, distinct = 0
    cdef uint32_t slot, mask = 3
    cdef const Level *level
    while mask < 2 * count:
        mask = 2 * mask + 1
    memset(slots, 0, 4 * (<int64_t>mask + 1))
    for row in range(count):
        level = &levels[hits[row].level]
        slot = (hits[row].peptide * 0x9E3779B97F4A7C15ULL >> 32) & mask
        while slots[slot] and evidence[slots[slot] - 1].peptide != hits[row].peptide:
            slot = (slot + 1) & mask
        if not slots[slot]:
            distinct += 1
            slots[slot] = distinct
        elif (level.log_rate >= evidence[slots[slot] - 1].log_rate
              and level.log_p >= evidence[slots[slot] - 1].log_p):
            continue
        evidence[slots[slot] - 1] = Evidence(
            level.log_rate, level.log_p, hits[row].start, hits[row].length, hits[row].peptide)
    return distinct


def score_proteins(
    const Hit[::1] hits, const int64_t[::1] bounds, const int64_t[::1] lengths,
    const Level[::1] levels, const uint8_t[::1] is_fixed, int64_t tried, double log_proteins,
):
    """Logs of the p-value and the E-value of each protein, whose hits are bounds[i]:bounds[i + 1].

    `is_fixed` flags discontinuous epitopes, which have one place in a protein; it may be empty.
    docs/statistics.md derives the E-value.
    """
    cdef int64_t protein, i, at, distinct, used, fresh, most = 1, longest = 1
    cdef int64_t proteins = lengths.shape[0]
    for protein in range(proteins):
        most = max(most, bounds[protein + 1] - bounds[protein])
        longest = max(longest, lengths[protein])
    result = np.zeros((2, proteins))
    cdef double[:, ::1] logs = result
    cdef uint8_t[::1] memory = np.empty(most * sizeof(Evidence), np.uint8)
    cdef Evidence *evidence = <Evidence *>&memory[0]
    cdef Evidence *item
    cdef uint32_t[::1] slots = np.empty(4 * most + 8, np.uint32)
    cdef uint8_t[::1] covered = np.zeros(longest, np.uint8)
    cdef double[::1] log_trials = np.empty(min(most, tried) + 1)
    cdef double[::1] log_factorials = np.empty(min(most, tried) + 1)
    cdef double surprise, log_chance, log_tail, best, log_subsets = 0
    for used in range(1, log_trials.shape[0]):
        # Any `used` of the peptides could have been the ones, and any number `used` the best.
        log_subsets += log((tried - used + 1.0) / used)
        log_trials[used] = log_subsets + log(used * (used + 1.0) * tried / (tried + 1.0))
        log_factorials[used] = lgamma(used)
    with nogil:
        for protein in range(proteins):
            for i in range(min(bounds[protein] + 24, hits.shape[0]),
                           min(bounds[protein + 1] + 24, hits.shape[0])):
                prefetch(&levels[hits[i].level])
            distinct = gather_evidence(
                &hits[bounds[protein]], bounds[protein + 1] - bounds[protein], &levels[0], &slots[0],
                evidence)
            sort_evidence(evidence, distinct)
            used, surprise, best = 0, 0, 0
            for i in range(distinct):
                item = &evidence[i]
                logs[0, protein] += item.log_p
                fresh = item.length
                if distinct > 1:  # residues that stronger peptides cover are no new evidence
                    for at in range(item.start, item.start + item.length):
                        fresh -= covered[at]
                        covered[at] = 1
                log_chance = item.log_rate * fresh / item.length
                if not (is_fixed.shape[0] and is_fixed[item.peptide]):
                    log_chance += log(lengths[protein] - item.length + 1)
                if log_chance >= 0:
                    continue
                used += 1
                surprise -= log_chance
                # The chance that `used` uniform numbers have a product this small, from above.
                log_tail = -surprise
                if surprise <= used - 1:
                    continue
                if used > 1:
                    log_tail += (used * log(surprise) - log_factorials[used]
                                 - log(surprise - used + 1))
                best = min(best, log_trials[used] + log_tail)
            logs[1, protein] = log_proteins + best
            for i in range(distinct if distinct > 1 else 0):
                memset(&covered[evidence[i].start], 0, evidence[i].length)
    return result
