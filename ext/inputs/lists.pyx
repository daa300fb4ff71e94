"""Plain peptides out of text, with no Python object for each.

The splitters take whole lines that end in LF, and return None for text that needs more care.
"""

from libc.stdint cimport int64_t, uint8_t

from scan cimport LANES, copy_letters, find_either

import numpy as np

cdef enum:
    AS_WRITTEN = 255


def split_list(const uint8_t[::1] text, int64_t line):
    """Words of letters between commas, semicolons, tabs and line ends: data, offsets and lines."""
    cdef int64_t size = text.shape[0], position = 0, used = 0, count = 0, letters
    cdef uint8_t[::1] data = np.empty(size + LANES, np.uint8)
    cdef int64_t[::1] offsets = np.empty(size // 2 + 2, np.int64)
    cdef int64_t[::1] lines = np.empty(size // 2 + 1, np.int64)
    offsets[0] = 0
    with nogil:
        while position < size:
            letters = copy_letters(&text[position], &text[0] + size, &data[used], AS_WRITTEN)
            position += letters
            if letters:
                used += letters
                lines[count] = line
                count += 1
                offsets[count] = used
            if position == size or text[position] not in b"\n,;\t":
                break
            line += text[position] == b"\n"
            position += 1
    if position < size:
        return None
    return data.base[:used], offsets.base[:count + 1], lines.base[:count]


def split_fasta(const uint8_t[::1] text, int64_t line):
    """Records with an ASCII name and letters only: sequences, names and their headers' lines."""
    cdef int64_t size = text.shape[0], used = 0, named = 0, count = 0, letters
    if size == 0 or text[0] != b">" or text[size - 1] != b"\n":
        return None
    cdef uint8_t[::1] data = np.empty(size + LANES, np.uint8), names = np.empty(size, np.uint8)
    cdef int64_t[::1] offsets = np.empty(size // 4 + 2, np.int64)
    cdef int64_t[::1] name_offsets = np.empty(size // 4 + 2, np.int64)
    cdef int64_t[::1] lines = np.empty(size // 4 + 1, np.int64)
    cdef const uint8_t *at = &text[0]
    cdef const uint8_t *end = at + size
    cdef bint plain = True
    offsets[0] = name_offsets[0] = 0
    with nogil:
        while plain and at < end:
            lines[count] = line
            at += 1
            while 32 < at[0] < 127:
                names[named] = at[0]
                named += 1
                at += 1
            plain = named > name_offsets[count] and at[0] in b" \t\n"
            if at[0] != b"\n":
                at = find_either(at, end, b"\n", b"\n")
            while at[0] == b"\n":
                at += 1
                line += 1
                if at == end or at[0] == b">":
                    break
                letters = copy_letters(at, end, &data[used], AS_WRITTEN)
                at += letters
                used += letters
            else:
                plain = False
            plain &= used > offsets[count]
            count += 1
            offsets[count], name_offsets[count] = used, named
    if not plain:
        return None
    return (
        (data.base[:used], offsets.base[:count + 1]),
        (names.base[:named], name_offsets.base[:count + 1]),
        lines.base[:count],
    )
