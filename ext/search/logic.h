/* Three-input bit operations, which AVX-512 does in one instruction each. */
#ifndef ADRASTEIA_LOGIC_H
#define ADRASTEIA_LOGIC_H

#include "simd.h"

#define ZEROS ((vector){0})
#define ONES (~ZEROS)

#if VECTOR_BYTES == 64
/* The expression, evaluated on these three constants, is its own truth table. */
#define DEFINE_LOGIC(name, expression)                                            \
    INLINE vector name(vector x, vector y, vector z) {                            \
        enum { a = 0xF0, b = 0xCC, c = 0xAA, table = (expression) & 0xFF };       \
        return (vector)_mm512_ternarylogic_epi64((__m512i)x, (__m512i)y, (__m512i)z, table); \
    }
#else
#define DEFINE_LOGIC(name, expression) \
    INLINE vector name(vector a, vector b, vector c) { return expression; }
#endif

DEFINE_LOGIC(or3, a | b | c)
DEFINE_LOGIC(xor3, a ^ b ^ c)
DEFINE_LOGIC(or_and, a | (b & c))
DEFINE_LOGIC(or_andnot, a | (b & ~c))
DEFINE_LOGIC(or_unless, (a | b) & ~c)
DEFINE_LOGIC(and_same, a & ~(b ^ c))
DEFINE_LOGIC(majority, (a & b) | ((a ^ b) & c))
DEFINE_LOGIC(blend, ((a ^ b) & c) ^ a) /* b where c is set, else a */

#endif
