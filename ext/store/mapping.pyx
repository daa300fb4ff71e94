"""Read-only memory maps that, unlike Python's own, keep no file descriptor open."""

from cpython.buffer cimport PyBuffer_FillInfo
from cpython.exc cimport PyErr_SetFromErrno
from posix.mman cimport (
    MADV_NORMAL, MADV_RANDOM, MAP_FAILED, MAP_SHARED, PROT_READ, madvise, mmap, munmap)

import numpy as np


cdef class Mapping:
    cdef void *address
    cdef Py_ssize_t size
    cdef bint scattered

    def __cinit__(self, int descriptor, Py_ssize_t size):
        cdef void *address = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0)
        if address == MAP_FAILED:
            PyErr_SetFromErrno(OSError)
        self.address, self.size = address, size

    def __getbuffer__(self, Py_buffer *view, int flags):
        PyBuffer_FillInfo(view, self, self.address, self.size, True, flags)

    def __dealloc__(self):
        if self.address:
            munmap(self.address, self.size)


def map_file(int descriptor, Py_ssize_t size):
    """The first `size` bytes of an open file. They stay mapped while any view of them lives."""
    return np.frombuffer(Mapping(descriptor, size), np.uint8)


def expect_reads(view, bint scattered):
    """Tell the system whether to read ahead in the mapping, if any, that lies behind an array."""
    while isinstance(view, (np.ndarray, memoryview)):
        view = view.base if isinstance(view, np.ndarray) else view.obj
    cdef Mapping mapping = view if isinstance(view, Mapping) else None
    if mapping is not None and mapping.scattered != scattered:
        mapping.scattered = scattered
        madvise(mapping.address, mapping.size, MADV_RANDOM if scattered else MADV_NORMAL)
