"""Columns to lines of TSV, CSV or JSON."""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport int64_t, uint8_t

import numpy as np

cdef extern from "lines.h" nogil:
    enum:
        DIALECT_TSV, DIALECT_CSV, DIALECT_JSONL
        KIND_TEXT, KIND_INTEGER, KIND_FLOAT, KIND_LOG
        COPY_STEP, FIGURE_BYTES

    ctypedef struct Field:
        int kind
        const int64_t *values
        const int64_t *take
        const uint8_t *text
        const uint8_t *missing
        const uint8_t *key
        int64_t count, text_size, key_size

    int prepare_field(Field *field, int64_t rows, int dialect)
    int64_t put_lines(Field *fields, int width, int64_t row, int64_t rows, int dialect,
                      uint8_t *buffer, int64_t capacity, int64_t *used)
    uint8_t *put_log(uint8_t *out, double value, int json)
    uint8_t *put_float(uint8_t *out, double value, int json)

DIALECTS = {"tsv": DIALECT_TSV, "csv": DIALECT_CSV, "jsonl": DIALECT_JSONL}
TEXT, INTEGER, FLOAT, LOG = KIND_TEXT, KIND_INTEGER, KIND_FLOAT, KIND_LOG


cdef const void *address(array, dtype, int64_t least, list held) except? NULL:
    """Where an array's items lie, as `dtype`. `held` keeps them alive."""
    if array is None:
        return NULL
    if len(array) < least:
        raise ValueError("a column is shorter than its batch")
    cdef const uint8_t[::1] view = np.ascontiguousarray(array, dtype).view(np.uint8)
    held.append(view)
    return &view[0]


cdef void fill(Field *field, tuple column, int64_t rows, list held) except *:
    kind, values, text, take, missing, key = column
    field.kind = kind
    dtype = np.float64 if kind in (FLOAT, LOG) else np.int64
    field.values = <const int64_t *>address(values, dtype, 0, held)
    field.count = len(values) - (kind == TEXT)
    field.text = <const uint8_t *>address(text, np.uint8, 0, held)
    field.text_size = 0 if text is None else len(text)
    field.take = <const int64_t *>address(take, np.int64, rows, held)
    field.missing = <const uint8_t *>address(missing, np.bool_, rows, held)
    cdef bytes padded = key + bytes(COPY_STEP)
    held.append(padded)
    field.key, field.key_size = padded, len(key)


def format_lines(list columns, int64_t rows, int dialect, buffer):
    """Write the rows into `buffer`, or a larger one. Returns that buffer and the bytes used."""
    cdef int i, width = len(columns)
    cdef int64_t row = 0, used = 0
    cdef bint sound = True
    cdef uint8_t[::1] view
    cdef list held = []
    cdef Field *fields = <Field *>PyMem_Calloc(width + 1, sizeof(Field))
    if not fields:
        raise MemoryError
    try:
        for i in range(width):
            fill(&fields[i], columns[i], rows, held)
        with nogil:
            for i in range(width):
                sound &= prepare_field(&fields[i], rows, dialect)
        if not sound:
            raise ValueError("a row points outside its column's values")
        while True:
            view = buffer
            with nogil:
                row = put_lines(fields, width, row, rows, dialect, &view[0], view.shape[0], &used)
            if row == rows:
                return buffer, used
            larger = np.empty(max(2 * len(buffer), 16 * width * rows, 4096), np.uint8)
            larger[:used] = buffer[:used]
            buffer = larger
    finally:
        PyMem_Free(fields)


def format_log(double value):
    """The figure with this natural logarithm, to four significant digits."""
    cdef uint8_t[FIGURE_BYTES] text
    return text[: put_log(text, value, False) - &text[0]].decode()


def format_float(double value):
    cdef uint8_t[FIGURE_BYTES] text
    return text[: put_float(text, value, False) - &text[0]].decode()
