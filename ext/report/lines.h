/* Columns to lines of TSV, CSV or JSON. */
#ifndef ADRASTEIA_LINES_H
#define ADRASTEIA_LINES_H

#include <stdint.h>

#include "figures.h"

enum { DIALECT_TSV, DIALECT_CSV, DIALECT_JSONL };
enum { KIND_TEXT, KIND_INTEGER, KIND_FLOAT, KIND_LOG };
enum { COPY_STEP = 16 }; /* bytes are copied in steps of this, and so past their end */

typedef struct {
    int kind;
    const int64_t *values; /* integers, the bits of doubles, or the offsets of text */
    int64_t count;
    const uint8_t *text;
    int64_t text_size;
    const int64_t *take;    /* or NULL */
    const uint8_t *missing; /* or NULL */
    const uint8_t *key;     /* JSON's `"name":`, with COPY_STEP spare bytes after it */
    int64_t key_size;

    /* Set by prepare_field. */
    int plain; /* no string in use holds a byte that must be escaped */
    int64_t last_value, last_size;
    uint8_t last_figure[FIGURE_BYTES];
} Field;

/* Returns 0 if a row points outside the field's values. */
int prepare_field(Field *field, int64_t rows, int dialect);

/* Appends whole rows from `row` on, while they fit. Returns the first row not written. */
int64_t put_lines(Field *fields, int width, int64_t row, int64_t rows, int dialect,
                  uint8_t *buffer, int64_t capacity, int64_t *used);

#endif
