# The alignment that is shown: fewest errors, then fewest gap columns, then fewest runs of them,
# with the gaps as far left as they go. A column is one of = ~ X I D (see report/rows.py).

cdef enum:
    MATCHED, DELETED, INSERTED  # what the column before was


cdef uint64_t ERROR = <uint64_t>1 << 40, GAP = (<uint64_t>1 << 40) + (1 << 20), RUN = 1
cdef uint64_t IMPOSSIBLE = <uint64_t>1 << 62


cdef struct Aligner:
    uint32_t strict[32]
    uint32_t relaxed[32]
    int ambiguous
    uint64_t *cells
    int64_t capacity

    const uint8_t *peptide
    const uint8_t *protein
    int length, stretch
    int first_diagonal, diagonals, layers


cdef inline uint8_t pair(Aligner *aligner, int i, int j, int *spare) noexcept nogil:
    """The column that pairs two residues, spending an ambiguous letter if it needs and has one."""
    cdef uint8_t letter = aligner.peptide[i], code = aligner.protein[j]
    if letter == code:
        return b"="
    if holds(aligner.strict[letter], code):
        return b"~"
    if spare[0] and holds(aligner.relaxed[letter], code):
        spare[0] -= 1
        return b"~"
    return b"X"


cdef int align_plainly(Aligner *aligner, int errors, uint8_t *columns) noexcept nogil:
    """Try no gap, or one gap column. Returns the number of columns, or 0 if neither will do."""
    cdef int i, spare = aligner.ambiguous, found = 0
    cdef int inserted = aligner.stretch > aligner.length, deleted = aligner.stretch < aligner.length
    cdef int pairs = min(aligner.length, aligner.stretch)
    if not (inserted or deleted):
        for i in range(pairs):
            columns[i] = pair(aligner, i, i, &spare)
            found += columns[i] == b"X"
        return pairs if found == errors else 0
    if spare or aligner.length + aligner.stretch != 2 * pairs + 1:
        return 0
    for i in range(pairs):
        columns[i + 1] = pair(aligner, i + deleted, i + inserted, &spare)
        found += columns[i + 1] == b"X"
    i = 0
    while found + 1 != errors:  # move the gap right
        if i == pairs:
            return 0
        columns[i] = pair(aligner, i, i, &spare)
        found += (columns[i] == b"X") - (columns[i + 1] == b"X")
        i += 1
    columns[i] = b"I" if inserted else b"D"
    return pairs + 1


cdef inline uint64_t *cell(Aligner *aligner, int i, int j, int spare) noexcept nogil:
    """The cost of finishing from residues i and j, for each kind of column before."""
    cdef int diagonal = j - i - aligner.first_diagonal
    if i > aligner.length or j > aligner.stretch or not 0 <= diagonal < aligner.diagonals:
        return aligner.cells
    return aligner.cells + 3 * (
        1 + (<int64_t>i * aligner.diagonals + diagonal) * aligner.layers + spare)


cdef inline uint64_t cost_of_pairing(Aligner *aligner, int i, int j, int spare) noexcept nogil:
    if i == aligner.length or j == aligner.stretch:
        return 0 if i == aligner.length and j == aligner.stretch else IMPOSSIBLE
    # Spending a letter at once never loses: at worst a later one becomes the error instead.
    cdef uint64_t cost = ERROR if pair(aligner, i, j, &spare) == b"X" else 0
    return cost + cell(aligner, i + 1, j + 1, spare)[<int>MATCHED]


cdef int align(Aligner *aligner, int errors, uint8_t *columns) noexcept nogil:
    """Write at most length + errors columns and return how many; -1 if memory ran out."""
    cdef int count = align_plainly(aligner, errors, columns)
    if count:
        return count
    cdef int i, j, spare, before, difference = aligner.stretch - aligner.length
    cdef int detour = max(0, errors - abs(difference)) // 2
    cdef uint64_t pairing, deleting, inserting
    cdef uint64_t *costs
    aligner.first_diagonal = min(0, difference) - detour
    aligner.diagonals = abs(difference) + 2 * detour + 1
    aligner.layers = aligner.ambiguous + 1
    cdef int64_t size = 3 * (1 + <int64_t>(aligner.length + 1) * aligner.diagonals * aligner.layers)
    if size > aligner.capacity:
        free(aligner.cells)
        aligner.cells, aligner.capacity = <uint64_t *>malloc(8 * size), size
        if aligner.cells == NULL:
            return -1
    aligner.cells[0] = aligner.cells[1] = aligner.cells[2] = IMPOSSIBLE  # outside the band

    for i in range(aligner.length, -1, -1):
        for j in range(min(aligner.stretch, i + aligner.first_diagonal + aligner.diagonals - 1),
                       max(0, i + aligner.first_diagonal) - 1, -1):
            for spare in range(aligner.layers):
                pairing = cost_of_pairing(aligner, i, j, spare)
                deleting = GAP + cell(aligner, i + 1, j, spare)[<int>DELETED]
                inserting = GAP + cell(aligner, i, j + 1, spare)[<int>INSERTED]
                costs = cell(aligner, i, j, spare)
                costs[<int>MATCHED] = min(pairing, deleting + RUN, inserting + RUN)
                costs[<int>DELETED] = min(pairing, deleting, inserting + RUN)
                costs[<int>INSERTED] = min(pairing, deleting + RUN, inserting)

    i, j, spare, before = 0, 0, aligner.ambiguous, MATCHED
    while i < aligner.length or j < aligner.stretch:
        costs = cell(aligner, i, j, spare)
        deleting = GAP + RUN * (before != DELETED) + cell(aligner, i + 1, j, spare)[<int>DELETED]
        inserting = GAP + RUN * (before != INSERTED) + cell(aligner, i, j + 1, spare)[<int>INSERTED]
        if deleting == costs[before]:
            columns[count], before = b"D", DELETED
        elif inserting == costs[before]:
            columns[count], before = b"I", INSERTED
        else:
            columns[count], before = pair(aligner, i, j, &spare), MATCHED
        i += before != INSERTED
        j += before != DELETED
        count += 1
    return count
