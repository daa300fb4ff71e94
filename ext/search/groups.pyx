"""Which peptides share a protein, and how closely."""

from libc.stdint cimport int64_t, uint8_t

from hit cimport Hit

import numpy as np


def keep_groups(
    const Hit[::1] hits, const int64_t[::1] order, const int64_t[::1] groups,
    const int64_t[::1] needed, int64_t within, int64_t peptide_count,
):
    """Flag each hit that lies in a stretch of `within` residues holding enough of its group.

    `groups` is by query and `needed` by group. `order` lists hits by protein, group and start.
    """
    result = np.zeros(hits.shape[0], np.bool_)
    cdef uint8_t[::1] kept = result.view(np.uint8)
    cdef int64_t[::1] seen_from = np.full(peptide_count, -1)
    cdef int64_t first = 0, last, left, right, i, limit, group, distinct, farthest
    cdef const Hit *hit
    with nogil:
        while first < order.shape[0]:
            group, last, farthest = groups[hits[order[first]].query], first, 0
            while last < order.shape[0]:
                hit = &hits[order[last]]
                if hit.protein != hits[order[first]].protein or groups[hit.query] != group:
                    break
                farthest = max(farthest, hit.start + hit.length)
                last += 1
            for left in range(first, last):
                limit, right, distinct = hits[order[left]].start + within, left, 0
                while right < last and hits[order[right]].start < limit:
                    hit = &hits[order[right]]
                    if hit.start + hit.length <= limit and seen_from[hit.peptide] != left:
                        seen_from[hit.peptide] = left
                        distinct += 1
                    right += 1
                if distinct >= needed[group]:
                    for i in range(left, right):
                        kept[order[i]] |= hits[order[i]].start + hits[order[i]].length <= limit
                if limit >= farthest:  # later stretches hold nothing new
                    break
            first = last
    return result


def spans(
    const Hit[::1] hits, const int64_t[::1] firsts, const int64_t[::1] counts, int64_t peptide_count
):
    """For each protein's run of hits, the shortest stretch with a hit of each of its peptides."""
    result = np.empty(firsts.shape[0], np.int64)
    cdef int64_t[::1] shortest = result
    cdef int64_t[::1] nearest_end = np.zeros(peptide_count, np.int64)
    cdef int64_t[::1] present = np.empty(peptide_count, np.int64)
    cdef int64_t protein, row, i, distinct, end, farthest
    cdef bint was_farthest
    cdef const Hit *hit
    with nogil:
        for protein in range(firsts.shape[0]):
            distinct = farthest = 0
            for row in range(firsts[protein] + counts[protein] - 1, firsts[protein] - 1, -1):
                hit = &hits[row]
                end = hit.start + hit.length
                if not nearest_end[hit.peptide]:  # one more peptide: earlier stretches lacked it
                    present[distinct], nearest_end[hit.peptide] = hit.peptide, end
                    distinct += 1
                    farthest = max(farthest, end)
                    shortest[protein] = farthest - hit.start
                elif end < nearest_end[hit.peptide]:
                    was_farthest = nearest_end[hit.peptide] == farthest
                    nearest_end[hit.peptide] = end
                    if was_farthest:
                        farthest = 0
                        for i in range(distinct):
                            farthest = max(farthest, nearest_end[present[i]])
                    shortest[protein] = min(shortest[protein], farthest - hit.start)
            for i in range(distinct):
                nearest_end[present[i]] = 0
    return result
