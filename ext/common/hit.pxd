# The records that pass between the search and scoring kernels, and small helpers they share.
# adrasteia/search/records.py declares the same records for NumPy.

from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t

cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t)
    int count_bits "__builtin_popcount"(uint32_t)
    void prefetch "__builtin_prefetch"(const void *)


cdef struct Hit:
    int64_t protein  # in the whole database
    int64_t level  # its row in the table of scores
    uint32_t start  # in the protein, from 0
    uint32_t peptide
    uint32_t query
    uint16_t length
    uint16_t errors


cdef enum:
    CODE_I = 9
    CODE_J = 10
    CODE_L = 12
    CODE_X = 24
    STOP = 27
    PADDING = 1024


cdef inline bint holds(uint32_t codes, unsigned code) noexcept nogil:
    return codes >> (code & 31) & 1


cdef inline bint is_barrier(unsigned code) noexcept nogil:
    """A record's end, a stop, or a code that no sound index holds."""
    return holds(0xF8000001U, code)


cdef inline bint is_ambiguous(unsigned code) noexcept nogil:
    return holds(1 << 2 | 1 << CODE_J | 1 << CODE_X | 1 << 26, code)
