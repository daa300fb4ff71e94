/* Keeping text from being read as a separator, an escape code or a formula. */
#ifndef ADRASTEIA_ESCAPES_H
#define ADRASTEIA_ESCAPES_H

#include "lines.h"

enum { MOST_GROWTH = 6 };    /* one byte may become \u001b */
enum { C1_LEAD = 0xC2 };     /* in UTF-8, the first byte of the controls U+0080 to U+009F */

/* Whether any byte may need care. Written without branches so that it is vectorised. */
static inline int has_special(const uint8_t *text, int64_t size, int dialect) {
    uint8_t own = dialect == DIALECT_CSV ? ',' : dialect == DIALECT_JSONL ? '\\' : '"', found = 0;
    for (int64_t i = 0; i < size; i++) {
        uint8_t byte = text[i];
        found |= (byte < ' ') | (byte == '"') | (byte == own) | (byte == 0x7F) | (byte == C1_LEAD);
    }
    return found;
}

static inline int64_t skip_digits(const uint8_t *text, int64_t at, int64_t size) {
    while (at < size && text[at] >= '0' && text[at] <= '9') at++;
    return at;
}

/* Whether a spreadsheet would run the cell. It runs neither a lone sign nor a signed number. */
static inline int is_formula(const uint8_t *text, int64_t size) {
    if (!size || text[0] > '@') return 0;
    int64_t at = 0;
    while (at < size - 1 && text[at] <= ' ') at++;
    if (text[at] == '=' || text[at] == '@') return 1;
    if (text[at] != '-' && text[at] != '+') return 0;
    int64_t first = at + 1;
    at = skip_digits(text, first, size);
    if (at < size && text[at] == '.') at = skip_digits(text, at + 1, size);
    if (at > first && at + 1 < size && (text[at] | 32) == 'e')
        at = skip_digits(text, at + 1 + (text[at + 1] == '-' || text[at + 1] == '+'), size);
    return at < size;
}

static uint8_t *put_escaped(uint8_t *out, const uint8_t *text, int64_t size, int dialect) {
    int quoted = dialect == DIALECT_JSONL;
    for (int64_t i = 0; i < size && !quoted; i++)
        quoted = text[i] == '"' ||
                 (dialect == DIALECT_CSV && (text[i] == ',' || text[i] == '\n' || text[i] == '\r'));
    if (quoted) *out++ = '"';
    if (dialect == DIALECT_CSV && is_formula(text, size)) *out++ = '\'';
    for (int64_t i = 0; i < size; i++) {
        uint8_t byte = text[i];
        int control = byte < ' ' || byte == 0x7F;
        if (byte == C1_LEAD && i + 1 < size && text[i + 1] < 0xA0) control = 1, byte = text[++i];
        if (dialect != DIALECT_JSONL && (byte == '\t' || byte == '\n' || byte == '\r')) {
            *out++ = dialect == DIALECT_TSV ? ' ' : byte;
        } else if (control) {
            out = dialect == DIALECT_JSONL ? put_word(out, "\\u00") : put_word(out, "\\x");
            *out++ = "0123456789abcdef"[byte >> 4];
            *out++ = "0123456789abcdef"[byte & 15];
        } else {
            if (dialect == DIALECT_JSONL && (byte == '"' || byte == '\\')) *out++ = '\\';
            if (dialect != DIALECT_JSONL && byte == '"') *out++ = '"';
            *out++ = byte;
        }
    }
    if (quoted) *out++ = '"';
    return out;
}

#endif
