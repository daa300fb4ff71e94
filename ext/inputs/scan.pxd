from libc.stdint cimport int64_t, uint8_t

cdef extern from "scan.h" nogil:
    enum: LANES

    bint is_letter(uint8_t byte)
    int64_t copy_letters(const uint8_t *start, const uint8_t *end, uint8_t *to, uint8_t mask)
    const uint8_t *find_either(const uint8_t *start, const uint8_t *end, uint8_t one, uint8_t other)
