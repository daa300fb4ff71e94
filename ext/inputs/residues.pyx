"""The residues of peptides in the commonest notations, with no Python object for each.

This is a shortcut through inputs/notation.py, which must give the same for whatever it accepts.
"""

from libc.stdint cimport int64_t, uint8_t

from spans cimport Span, Text, begins, size, skip_range, span

import numpy as np

cdef enum:
    AS_CAPITAL = 0xDF
    LONGEST_DECORATED = 1024


def are_plain(const uint8_t[::1] data, const int64_t[::1] offsets, int64_t max_length):
    """Whether every string is 1 to `max_length` capitals. The offsets must be sound."""
    cdef int64_t i, count = offsets.shape[0] - 1
    cdef uint8_t highest = 0
    cdef bint fitting = True
    with nogil:
        for i in range(offsets[0], offsets[count]):
            highest = max(highest, <uint8_t>(data[i] - 65))
        for i in range(count):
            fitting &= 0 < offsets[i + 1] - offsets[i] <= max_length
    return fitting and highest < 26


cdef inline bint is_flank(uint8_t byte) noexcept nogil:
    return b"A" <= byte <= b"Z" or byte == b"-"


cdef Text skip_modification(Span text) noexcept nogil:
    """What follows a leading [+16], (ox) or [Phospho (STY)]; NULL if it could be anything else."""
    cdef Text at = text.start + 1
    cdef bint square = text.start[0] == b"[", telling = False
    cdef int depth = not square
    while at < text.stop and 32 <= at[0] < 127 and at[0] not in b"[{}<>?":
        telling |= b"0" <= at[0] <= b"9" or b"a" <= at[0] <= b"z"
        depth += (at[0] == b"(") - (at[0] == b")")
        if depth < 0 or at[0] == b"]" or (depth == 0 and not square):
            if depth or not telling or (at[0] == b"]") != square:
                break
            at += 1
            return at if square or at == text.stop or at[0] != b"[" else NULL
        at += 1
    return NULL


cdef int64_t copy_residues(Span text, uint8_t *to) noexcept nogil:
    """Copy the residues as capitals and count them; 0 if the notation is not a common one."""
    cdef int64_t count = 0
    if skip_range(text, b"a", b"z") == text.stop or skip_range(text, b"A", b"Z") == text.stop:
        for count in range(size(text)):
            to[count] = text.start[count] & AS_CAPITAL
        return size(text)
    if not 2 < size(text) <= LONGEST_DECORATED:
        return 0
    if text.start[0] == b"_" and (text.stop - 1)[0] == b"_":
        text = span(text.start + 1, text.stop - 1)
    elif (size(text) > 4 and text.start[1] == b"." and (text.stop - 2)[0] == b"."
            and is_flank(text.start[0]) and is_flank((text.stop - 1)[0])):
        text = span(text.start + 2, text.stop - 2)
    text.start += begins(text, "n[")
    while size(text):
        if b"A" <= text.start[0] <= b"Z":
            to[count] = text.start[0]
            count += 1
            text.start += 1
        elif text.start[0] in b"[(":
            text.start = skip_modification(text)
            if text.start == NULL:
                return 0
        else:
            return 0
    return count


def extract(const uint8_t[::1] data, const int64_t[::1] offsets, int64_t max_length):
    """Each string's residues, packed; empty where this gives no answer. Offsets must be sound."""
    cdef int64_t i, found, count = offsets.shape[0] - 1
    cdef Span text
    cdef uint8_t[::1] residues = np.empty(offsets[count] - offsets[0] + 1, np.uint8)
    cdef int64_t[::1] ends = np.zeros(count + 1, np.int64)
    with nogil:
        for i in range(count):
            text = span(&data[offsets[i]], &data[offsets[i + 1]])
            found = copy_residues(text, &residues[ends[i]])
            ends[i + 1] = ends[i] + (found if found <= max_length else 0)
    return residues.base[:ends[count]], ends.base
