# The seeds route: tables of the peptides' words, and the pass of the text against them.

cdef enum:
    QUEUE = 8
    CACHED_BLOOM_BYTES = 1 << 20


cdef inline uint8_t folded(uint8_t code, bint fold) noexcept nogil:
    return <uint8_t>CODE_L if fold and (code == CODE_I or code == CODE_J) else code


cdef struct Placed:  # a word of a peptide, and the seed that it becomes
    uint32_t hash, peptide, offset, seed


cdef Placed *hash_words(
    Placed *out, const uint8_t *codes, int64_t peptide, int start, const int64_t *words, int count,
    uint64_t mask, bint fold,
) noexcept nogil:
    """Hash the words of the part at `start`. Each is an offset and a gap, as in search/seeds.py."""
    cdef int i, byte, offset, gap
    cdef uint64_t word
    for i in range(count):
        offset, gap, word = start + words[2 * i], words[2 * i + 1], 0
        for byte in range(8):
            if mask >> 8 * byte & 1:
                word |= <uint64_t>folded(
                    codes[offset + byte + (0 < gap <= byte) - (0 < -gap < byte)], fold) << 8 * byte
        out[i] = Placed(seed_hash(word), peptide, offset, 0)
    return out + count


cdef inline void fill_seed(
    Seed *seed, const Placed *word, const uint8_t *codes, int length, int errors, bint indels,
    bint fold,
) noexcept nogil:
    cdef int at, near = min(length, 16), first = min(max(<int>word.offset - 4, 0), length - near)
    memset(seed.near, 0xFF, 16)
    for at in range(near):
        seed.near[at] = folded(codes[first + at], fold)
    seed.hash, seed.peptide = word.hash, word.peptide
    seed.length, seed.offset, seed.lead = length, word.offset, word.offset - first
    seed.needed = max(near - errors, 0)
    seed.band = errors if indels and seed.needed else 0
    seed.exact = length <= 16 and not errors and not fold


def make_seeds(
    peptides, const int64_t[::1] chosen, cutting, const int64_t[:, ::1] loose_words,
    const int64_t[:, ::1] exact_words, uint64_t mask, bint fold, bint indels,
):
    """The (bloom, buckets, seeds) of the given words of each part of the chosen peptides."""
    cdef const uint8_t[::1] codes = peptides.codes
    cdef const int64_t[::1] offsets = peptides.offsets, errors = peptides.errors
    cdef int loose_length = cutting.loose_length, exact_length = cutting.exact_length
    cdef int64_t i, peptide, part, loose, count = 0
    for i in range(chosen.shape[0]):
        loose = (errors[chosen[i]] + 1) // 2 if loose_length else 0
        count += loose * loose_words.shape[0]
        count += (errors[chosen[i]] + 1 - 2 * loose) * exact_words.shape[0]
    cdef int bits = int(max(count - 1, 1)).bit_length()
    # False alarms are cut hardest while the filter fits the first-level cache, then the second.
    cdef int bloom_shift = 32 - min(max(min(bits + 3, 13), min(bits + 1, 17), bits - 1, 8), 22)
    cdef int bucket_shift = 32 - (bits + 3 if bits < 15 else bits)
    arrays = (np.zeros(1 << 32 - bloom_shift, np.uint32),
              np.zeros((<int64_t>1 << 32 - bucket_shift) + 2, np.uint32),
              np.empty((count + 1) * sizeof(Seed), np.uint8))
    cdef uint32_t[::1] bloom = arrays[0], buckets = arrays[1]
    cdef uint8_t[::1] seeds = arrays[2], memory = np.empty((count + 1) * sizeof(Placed), np.uint8)
    cdef Placed *words = <Placed *>&memory[0]
    cdef Placed *out = words
    with nogil:
        for i in range(chosen.shape[0]):
            peptide = chosen[i]
            loose = (errors[peptide] + 1) // 2 if loose_length else 0
            for part in range(loose):
                out = hash_words(out, &codes[offsets[peptide]], peptide, part * loose_length,
                                 &loose_words[0, 0], loose_words.shape[0], mask, fold)
            for part in range(errors[peptide] + 1 - 2 * loose):
                out = hash_words(out, &codes[offsets[peptide]], peptide,
                                 loose * loose_length + part * exact_length, &exact_words[0, 0],
                                 exact_words.shape[0], mask, fold)
        for i in range(count):
            bloom[words[i].hash >> bloom_shift] |= bloom_bits(words[i].hash, bloom_shift)
            buckets[(words[i].hash >> bucket_shift) + 2] += 1
        for i in range(2, buckets.shape[0]):
            buckets[i] += buckets[i - 1]
        for i in range(count):
            words[i].seed = buckets[(words[i].hash >> bucket_shift) + 1]
            buckets[(words[i].hash >> bucket_shift) + 1] += 1
        for i in range(count):
            if i + 16 < count:
                prefetch(<Seed *>&seeds[0] + words[i + 16].seed)
            peptide = words[i].peptide
            fill_seed(<Seed *>&seeds[0] + words[i].seed, &words[i], &codes[offsets[peptide]],
                      offsets[peptide + 1] - offsets[peptide], errors[peptide], indels, fold)
    return arrays


cdef struct Waiting:
    # Seeds wait their turn here while their peptides are fetched from memory.
    Search *search
    const Seed *seeds[QUEUE]
    int64_t positions[QUEUE]
    uint64_t count


cdef inline void verify_seed(Waiting *waiting, uint64_t turn) noexcept nogil:
    cdef Search *search = waiting.search
    cdef const Seed *seed = waiting.seeds[turn % QUEUE]
    cdef int64_t end = waiting.positions[turn % QUEUE] - seed.offset + seed.length - 1
    cdef int64_t slack = search.all_errors[seed.peptide] if search.indels else 0
    verify(search, seed.peptide, end - slack, end + slack + 1)


cdef int visit_seed(void *context, const Seed *seed, int64_t position) noexcept nogil:
    cdef Waiting *waiting = <Waiting *>context
    cdef Search *search = waiting.search
    cdef uint64_t turn = waiting.count
    if seed.exact:
        if search.low <= position - seed.offset <= search.high - seed.length:
            add_find(search, seed.peptide, position - seed.offset, seed.length, 0)
        return is_over(search)
    if turn >= QUEUE:
        verify_seed(waiting, turn)
    if turn >= QUEUE // 2:
        prefetch(search.all_codes + search.offsets[waiting.seeds[(turn - QUEUE // 2) % QUEUE].peptide])
    prefetch(search.offsets + seed.peptide)
    prefetch(search.all_errors + seed.peptide)
    waiting.seeds[turn % QUEUE], waiting.positions[turn % QUEUE] = seed, position
    waiting.count += 1
    return is_over(search)


cdef void probe_all(Search *search, const SeedTable *tables, int count) noexcept nogil:
    cdef int64_t turn, at, start = search.low & ~63, bloom_bytes = 0, span = SEED_CHUNK
    cdef int i
    cdef Waiting waiting
    waiting.search, waiting.count = search, 0
    for i in range(count):
        bloom_bytes += <int64_t>4 << 32 - tables[i].bloom_shift
    if bloom_bytes > CACHED_BLOOM_BYTES:  # then keep one table in the cache, instead of the text
        span *= 512
    while start < search.high:
        for i in range(count):
            at = start
            while at < min(start + span, search.high):
                if is_over(search):
                    return
                search.kernels.probe_seeds(
                    &tables[i], search.text, at, min(at + SEED_CHUNK, search.high), visit_seed,
                    &waiting)
                at += SEED_CHUNK
        start += span
    for turn in range(max(0, <int64_t>waiting.count - QUEUE), <int64_t>waiting.count):
        verify_seed(&waiting, turn)
