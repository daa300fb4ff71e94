# The scan route: every peptide over one cache-sized tile of stripes, then the next tile.

cdef enum:
    STRIPE = 272  # ends that a stripe answers for; a power of two would crowd a few cache sets


cdef Window scan_window(Search *search, int64_t peptide) noexcept nogil:
    """The shortest end of the peptide that seldom matches by chance; length 0 if none will do."""
    choose_peptide(search, peptide)
    cdef int errors = search.errors, length = 0, telling = 0
    cdef int wanted = 7 + (errors * 7 // 4 if search.indels else errors * 4 // 3)
    if not (search.indels and errors):
        wanted = (wanted + 3) & ~3  # mismatches are counted four rows at a time
    while length < min(search.length, MAX_WINDOW) and telling < wanted:
        length += 1
        telling += search.codes[search.length - length] != CODE_X
    if length < search.length and length < errors * 4 // 3:
        length = 0
    return Window(search.codes + search.length - length, length, errors, 0)


cdef inline int lead_of(Search *search, const Window *window) noexcept nogil:
    """How many residues a stripe must read before the first end that it answers for."""
    return window.length - 1 + (window.errors if search.indels else 0)


cdef inline void want_letters(
    Search *search, const Window *window, uint32_t *accepts
) noexcept nogil:
    cdef int j
    for j in range(window.length):
        accepts[window.codes[j]] = search.relaxed[window.codes[j]]


cdef void load_tile(
    Search *search, uint32_t *starts, int stripes, int steps, const uint32_t *accepts,
    const uint8_t *upcoming,
) noexcept nogil:
    cdef int stripe
    for stripe in range(stripes, 8 * search.kernels.vector_bytes):
        starts[stripe] = 0
    search.tile.steps = (steps + 15) & ~15
    search.tile.stride = search.tile.steps + 1
    search.tile.upcoming = upcoming
    search.kernels.make_planes(&search.tile, search.text, starts, accepts)


cdef void scan_tile(
    Search *search, int64_t peptide, const Window *window, const uint32_t *starts, int stripes,
    int first_step, int last_step,
) noexcept nogil:
    """Verify wherever the window ends in the loaded tile, from first_step up to last_step."""
    cdef Tile *tile = &search.tile
    cdef int found, i, word, stripe, words = search.kernels.vector_bytes // 8
    cdef int64_t end
    cdef uint64_t bits
    if search.indels and window.errors:
        found = search.kernels.scan_edits(tile, window, first_step)
    else:
        found = search.kernels.scan_substitutions(tile, window, first_step)
    for i in range(found):
        if tile.found_steps[i] >= last_step or is_over(search):
            return
        for word in range(words):
            bits = (<uint64_t *>tile.found)[i * words + word]
            while bits:
                stripe = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                if stripe < stripes:
                    end = <int64_t>starts[stripe] + tile.found_steps[i]
                    verify_window(search, peptide, window, end, end + 1)


cdef void scan_stripes(
    Search *search, const int64_t *peptides, int64_t count, const uint32_t *places,
    int64_t stripes, int64_t origin, int width,
) noexcept nogil:
    """Scan stripe i, the `width` ends from origin + width * places[i] (or i, without places)."""
    cdef Window *windows = <Window *>malloc(count * sizeof(Window) + 1)
    cdef uint32_t accepts[32]
    cdef uint32_t starts[MAX_LANES]
    cdef int64_t i, first = 0
    cdef int lead = 0, stripe, loaded
    cdef const uint8_t *upcoming
    if windows == NULL:
        search.status = NO_MEMORY
        return
    memset(accepts, 0, sizeof(accepts))
    for i in range(count):
        windows[i] = scan_window(search, peptides[i])
        if windows[i].length:
            want_letters(search, &windows[i], accepts)
            lead = max(lead, lead_of(search, &windows[i]))
    while first < stripes and not is_over(search):
        loaded = min(stripes - first, 8 * search.kernels.vector_bytes)
        for stripe in range(loaded):
            i = first + stripe if places == NULL else places[first + stripe]
            starts[stripe] = origin + width * i - lead
        upcoming = search.text + starts[loaded - 1] + width if places == NULL else NULL
        load_tile(search, starts, loaded, lead + width, accepts, upcoming)
        for i in range(count):
            if is_over(search):
                break
            if windows[i].length:
                scan_tile(search, peptides[i], &windows[i], starts, loaded, lead, lead + width)
                continue
            for stripe in range(loaded if places != NULL else 0):
                verify(search, peptides[i], starts[stripe] + lead, starts[stripe] + lead + width)
            if places == NULL:
                verify(search, peptides[i], starts[0] + lead, starts[loaded - 1] + lead + width)
        first += loaded
    free(windows)


cdef void scan_all(Search *search, const int64_t *peptides, int64_t count) noexcept nogil:
    cdef int64_t size = search.high - search.low
    cdef int width = min(STRIPE, size // (8 * search.kernels.vector_bytes) + 1)
    scan_stripes(search, peptides, count, NULL, (size + width - 1) // width, search.low, width)
