# What one search of one stretch of a shard works with.

cdef enum Status:
    RUNNING, FULL, NO_MEMORY, STOPPED


cdef struct Find:
    uint32_t position  # of its start in the shard's text
    uint32_t peptide
    uint16_t length
    uint16_t errors


cdef struct Verified:  # the ends last verified for a peptide
    uint32_t peptide, low, high


cdef struct Search:
    Kernels kernels
    Status status
    const uint8_t *stop

    const uint8_t *text
    int64_t size
    int64_t low, high  # whole proteins; only hits that end in [low, high) are kept

    const uint8_t *all_codes
    const int64_t *offsets
    const int64_t *all_errors
    uint32_t strict[32]  # for each query letter, the codes that it matches
    uint32_t relaxed[32]  # ... and those it may match by spending one of `ambiguous`
    bint indels
    int ambiguous

    # The peptide being verified. Masks have `words` words for each code, and are made on demand.
    int64_t peptide
    const uint8_t *codes
    int length, errors, words
    int64_t known_start  # the last start whose best stretch was found, and that one's length
    int known_length
    bint has_relaxed, has_strict
    uint64_t *relaxed_masks
    uint64_t *forward_masks
    uint64_t *backward_masks
    uint64_t *column  # Myers's two bit vectors
    int *cells  # two columns for each number of ambiguous letters spent

    Verified verified[256]  # by the low bits of the peptide's number
    Tile tile
    Find *finds
    int64_t count, capacity, limit


cdef inline bint is_over(Search *search) noexcept nogil:
    if (<volatile uint8_t *>search.stop)[0]:
        search.status = STOPPED
    return search.status != RUNNING


cdef inline void choose_peptide(Search *search, int64_t peptide) noexcept nogil:
    if peptide != search.peptide:
        search.peptide = peptide
        search.codes = search.all_codes + search.offsets[peptide]
        search.length = search.offsets[peptide + 1] - search.offsets[peptide]
        search.errors = search.all_errors[peptide]
        search.words = (search.length + 63) // 64
        search.has_relaxed = search.has_strict = False
        search.known_start = -1


cdef inline void add_find(
    Search *search, int64_t peptide, int64_t position, int length, int errors
) noexcept nogil:
    cdef Find *grown
    if search.count == search.capacity:
        if search.count >= search.limit:
            search.status = FULL
            return
        grown = <Find *>realloc(search.finds, (2 * search.capacity + 256) * sizeof(Find))
        if grown == NULL:
            search.status = NO_MEMORY
            return
        search.finds = grown
        search.capacity = 2 * search.capacity + 256
    search.finds[search.count] = Find(position, peptide, length, errors)
    search.count += 1


cdef void sort_finds(Find *finds, Find *spare, int64_t count) noexcept nogil:
    """Order by position, then length, then peptide."""
    cdef int64_t tallies[2048]
    cdef int64_t i, j, total
    cdef int shift
    cdef Find *source = finds
    cdef Find *target = spare
    cdef Find find
    if count > 64:
        for shift in range(0, 33, 11):
            memset(tallies, 0, sizeof(tallies))
            for i in range(count):
                tallies[source[i].position >> shift & 2047] += 1
            total = 0
            for i in range(2048):
                total += tallies[i]
                tallies[i] = total - tallies[i]
            for i in range(count):
                j = source[i].position >> shift & 2047
                target[tallies[j]] = source[i]
                tallies[j] += 1
            source, target = target, source
        memcpy(finds, source, count * sizeof(Find))
        i = 0
        while i + 64 < count:  # long ties would make the insertion sort below quadratic
            j = i + 1
            while j < count and finds[j].position == finds[i].position:
                j += 1
            if j - i > 64:
                qsort(finds + i, j - i, sizeof(Find), compare_finds)
            i = j
    for i in range(1, count):
        find = finds[i]
        j = i
        while j and compare_finds(&find, &finds[j - 1]) < 0:
            finds[j] = finds[j - 1]
            j -= 1
        finds[j] = find


cdef inline int compare_finds(const void *first, const void *second) noexcept nogil:
    cdef const Find *a = <const Find *>first
    cdef const Find *b = <const Find *>second
    if a.position != b.position:
        return -1 if a.position < b.position else 1
    if a.length != b.length:
        return -1 if a.length < b.length else 1
    return (a.peptide > b.peptide) - (a.peptide < b.peptide)
