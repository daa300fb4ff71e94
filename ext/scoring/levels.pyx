"""For each peptide and each score it can reach: the normal p-value and the chance of such a hit.

The chance is a sum over alignments to random residues. Each way of making a stretch is counted in
one form only: gaps come before the substitutions beside them, leftmost in a repeat, never beside a
gap of the other kind, and only between matches, since at an end a substitution ranks first.
"""

from libc.math cimport M_PI, erfc, exp, fabs, log, log1p, rint, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from hit cimport holds
from level cimport Level

import numpy as np

cdef enum:  # the last column of an alignment so far
    MATCH
    LEADING  # a substitution with no match before it
    SUBSTITUTED  # a substitution after a match
    DELETED
    INSERTED
    PENDING  # a substitution after a gap, which a match must still follow
    STATES

cdef double RAREST = 1e-9  # the frequency of a letter that the background lacks
cdef double GRID = 1 << 24  # sums of logs on this grid are exact, so ties do not depend on order


cdef struct Outcomes:
    int count
    int losses[26]  # against the letter's best score
    double chances[26]


cdef struct Letter:
    double mean, variance, log_match
    int best
    Outcomes matches, mismatches  # chances are relative to that of a match


cdef inline double log_erfc(double x) noexcept nogil:
    if x < 8:
        return log(erfc(x))
    cdef double y = 0.5 / (x * x)  # the asymptotic series; its next term is below 3e-8
    return log((1 - y * (1 - 3 * y * (1 - 5 * y * (1 - 7 * y)))) / (x * sqrt(M_PI))) - x * x


cdef inline double add_chance(double log_total, double scaled, double log_scale) noexcept nogil:
    if scaled == 0:
        return log_total
    if not scaled < 1e308:  # overflow, with thousands of errors: claim no significance
        return 0
    cdef double log_chance = log(scaled) + log_scale
    return max(log_total, log_chance) + log1p(exp(-fabs(log_total - log_chance)))


cdef inline void add(
    double *target, const double *source, int width, int loss, double weight
) noexcept nogil:
    cdef int i
    for i in range(width - loss):
        target[i + loss] += weight * source[i]


cdef inline void spread(
    double *target, const double *source, int width, const Outcomes *outcomes, double weight
) noexcept nogil:
    cdef int i
    for i in range(outcomes.count):
        add(target, source, width, outcomes.losses[i], weight * outcomes.chances[i])


cdef void tally(Outcomes *outcomes, int loss, double chance) noexcept nogil:
    cdef int i = 0
    while i < outcomes.count and outcomes.losses[i] != loss:
        i += 1
    outcomes.count = max(outcomes.count, i + 1)
    outcomes.losses[i] = loss
    outcomes.chances[i] += chance


cdef class Model:
    """Scores by identity if `matrix` is None: a level is then a number of errors."""

    cdef Letter letters[32]
    cdef bint by_identity
    cdef int gap_open, gap_extend

    def __cinit__(self, const double[::1] frequencies, accepts, matrix, gap_open, gap_extend):
        cdef const int32_t[:, ::1] scores = matrix
        cdef Letter *letter
        cdef int query, code, score
        cdef double matching
        cdef uint32_t accepted
        self.by_identity = matrix is None
        if not self.by_identity:
            self.gap_open, self.gap_extend = gap_open, gap_extend
        for query in range(1, 27):
            letter, accepted, matching = &self.letters[query], accepts[query], 0
            letter.best = -128
            for code in range(1, 27):
                score = holds(accepted, code) if self.by_identity else scores[query, code]
                letter.mean += frequencies[code] * score
                letter.best = max(letter.best, score)
                matching += holds(accepted, code) * max(frequencies[code], RAREST)
            letter.log_match = log(matching)
            for code in range(1, 27):
                score = holds(accepted, code) if self.by_identity else scores[query, code]
                letter.variance += frequencies[code] * (score - letter.mean) ** 2
                tally(&letter.matches if holds(accepted, code) else &letter.mismatches,
                      0 if self.by_identity else letter.best - score,
                      max(frequencies[code], RAREST) / matching)

    cdef void sum_alignments(
        self, const uint8_t *codes, int length, int errors, bint gaps, int width, double *memory,
        double *log_scales, double log_exact,
    ) noexcept nogil:
        """Leave in memory[e * width + loss] the chance of each outcome over exp(log_scales[e])."""
        cdef int64_t layer = <int64_t>(errors + 1) * width, at, below
        cdef double *old = memory + layer
        cdef double *new = old + STATES * layer
        cdef double *merged = new + STATES * layer
        cdef double *steps = merged + width
        cdef double typical = exp(-log_exact / length) * (2 if gaps else 1), step, fresh
        cdef int j, e, i, state, opening = self.gap_open + self.gap_extend
        cdef Letter *letter
        log_scales[0] = log_exact
        for e in range(1, errors + 1):  # each level of errors has its own scale, to stay in range
            steps[e] = e / ((length - e + 1) * typical)
            log_scales[e] = log_scales[e - 1] - log(steps[e])
        memset(old, 0, STATES * layer * sizeof(double))
        old[LEADING * layer] = 1
        for j in range(length):
            letter = &self.letters[codes[j]]
            fresh = exp(-letter.log_match)
            memset(new, 0, STATES * layer * sizeof(double))
            for e in range(errors + 1):
                at, below = e * width, (e - 1) * width
                memcpy(merged, old + at, width * sizeof(double))
                for state in range(1, STATES):
                    add(merged, old + state * layer + at, width, 0, 1)
                spread(new + at, merged, width, &letter.matches, 1)
                if not e:
                    continue
                step = steps[e]
                spread(new + LEADING * layer + at, old + LEADING * layer + below, width,
                       &letter.mismatches, step)
                for i in range(width):
                    merged[i] = old[below + i] + old[SUBSTITUTED * layer + below + i]
                spread(new + SUBSTITUTED * layer + at, merged, width, &letter.mismatches, step)
                if not gaps:
                    continue
                for i in range(width):
                    merged[i] = (old[DELETED * layer + below + i] + old[INSERTED * layer + below + i]
                                 + old[PENDING * layer + below + i])
                spread(new + PENDING * layer + at, merged, width, &letter.mismatches, step)
                i = 0 if self.by_identity else letter.best
                if j and codes[j] != codes[j - 1]:
                    add(new + DELETED * layer + at, old + below, width, max(0, i + opening),
                        step * fresh)
                add(new + DELETED * layer + at, old + DELETED * layer + below, width,
                    max(0, i + self.gap_extend), step * fresh)
                add(new + INSERTED * layer + at, new + below, width, opening,
                    step * max(0.0, 1 - 1 / fresh))
                add(new + INSERTED * layer + at, new + INSERTED * layer + below, width,
                    self.gap_extend, step)
            old, new = new, old
        for at in range(layer):
            memory[at] = old[at] + old[SUBSTITUTED * layer + at]

    def fill(
        self, peptides, const int64_t[::1] bounds, const double[::1] log_places, bint indels,
        Level[::1] levels, double[::1] log_exacts, int64_t first, int64_t last,
    ):
        """Fill levels[bounds[i]:bounds[i + 1]], best score first, for peptides first to last.

        Returns whether some peptide's score has no spread, which leaves its p-value at 1.
        """
        cdef const uint8_t[::1] all_codes = peptides.codes
        cdef const int64_t[::1] offsets = peptides.offsets, sites = peptides.sites
        cdef const int64_t[::1] all_errors = peptides.errors
        cdef int64_t peptide, size = 0, best, count, n
        cdef int j, e, length, errors, width
        cdef double mean, variance, log_exact, log_rate, z
        cdef bint is_flat = False
        cdef const uint8_t *codes
        cdef Letter *letter
        cdef Level *level
        for peptide in range(first, last):
            width = 1 if self.by_identity else bounds[peptide + 1] - bounds[peptide]
            size = max(size, (all_errors[peptide] + 1) * ((2 * STATES + 2) * <int64_t>width + 2))
        cdef double[::1] memory = np.empty(size + 1), log_scales = np.empty(peptides.longest + 1)
        with nogil:
            for peptide in range(first, last):
                codes, errors = &all_codes[offsets[peptide]], all_errors[peptide]
                length = offsets[peptide + 1] - offsets[peptide]
                count = bounds[peptide + 1] - bounds[peptide]
                mean = variance = log_exact = 0
                best = 0
                for j in range(length):
                    letter = &self.letters[codes[j]]
                    mean += letter.mean
                    variance += letter.variance
                    log_exact += letter.log_match
                    best += letter.best
                log_exacts[peptide] = log_rate = log_exact
                is_flat |= variance < 1e-18
                width = 1 if self.by_identity else count
                if errors or not self.by_identity:
                    self.sum_alignments(
                        codes, length, errors,
                        indels and not (sites.shape[0] and sites[offsets[peptide]]), width,
                        &memory[0], &log_scales[0], log_exact)
                if not self.by_identity:
                    log_rate = log_exact + length * log(RAREST)
                for n in range(count):
                    if not self.by_identity:
                        for e in range(errors + 1):
                            log_rate = add_chance(log_rate, memory[e * width + n], log_scales[e])
                    elif n:
                        log_rate = add_chance(log_rate, memory[n], log_scales[n])
                    level = &levels[bounds[peptide] + n]
                    level.score = best - n
                    z = max(0.0, level.score - mean) / sqrt(2 * variance) if variance >= 1e-18 else 0
                    level.log_p = rint(log_erfc(z) * GRID) / GRID
                    level.log_rate = min(log_rate, 0.0)
                    level.log_e = level.log_rate + log_places[peptide]
        return is_flat
