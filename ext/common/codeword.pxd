from libc.stdint cimport uint32_t

cdef extern from "codeword.h" nogil:
    ctypedef struct Scheme:
        int width, bits_per_piece, block, overlap, sizes

    int piece_bit_count(const Scheme *scheme, int size)
    uint32_t piece_bit(const Scheme *scheme, uint32_t piece, int size, int nth)


cdef inline Scheme read_scheme(object scheme):
    cdef Scheme result
    result.width, result.bits_per_piece = scheme.width, scheme.bits_per_piece
    result.block, result.overlap = scheme.block, scheme.overlap
    result.sizes = 0
    for size in scheme.pieces:
        result.sizes |= 1 << size
    return result
