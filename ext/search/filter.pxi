# The filter route: find a peptide's slices, run filter.c over them, verify the blocks that pass.

cdef enum:
    CHUNK_BYTES = 8192  # of each slice at a time
    MAX_FILTER_WINDOW = 65  # the widest overlap, and the block's own first residue
    MAX_SPELLINGS = 27  # a piece that can be spelt in more ways is not tested
    FEW_BLOCKS = 5  # fewer are verified one by one, more as the stripes of a tile


cdef struct Filter:
    Scheme scheme
    const uint8_t *slices
    int64_t slice_bytes
    int longest
    uint8_t *rows  # a row of ones, then room for each piece that is not a single slice
    uint32_t *blocks


cdef int cut_windows(Search *search, Filter *index, int64_t peptide, int *length) noexcept nogil:
    """How many windows to filter on, and their length.

    A block's code word vouches only for stretches that fit its overlap. If a peptide has at most k
    errors, one of n separate windows of it has at most k // n.
    """
    choose_peptide(search, peptide)
    cdef int count, errors, size, strength, best_count = 0, best_strength = 0
    for count in range(1, search.errors + 2):
        errors = search.errors // count
        size = min(search.length // count, index.scheme.overlap + 1 - errors * search.indels)
        strength = size - 3 * errors  # about the trimers that must survive
        if errors > MAX_FILTER_ERRORS or size <= errors:
            continue
        if not best_count or strength > best_strength:
            best_count, best_strength, length[0] = count, strength, size
        if best_strength >= 12 or size == search.length // count:  # more would only be weaker
            break
    length[0] = min(length[0], 3 * (search.errors // best_count) + 16)
    return best_count


cdef inline Window filter_window(Search *search, int which, int count, int length) noexcept nogil:
    cdef int rest = which * (search.length // count)
    return Window(search.codes + search.length - rest - length, length, search.errors // count, rest)


cdef void add_spellings(
    Search *search, Filter *index, const uint8_t *codes, int size, int done, uint32_t piece,
    int64_t offset, int bytes, uint8_t *row,
) noexcept nogil:
    """OR into `row` the blocks that have all the bits of some spelling of a piece."""
    cdef const uint64_t *slices[8]
    cdef uint32_t choices
    cdef uint64_t word
    cdef int bit, at, bits = piece_bit_count(&index.scheme, size)
    if done < size:
        choices = search.strict[codes[done]]
        while choices:
            add_spellings(search, index, codes, size, done + 1, piece << 5 | lowest_bit(choices),
                          offset, bytes, row)
            choices &= choices - 1
        return
    for bit in range(bits):
        slices[bit] = <const uint64_t *>(
            index.slices + piece_bit(&index.scheme, piece, size, bit) * index.slice_bytes + offset)
    for at in range(bytes // 8):
        word = slices[0][at]
        for bit in range(1, bits):
            word &= slices[bit][at]
        (<uint64_t *>row)[at] |= word


cdef int filter_chunk(
    Search *search, Filter *index, const Window *window, int64_t offset, int bytes
) noexcept nogil:
    """List in index.blocks those that pass, among `bytes` of the slices from `offset`."""
    cdef const uint8_t *pieces[MAX_FILTER_WINDOW * MAX_PIECE]
    cdef const uint8_t *row
    cdef uint8_t *spare = index.rows + CHUNK_BYTES
    cdef int j, size, spellings
    cdef uint32_t piece, choices
    for j in range(window.length):
        row, spellings, piece = index.rows, 1, 0
        for size in range(1, index.longest + 1):
            if size <= j + 1:
                choices = search.strict[window.codes[j + 1 - size]]
                spellings = min(spellings * count_bits(choices), MAX_SPELLINGS + 1)
                piece |= <uint32_t>lowest_bit(choices) << 5 * (size - 1)
                if not index.scheme.sizes >> size & 1 or spellings > MAX_SPELLINGS:
                    pass  # the next shorter piece stands in
                elif spellings == 1 and piece_bit_count(&index.scheme, size) == 1:
                    row = (index.slices + offset
                           + piece_bit(&index.scheme, piece, size, 0) * index.slice_bytes)
                else:
                    memset(spare, 0, bytes)
                    add_spellings(search, index, window.codes + j + 1 - size, size, 0, 0, offset,
                                  bytes, spare)
                    row = spare
                    spare += bytes + 64
            pieces[j * MAX_PIECE + size - 1] = row
    return search.kernels.filter_blocks(
        pieces, index.longest, window, bytes, 8 * offset, index.blocks)


cdef void verify_blocks(
    Search *search, Filter *index, int64_t peptide, const Window *window, int count
) noexcept nogil:
    cdef uint32_t accepts[32]
    cdef uint32_t starts[MAX_LANES]
    cdef int64_t block = index.scheme.block
    cdef int i, line, part, parts, width, loaded, first = 0, lead = lead_of(search, window)
    cdef int lanes = 8 * search.kernels.vector_bytes
    cdef uint32_t *blocks = index.blocks
    while count and blocks[count - 1] * block >= search.high:
        count -= 1
    while first < count and (blocks[first] + 1) * block <= search.low:
        first += 1
    memset(accepts, 0, sizeof(accepts))
    want_letters(search, window, accepts)
    while first < count and not is_over(search):
        loaded = min(count - first, lanes)
        for i in range(first, first + min(loaded, 64)):
            for line in range((lead + block) // 64 + 1):
                prefetch(search.text + blocks[i] * block - lead + 64 * line)
        if loaded < FEW_BLOCKS:
            break
        parts = min(lanes // loaded, 16)  # a tile's time goes by its stripes' length, not number
        width = (block + parts - 1) // parts
        for i in range(loaded):
            for part in range(parts):
                starts[i * parts + part] = blocks[first + i] * block - lead + part * width
        load_tile(search, starts, loaded * parts, lead + width, accepts, NULL)
        scan_tile(search, peptide, window, starts, loaded * parts, lead, lead + width)
        first += loaded
    for i in range(first, count if not is_over(search) else 0):
        verify_window(search, peptide, window, blocks[i] * block, (blocks[i] + 1) * block)


cdef int64_t filter_peptide(
    Search *search, Filter *index, int64_t peptide, bint verifying
) noexcept nogil:
    """Filter the search's stretch for one peptide, and return how many blocks passed."""
    cdef int which, passed, length = 0, count = cut_windows(search, index, peptide, &length)
    cdef int64_t offset, total = 0, line = 512 * index.scheme.block
    cdef int64_t first = search.low // line * 64, last = (search.high + line - 1) // line * 64
    cdef Window window
    for which in range(count):
        window = filter_window(search, which, count, length)
        offset = first
        while offset < last and not is_over(search):
            passed = filter_chunk(search, index, &window, offset, min(CHUNK_BYTES, last - offset))
            total += passed
            if verifying and passed:
                verify_blocks(search, index, peptide, &window, passed)
            offset += CHUNK_BYTES
    return total
