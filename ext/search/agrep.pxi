# Bit-parallel verification, and the one place that decides what a hit is.
#
# Bit j of a mask says that residue j of the peptide matches a code. For TAYIA:
#
#     A  0 1 0 0 1        T  1 0 0 0 0
#
# Exact search shifts and ANDs these (Wu and Manber's first row). With errors, Myers's form of the
# same automaton holds a column of edit distances as the bits where it rises and where it falls.

cdef struct Stretch:
    int errors, length


cdef void make_masks(
    Search *search, uint64_t *masks, const uint32_t *accepts, bint backward
) noexcept nogil:
    cdef int j, words = search.words
    cdef uint32_t codes
    if words == 1:
        memset(masks, 0, 32 * 8)
    else:
        memset(masks, 0, 32 * 8 * words)
    for j in range(search.length):
        codes = accepts[search.codes[search.length - 1 - j if backward else j]]
        while codes:
            masks[lowest_bit(codes) * words + (j >> 6)] |= <uint64_t>1 << (j & 63)
            codes &= codes - 1


cdef inline int advance(
    uint64_t *rises, uint64_t *falls, uint64_t matches, int change, int top
) noexcept nogil:
    """Move one word of a column on. `change` enters above its first row; row `top`'s leaves."""
    cdef uint64_t vertical = matches | falls[0]
    matches |= change < 0
    cdef uint64_t level = (((matches & rises[0]) + rises[0]) ^ rises[0]) | matches
    cdef uint64_t gains = falls[0] | ~(level | rises[0])
    cdef uint64_t loses = rises[0] & level
    cdef int leaving = <int>(gains >> top & 1) - <int>(loses >> top & 1)
    gains = gains << 1 | (change > 0)
    loses = loses << 1 | (change < 0)
    rises[0] = loses | ~(vertical | gains)
    falls[0] = gains & vertical
    return leaving


cdef inline void start_column(uint64_t *column, int words) noexcept nogil:
    memset(column, 0xFF, 8 * words)
    memset(column + words, 0, 8 * words)


cdef inline int advance_column(
    Search *search, uint64_t *column, const uint64_t *masks, unsigned code, int change
) noexcept nogil:
    cdef int word, words = search.words
    for word in range(words):
        change = advance(
            &column[word], &column[words + word], masks[(code & 31) * words + word], change,
            63 if word < words - 1 else (search.length - 1) & 63,
        )
    return change


cdef inline void prefer(Stretch *best, int errors, int length, int wanted) noexcept nogil:
    """Rank by errors, then by nearness to the wanted length. Lengths come shortest first."""
    if errors < best.errors or (
        errors == best.errors and abs(length - wanted) < abs(best.length - wanted)
    ):
        best[0] = Stretch(errors, length)


cdef inline int reach(Search *search, int64_t anchor, int step, int errors) noexcept nogil:
    return min(search.length + errors, anchor + 1 if step < 0 else search.size - anchor)


cdef Stretch best_stretch(Search *search, int64_t anchor, int step, int errors) noexcept nogil:
    """The first-ranked stretch that starts (step 1) or ends (step -1) at `anchor`."""
    cdef const uint64_t *masks = search.forward_masks if step > 0 else search.backward_masks
    cdef uint64_t *column = search.column + 2 * search.words
    cdef uint64_t rises = ~<uint64_t>0, falls = 0
    cdef int length, wanted = search.length, distance = wanted
    cdef unsigned code
    cdef Stretch best = Stretch(errors + 1, wanted)
    if wanted > 64:
        start_column(column, search.words)
    for length in range(1, reach(search, anchor, step, errors) + 1):
        code = search.text[anchor + step * (length - 1)]
        if is_barrier(code):
            break
        if wanted <= 64:
            distance += advance(&rises, &falls, masks[code & 31], 1, wanted - 1)
        else:
            distance += advance_column(search, column, masks, code, 1)
        if length >= wanted - errors:
            prefer(&best, distance, length, wanted)
    return best


cdef Stretch best_ambiguous_stretch(
    Search *search, int64_t anchor, int step, int errors
) noexcept nogil:
    """As best_stretch, in a band of plain cells, with a layer for each ambiguous letter spent."""
    cdef int wanted = search.length, height = wanted + 1, layers = search.ambiguous + 1
    cdef int *old = search.cells
    cdef int *new = search.cells + layers * height
    cdef int length, spent, j, cell, at, lowest
    cdef unsigned code, letter
    cdef Stretch best = Stretch(errors + 1, wanted)
    for spent in range(layers):
        for j in range(height):
            old[spent * height + j] = new[spent * height + j] = j
    for length in range(1, reach(search, anchor, step, errors) + 1):
        code = search.text[anchor + step * (length - 1)]
        if is_barrier(code):
            break
        lowest = length
        for spent in range(layers):
            new[spent * height + max(0, length - errors - 1)] = length  # the band's upper edge
            for j in range(max(1, length - errors), min(wanted, length + errors) + 1):
                at = spent * height + j
                letter = search.codes[j - 1 if step > 0 else wanted - j]
                cell = min(old[at], new[at - 1], old[at - 1]) + 1
                if holds(search.strict[letter], code):
                    cell = min(cell, old[at - 1])
                elif spent and holds(search.relaxed[letter], code):
                    cell = min(cell, old[at - 1 - height])
                new[at] = cell
                lowest = min(lowest, cell)
        if lowest > errors:  # also what keeps long runs of X cheap
            break
        if length >= wanted - errors:
            prefer(&best, new[layers * height - 1], length, wanted)
        old, new = new, old
    return best


cdef bint is_near_ambiguous(Search *search, int64_t end) noexcept nogil:
    cdef int64_t position, farthest = search.length + search.errors
    for position in range(max(0, end - farthest), min(search.size, end + farthest)):
        if is_ambiguous(search.text[position]):
            return True
    return False


cdef inline int count_mismatches(
    Search *search, const uint8_t *text, const int64_t *sites
) noexcept nogil:
    """Compare residue for residue, or at `sites`. Gives up past the errors allowed."""
    cdef int j, errors = 0, spare = search.ambiguous
    cdef unsigned code
    for j in range(search.length):
        code = text[j if sites == NULL else sites[j] - 1]
        if not holds(search.strict[search.codes[j]], code):
            if spare and holds(search.relaxed[search.codes[j]], code):
                spare -= 1
                continue
            errors += 1
            if errors > search.errors or is_barrier(code):
                return search.errors + 1
    return errors


cdef void judge(Search *search, int64_t end) noexcept nogil:
    """Record the chosen peptide's hit that ends at `end`, if there is one."""
    cdef Stretch ending
    cdef int errors
    cdef int64_t start = end - search.length + 1
    if not (search.indels and search.errors):
        if start >= 0:
            errors = count_mismatches(search, search.text + start, NULL)
            if errors <= search.errors:
                add_find(search, search.peptide, start, search.length, errors)
        return
    if not search.has_strict:
        make_masks(search, search.forward_masks, search.strict, False)
        make_masks(search, search.backward_masks, search.strict, True)
        search.has_strict = True
    best = best_stretch
    if search.ambiguous and is_near_ambiguous(search, end):
        best = best_ambiguous_stretch
    ending = best(search, end, -1, search.errors)
    if ending.errors > search.errors:
        return
    start = end - ending.length + 1
    if ending.errors:
        if start != search.known_start:
            search.known_start = start
            search.known_length = best(search, start, 1, ending.errors).length
        if search.known_length != ending.length:
            return
    add_find(search, search.peptide, start, ending.length, ending.errors)


cdef void verify(Search *search, int64_t peptide, int64_t low, int64_t high) noexcept nogil:
    """Record the peptide's hits that end in [low, high).

    Agrep proposes ends. It reads barriers as mismatches and every ambiguous letter as free, so it
    proposes too many, never too few.
    """
    low, high = max(low, search.low), min(high, search.high)
    if low >= high:
        return
    cdef Verified *done = &search.verified[peptide & 255]
    if done.peptide == peptide and done.low <= low <= done.high:  # each seed of a hit points to it
        if high <= done.high:
            return
        low, done.high = done.high, high
    else:
        done[0] = Verified(peptide, low, high)
    choose_peptide(search, peptide)
    if high - low == 1:
        judge(search, low)
        return
    if not search.has_relaxed:
        make_masks(search, search.relaxed_masks, search.relaxed, False)
        search.has_relaxed = True
    cdef const uint64_t *masks = search.relaxed_masks
    cdef const uint8_t *text = search.text
    cdef int errors = search.errors, distance = search.length, top = search.length - 1
    cdef int64_t end, first = max(search.low, low - top - errors)
    cdef uint64_t rises = ~<uint64_t>0, falls = 0, prefixes = 0
    if search.words > 1:
        start_column(search.column, search.words)
        for end in range(first, high):
            distance += advance_column(search, search.column, masks, text[end], 0)
            if distance <= errors and end >= low:
                judge(search, end)
            if is_over(search):
                return
    elif errors:
        for end in range(first, high):
            distance += advance(&rises, &falls, masks[text[end] & 31], 0, top)
            if distance <= errors and end >= low:
                judge(search, end)
    else:
        for end in range(first, high):
            prefixes = (prefixes << 1 | 1) & masks[text[end] & 31]
            if prefixes >> top & 1:
                judge(search, end)


cdef inline void verify_window(
    Search *search, int64_t peptide, const Window *window, int64_t low, int64_t high
) noexcept nogil:
    """Verify the hits in which `window` ends in [low, high)."""
    cdef int64_t slack = search.all_errors[peptide] if search.indels and window.rest else 0
    verify(search, peptide, low + window.rest - slack, high + window.rest + slack)
