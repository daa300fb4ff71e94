from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

cdef extern from "kernels.h" nogil:
    enum:
        MAX_PIECE, MAX_FILTER_ERRORS, MAX_LANES, MAX_STEPS, MAX_WINDOW, SEED_CHUNK

    ctypedef struct Window:
        const uint8_t *codes
        int length, errors, rest

    ctypedef struct Tile:
        int steps, stride
        uint8_t *planes
        uint8_t *scratch
        uint8_t *found
        int *found_steps
        const uint8_t *upcoming

    ctypedef struct Seed:
        uint8_t near[16]
        uint32_t hash, peptide
        uint16_t length, offset
        uint8_t lead, needed, band, exact

    ctypedef struct SeedTable:
        uint64_t mask
        int stride, fold, bloom_shift, bucket_shift
        const uint32_t *bloom
        const uint32_t *buckets
        const Seed *seeds

    ctypedef int (*SeedVisitor)(void *, const Seed *, int64_t) noexcept nogil

    ctypedef struct Kernels:
        int vector_bytes
        int (*filter_blocks)(
            const uint8_t **, int, const Window *, int, uint32_t, uint32_t *) noexcept nogil
        void (*make_planes)(
            Tile *, const uint8_t *, const uint32_t *, const uint32_t *) noexcept nogil
        int (*scan_edits)(Tile *, const Window *, int) noexcept nogil
        int (*scan_substitutions)(Tile *, const Window *, int) noexcept nogil
        void (*probe_seeds)(
            const SeedTable *, const uint8_t *, int64_t, int64_t, SeedVisitor, void *) noexcept nogil

    Kernels kernels_for(int path)
    uint32_t seed_hash(uint64_t word)
    uint32_t bloom_bits(uint32_t hash, int shift)
