"""What a shard derives from its text: the bit slices, and where the ambiguous letters are."""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from codeword cimport Scheme, read_scheme

import numpy as np

cdef extern from "sign.h" nogil:
    int sign_text(const Scheme *scheme, const uint8_t *text, int64_t size, uint8_t *slices,
                  int64_t slice_bytes)
    int64_t list_ambiguous(const uint8_t *text, int64_t size, uint32_t *found)


def sign(const uint8_t[::1] text, scheme):
    """The slices of a padded text, one a row, each starting on a 64-byte line."""
    cdef Scheme parameters = read_scheme(scheme)
    cdef int64_t slice_bytes = scheme.slice_bytes(text.shape[0])
    cdef int64_t size = parameters.width * slice_bytes
    cdef int status
    room = np.empty(size + 64, np.uint8)
    skipped = -room.ctypes.data % 64
    slices_array = room[skipped : skipped + size]
    cdef uint8_t[::1] slices = slices_array
    with nogil:
        status = sign_text(&parameters, &text[0], text.shape[0], &slices[0], slice_bytes)
    if status:
        raise MemoryError
    return slices_array.reshape(parameters.width, slice_bytes)


def find_ambiguous(const uint8_t[::1] text):
    """Each i for which text[32 * i : 32 * i + 32] holds B, Z, J or X."""
    found_array = np.empty(text.shape[0] // 32 + 1, np.uint32)
    cdef uint32_t[::1] found = found_array
    cdef int64_t count
    with nogil:
        count = list_ambiguous(&text[0], text.shape[0], &found[0])
    return found_array[:count].copy()
