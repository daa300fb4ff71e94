"""Read-only memory maps that, unlike Python's own, keep no file descriptor open."""

from cpython.buffer cimport PyBuffer_FillInfo
from cpython.exc cimport PyErr_SetFromErrno
from posix.mman cimport MAP_FAILED, MAP_SHARED, PROT_READ, mmap, munmap

import numpy as np


cdef class Mapping:
    cdef void *address
    cdef Py_ssize_t size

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
