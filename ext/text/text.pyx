"""Hot loops over packed strings: bytes in one array, bounded by an array of offsets."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

cdef extern from *:
    void __builtin_prefetch(const void *) noexcept nogil


def cut(const uint8_t[::1] data, const int64_t[::1] starts, const int64_t[::1] stops):
    """Pack data[starts[i]:stops[i]] for each i. Bounds outside the data raise ValueError."""
    cdef Py_ssize_t i, count = starts.shape[0]
    cdef bint sound = stops.shape[0] == count
    offsets_array = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] offsets = offsets_array
    with nogil:
        for i in range(count if sound else 0):
            if not 0 <= starts[i] <= stops[i] <= data.shape[0]:
                sound = False
                break
            offsets[i + 1] = offsets[i] + stops[i] - starts[i]
    if not sound:
        raise ValueError("offsets point outside the data")
    packed_array = np.empty(offsets[count], np.uint8)
    cdef uint8_t[::1] packed = packed_array
    with nogil:
        for i in range(count):
            if i + 8 < count:
                __builtin_prefetch(&data[starts[i + 8]])
            if stops[i] > starts[i]:
                memcpy(&packed[offsets[i]], &data[starts[i]], stops[i] - starts[i])
    return packed_array, offsets_array


def decode(const uint8_t[::1] data, const int64_t[::1] offsets):
    """The strings as a list of str. The offsets must be sound."""
    cdef Py_ssize_t i
    return [
        PyUnicode_DecodeUTF8(<const char *>&data[offsets[i]], offsets[i + 1] - offsets[i], "replace")
        for i in range(offsets.shape[0] - 1)
    ]


cdef inline uint32_t hash_bytes(const uint8_t *data, int64_t size) noexcept nogil:
    cdef uint64_t word = 0, value = size
    while size >= 8:
        memcpy(&word, data, 8)
        value = (value ^ word) * 0x9E3779B97F4A7C15ULL
        value ^= value >> 29
        data += 8
        size -= 8
    word = 0
    while size:
        size -= 1
        word = word << 8 | data[size]
    value = (value ^ word) * 0xD6E8FEB86659FD93ULL
    return ((value ^ value >> 32) * 0x9E3779B97F4A7C15ULL) >> 32


def number_distinct(const uint8_t[::1] data, const int64_t[::1] offsets):
    """Number the distinct strings in order of appearance.

    Returns the first string to have each number, and each string's number.
    """
    cdef Py_ssize_t i, count = offsets.shape[0] - 1
    cdef int64_t other, size, found = 0
    cdef uint64_t slot, mask = (1 << int(2 * count + 1).bit_length()) - 1
    firsts_array, numbers_array = np.empty(count, np.int64), np.empty(count, np.int64)
    cdef int64_t[::1] firsts = firsts_array, numbers = numbers_array
    cdef uint32_t[::1] hashes = np.empty(count, np.uint32)
    cdef int32_t[::1] table = np.zeros(mask + 1, np.int32)  # a string's index plus one
    with nogil:
        for i in range(count):
            hashes[i] = hash_bytes(&data[offsets[i]], offsets[i + 1] - offsets[i])
        for i in range(count):
            if i + 16 < count:
                __builtin_prefetch(&table[hashes[i + 16] & mask])
            size = offsets[i + 1] - offsets[i]
            slot = hashes[i] & mask
            while table[slot]:
                other = table[slot] - 1
                if (hashes[other] == hashes[i] and offsets[other + 1] - offsets[other] == size
                        and memcmp(&data[offsets[other]], &data[offsets[i]], size) == 0):
                    numbers[i] = numbers[other]
                    break
                slot = (slot + 1) & mask
            else:
                table[slot] = i + 1
                firsts[found] = i
                numbers[i] = found
                found += 1
    return firsts_array[:found], numbers_array
