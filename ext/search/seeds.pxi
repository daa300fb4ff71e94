# The seeds route: tables of the peptides' words, and the pass of the text against them.

cdef inline uint8_t folded(uint8_t code, bint fold) noexcept nogil:
    return <uint8_t>CODE_L if fold and (code == CODE_I or code == CODE_J) else code


def make_seeds(
    peptides, const int64_t[::1] owners, const int64_t[::1] offsets, const int64_t[::1] gaps,
    uint64_t mask, bint fold, bint indels, int bloom_bits_log, int bucket_bits,
):
    """Hash one word for each (peptide, offset, gap), and return (bloom, buckets, seeds).

    A gap of n > 0 drops the peptide's residue at byte n of the word. A gap of -n stands for an
    extra residue in the protein at byte n, which the mask leaves out.
    """
    cdef const uint8_t[::1] all_codes = peptides.codes
    cdef const int64_t[::1] bounds = peptides.offsets, all_errors = peptides.errors
    cdef int64_t i, count = owners.shape[0]
    bloom_array = np.zeros(1 << bloom_bits_log, np.uint32)
    buckets_array = np.zeros((1 << bucket_bits) + 2, np.uint32)
    seeds_array = np.empty((count + 1) * sizeof(Seed), np.uint8)
    cdef uint32_t[::1] bloom = bloom_array, buckets = buckets_array
    cdef uint32_t[::1] hashes = np.empty(count, np.uint32), places = np.empty(count, np.uint32)
    cdef uint8_t[::1] seed_bytes = seeds_array
    cdef Seed *seeds = <Seed *>&seed_bytes[0]
    cdef Seed *seed
    cdef const uint8_t *codes
    cdef uint64_t word
    cdef int byte, at, length, first, near, errors
    cdef int bloom_shift = 32 - bloom_bits_log, bucket_shift = 32 - bucket_bits
    with nogil:
        for i in range(count):
            codes = &all_codes[bounds[owners[i]] + offsets[i]]
            word = 0
            for byte in range(8):
                if mask >> 8 * byte & 1:
                    at = byte + (0 < gaps[i] <= byte) - (0 < -gaps[i] < byte)
                    word |= <uint64_t>folded(codes[at], fold) << 8 * byte
            hashes[i] = seed_hash(word)
        for i in range(count):
            bloom[hashes[i] >> bloom_shift] |= bloom_bits(hashes[i], bloom_shift)
            buckets[(hashes[i] >> bucket_shift) + 2] += 1
        for i in range(2, buckets.shape[0]):
            buckets[i] += buckets[i - 1]
        for i in range(count):
            places[i] = buckets[(hashes[i] >> bucket_shift) + 1]
            buckets[(hashes[i] >> bucket_shift) + 1] += 1
        for i in range(count):
            if i + 16 < count:
                prefetch(seeds + places[i + 16])
            seed = seeds + places[i]
            length, errors = bounds[owners[i] + 1] - bounds[owners[i]], all_errors[owners[i]]
            near = min(length, 16)
            first = min(max(offsets[i] - 4, 0), length - near)
            codes = &all_codes[bounds[owners[i]] + first]
            memset(seed.near, 0xFF, 16)
            for at in range(near):
                seed.near[at] = folded(codes[at], fold)
            seed.hash, seed.peptide = hashes[i], owners[i]
            seed.length, seed.offset, seed.lead = length, offsets[i], offsets[i] - first
            seed.needed = max(near - errors, 0)
            seed.band = errors if indels and seed.needed else 0
            seed.exact = length <= 16 and not errors and not fold
    return bloom_array, buckets_array, seeds_array


cdef int visit_seed(void *context, const Seed *seed, int64_t position) noexcept nogil:
    cdef Search *search = <Search *>context
    cdef int64_t start = position - seed.offset, end = start + seed.length - 1, slack = 0
    if not seed.exact:
        if search.indels:
            slack = search.all_errors[seed.peptide]
        verify(search, seed.peptide, end - slack, end + slack + 1)
    elif search.low <= end < search.high:
        add_find(search, seed.peptide, start, seed.length, 0)
    return is_over(search)


cdef void probe_all(Search *search, const SeedTable *tables, int count) noexcept nogil:
    cdef int64_t start = search.low & ~63
    cdef int i
    while start < search.high:
        for i in range(count):
            if is_over(search):
                return
            search.kernels.probe_seeds(
                &tables[i], search.text, start, min(start + SEED_CHUNK, search.high), visit_seed,
                search)
        start += SEED_CHUNK
