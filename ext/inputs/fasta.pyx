"""FASTA text to residue codes. The text may be cut into chunks anywhere."""

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t
from libc.string cimport memcpy, memset

from scan cimport LANES, copy_letters, find_either, is_letter

import numpy as np

cdef enum Status:
    MORE, FULL, BAD_BYTE, NO_HEADER, LONG_HEADER, LONG_PROTEIN

STATUSES = ("more", "full", "bad byte", "no header", "long header", "long protein")

cdef enum State:
    LINE_START, HEADER, COMMENT, SEQUENCE

cdef enum:
    END = 0
    STOP = 27
    AS_CODE = 31  # the bits of a letter that are its code
    CTRL_Z = 26  # ends files from DOS
    RECORDS_AT_ONCE = 4096
    PAIRS = 0x1F1F + 1
    RESERVED_RESIDUES = 1 << 27


cdef object with_room(array, int64_t used, int64_t room):
    if used + room <= len(array):
        return array
    larger = np.empty(2 * (used + room), array.dtype)
    larger[:used] = array[:used]
    return larger


cdef class Parser:
    """Gathers records until they hold `batch_residues`. Stops that end a record are left out."""

    cdef readonly int64_t line, header_line, records, size
    cdef readonly object file_counts  # of each code, in the file so far
    cdef int64_t batch_residues, max_protein, max_header
    cdef int64_t empty, header_size, record_start, header_start, held_stops
    cdef State state
    cdef bint in_record, after_return
    cdef uint32_t partial  # the bytes so far of a character outside ASCII
    cdef uint8_t[::1] residues, headers
    cdef int64_t[::1] starts, header_offsets
    cdef object counts

    def __init__(self, int64_t batch_residues, int64_t max_protein, int64_t max_header):
        self.batch_residues, self.max_protein = batch_residues, max_protein
        self.max_header = max_header
        self.start_batch()
        self.start_file()

    cdef start_batch(self):
        cdef int64_t expected = min(self.batch_residues, RESERVED_RESIDUES)
        self.residues = np.empty(expected + expected // 8 + (2 << 20), np.uint8)
        self.headers = np.empty(expected // 2 + (2 << 20), np.uint8)
        self.starts, self.header_offsets = np.zeros(1, np.int64), np.zeros(1, np.int64)
        self.counts = np.zeros(32, np.int64)
        self.records = self.empty = self.size = self.header_size = 0
        self.record_start = self.header_start = 0

    def start_file(self):
        self.line, self.header_line, self.state = 1, 0, LINE_START
        self.after_return = False
        self.file_counts = np.zeros(32, np.int64)

    def feed(self, const uint8_t[::1] chunk, int64_t position):
        """Read on from chunk[position]. Returns the status and the position reached.

        After "more" or "full" (call `take`), feed again what is left of the chunk.
        """
        if not 0 <= position < chunk.shape[0]:
            raise ValueError("the position is outside the chunk")
        cdef const uint8_t *cursor = &chunk[position]
        cdef int64_t left = chunk.shape[0] - position, before = self.size
        cdef Status status
        self.reserve(left)
        with nogil:
            status = self.parse(&cursor, cursor + left)
        self.count_from(before)
        return STATUSES[<int>status], cursor - &chunk[0]

    def end_file(self):
        """Close the last record. Returns a status."""
        cdef int64_t before = self.size
        if self.partial:
            return STATUSES[<int>BAD_BYTE]
        self.reserve(0)
        cdef Status status = self.end_record()
        self.count_from(before)
        return STATUSES[<int>status]

    def take(self):
        """Hand over residues, starts, header bytes, header offsets, counts and empty records."""
        batch = (
            self.residues.base[:self.size],
            self.starts.base[:self.records + 1],
            self.headers.base[:self.header_size],
            self.header_offsets.base[:self.records + 1],
            self.counts,
            self.empty,
        )
        self.start_batch()
        return batch

    cdef reserve(self, int64_t room):
        self.residues = with_room(self.residues.base, self.size, room + self.held_stops + LANES + 1)
        self.headers = with_room(self.headers.base, self.header_size, room)
        self.starts = with_room(self.starts.base, self.records + 1, RECORDS_AT_ONCE)
        self.header_offsets = with_room(self.header_offsets.base, self.records + 1, RECORDS_AT_ONCE)

    cdef count_from(self, int64_t start):
        """Counting two neighbours as one pair halves the work."""
        cdef uint32_t pairs[PAIRS]
        cdef uint16_t pair = 0
        cdef int64_t i, first, second, size = self.size - start
        cdef const uint8_t *codes = &self.residues[start]
        found = np.zeros(32, np.int64)
        cdef int64_t[::1] counts = found
        with nogil:
            memset(pairs, 0, sizeof(pairs))
            for i in range(size // 2):
                memcpy(&pair, codes + 2 * i, 2)
                pairs[pair] += 1
            if size % 2:
                counts[codes[size - 1]] += 1
            for first in range(32):
                for second in range(32):
                    counts[first] += pairs[first << 8 | second]
                    counts[second] += pairs[first << 8 | second]
        self.counts += found
        self.file_counts += found

    cdef Status end_record(self) noexcept nogil:
        if not self.in_record:
            return MORE
        self.in_record, self.held_stops = False, 0
        if self.size == self.record_start:
            self.empty += 1
            self.header_size = self.header_start
            return MORE
        while self.header_size > self.header_start and self.headers[self.header_size - 1] <= 32:
            self.header_size -= 1
        self.residues[self.size] = END
        self.size += 1
        self.records += 1
        self.starts[self.records] = self.record_start = self.size
        self.header_offsets[self.records] = self.header_start = self.header_size
        return FULL if self.size - self.records >= self.batch_residues else MORE

    cdef Status add_to_header(self, const uint8_t *start, const uint8_t *stop) noexcept nogil:
        while self.header_size == self.header_start and start < stop and start[0] <= 32:
            start += 1
        memcpy(&self.headers[self.header_size], start, stop - start)
        self.header_size += stop - start
        return LONG_HEADER if self.header_size - self.header_start > self.max_header else MORE

    cdef Status skip_invisible(self, uint8_t byte) noexcept nogil:
        """Pass over no-break spaces, zero-width spaces and the byte-order marks of joined files."""
        self.partial = self.partial << 8 | byte
        if self.partial in (0xA0, 0xC2A0, 0xE2808B, 0xEFBBBF):
            self.partial = 0
        elif self.partial not in (0xC2, 0xE2, 0xE280, 0xEF, 0xEFBB):
            return BAD_BYTE
        return MORE

    cdef Status parse(self, const uint8_t **cursor, const uint8_t *end) noexcept nogil:
        cdef const uint8_t *at = cursor[0]
        cdef const uint8_t *stop
        cdef int64_t letters, last_record = self.records + RECORDS_AT_ONCE
        cdef uint8_t byte
        cdef Status status = MORE
        while at < end and status == MORE:
            byte = at[0]
            if self.partial:
                status = self.skip_invisible(byte)
            elif byte == b"\n" or byte == b"\r":
                self.line += not (byte == b"\n" and self.after_return)
                self.state = LINE_START
            elif self.state == HEADER or self.state == COMMENT:
                stop = find_either(at, end, b"\n", b"\r")
                if self.state == HEADER:
                    status = self.add_to_header(at, stop)
                at = stop - 1
            elif is_letter(byte) or byte == b"*":
                if not self.in_record:
                    status = NO_HEADER
                    break
                self.state = SEQUENCE
                if byte == b"*":
                    self.held_stops += 1
                else:
                    if self.held_stops:
                        memset(&self.residues[self.size], STOP, self.held_stops)
                        self.size += self.held_stops
                        self.held_stops = 0
                    letters = copy_letters(at, end, &self.residues[self.size], AS_CODE)
                    self.size += letters
                    at += letters - 1
                if self.size + self.held_stops - self.record_start > self.max_protein:
                    status = LONG_PROTEIN
            elif self.state == LINE_START and byte == b">":
                status = self.end_record()
                if status == FULL or self.records == last_record:
                    break
                self.state, self.in_record, self.header_line = HEADER, True, self.line
            elif self.state == LINE_START and (byte == b";" or byte == b"#"):
                self.state = COMMENT
            elif byte >= 0x80:
                status = self.skip_invisible(byte)
            elif byte not in b" \t\f\v" and byte != CTRL_Z:
                status = BAD_BYTE
            self.after_return = byte == b"\r"
            at += status == MORE
        cursor[0] = at
        return status if self.in_record or status != BAD_BYTE else NO_HEADER
