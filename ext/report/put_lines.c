#include "escapes.h"
#include "lines.h"

#define INLINE static inline __attribute__((always_inline))

enum { CELL_SLACK = 2 * FIGURE_BYTES }; /* a figure, quotes, a separator and a copy's overrun */
enum { SCAN_BYTES_A_ROW = 256 };        /* beyond this it is cheaper to check cell by cell */

int prepare_field(Field *field, int64_t rows, int dialect) {
    int64_t low = 0, high = rows - 1;
    if (field->take) {
        low = INT64_MAX, high = -1;
        for (int64_t row = 0; row < rows; row++) {
            if (field->missing && field->missing[row]) continue;
            if (field->take[row] < low) low = field->take[row];
            if (field->take[row] > high) high = field->take[row];
        }
    }
    if (low < 0 || high >= field->count) return 0;
    field->last_size = field->plain = 0;
    if (field->kind == KIND_TEXT && low <= high) {
        int64_t start = field->values[low], stop = field->values[high + 1];
        if (start < 0 || stop > field->text_size) return 0;
        field->plain = stop - start <= rows * SCAN_BYTES_A_ROW &&
                       !has_special(field->text + start, stop - start, dialect);
    }
    return 1;
}

INLINE uint8_t *put_in_steps(uint8_t *out, const uint8_t *from, int64_t size) {
    int64_t done = 0;
    do memcpy(out + done, from + done, COPY_STEP);
    while ((done += COPY_STEP) < size);
    return out + size;
}

INLINE uint8_t *put_text(uint8_t *out, const Field *field, int64_t start, int64_t size,
                         int dialect) {
    const uint8_t *text = field->text + start;
    if ((!field->plain && has_special(text, size, dialect)) ||
        (dialect == DIALECT_CSV && is_formula(text, size)))
        return put_escaped(out, text, size, dialect);
    if (dialect == DIALECT_JSONL) *out++ = '"';
    if (start + size + COPY_STEP <= field->text_size) out = put_in_steps(out, text, size);
    else if (size) out = (uint8_t *)memcpy(out, text, size) + size;
    if (dialect == DIALECT_JSONL) *out++ = '"';
    return out;
}

/* Neighbouring rows often share a figure, so the last one is kept. */
INLINE uint8_t *put_figure(uint8_t *out, Field *field, int64_t bits, int json) {
    if (bits == field->last_value && field->last_size) {
        memcpy(out, field->last_figure, FIGURE_BYTES);
        return out + field->last_size;
    }
    double value;
    memcpy(&value, &bits, sizeof value);
    uint8_t *end = field->kind == KIND_LOG ? put_log(out, value, json) : put_float(out, value, json);
    memcpy(field->last_figure, out, FIGURE_BYTES);
    field->last_value = bits;
    field->last_size = end - out;
    return end;
}

INLINE int64_t put_lines_as(Field *fields, int width, int64_t row, int64_t rows, const int dialect,
                            uint8_t *buffer, int64_t capacity, int64_t *used) {
    const int json = dialect == DIALECT_JSONL;
    int64_t slack = 0;
    for (int i = 0; i < width; i++) slack += CELL_SLACK + fields[i].key_size;
    uint8_t *out = buffer + *used;
    for (; row < rows; row++) {
        int64_t room = capacity - (out - buffer) - slack; /* what is left for the row's text */
        if (room < 0) return row;
        if (json) *out++ = '{';
        for (Field *field = fields; field < fields + width; field++) {
            if (json) out = put_in_steps(out, field->key, field->key_size);
            int64_t index = field->take ? field->take[row] : row;
            if (field->missing && field->missing[row]) {
                if (json) out = put_word(out, "null");
            } else if (field->kind == KIND_TEXT) {
                int64_t start = field->values[index], size = field->values[index + 1] - start;
                if ((room -= size * MOST_GROWTH) < 0) return row;
                out = put_text(out, field, start, size, dialect);
            } else if (field->kind == KIND_INTEGER) {
                out = put_integer(out, field->values[index]);
            } else {
                out = put_figure(out, field, field->values[index], json);
            }
            *out++ = dialect == DIALECT_TSV ? '\t' : ',';
        }
        out -= width > 0;
        if (json) *out++ = '}';
        *out++ = '\n';
        *used = out - buffer;
    }
    return row;
}

int64_t put_lines(Field *fields, int width, int64_t row, int64_t rows, int dialect,
                  uint8_t *buffer, int64_t capacity, int64_t *used) {
    if (dialect == DIALECT_TSV)
        return put_lines_as(fields, width, row, rows, DIALECT_TSV, buffer, capacity, used);
    if (dialect == DIALECT_CSV)
        return put_lines_as(fields, width, row, rows, DIALECT_CSV, buffer, capacity, used);
    return put_lines_as(fields, width, row, rows, DIALECT_JSONL, buffer, capacity, used);
}
