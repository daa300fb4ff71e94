/* Numbers as text, without printf. Each function returns the end of what it wrote. */
#ifndef ADRASTEIA_FIGURES_H
#define ADRASTEIA_FIGURES_H

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { FIGURE_BYTES = 32, LOG_DIGITS = 4, FLOAT_DIGITS = 7 };

static inline uint8_t *put_word(uint8_t *out, const char *word) {
    memcpy(out, word, strlen(word));
    return out + strlen(word);
}

static inline uint8_t *put_integer(uint8_t *out, int64_t value) {
    if ((uint64_t)value < 10) {
        *out = '0' + value;
        return out + 1;
    }
    if ((uint64_t)value < 10000) { /* most positions: four digits, less the leading zeros */
        uint32_t small = value;
        uint32_t digits = small / 1000 | small / 100 % 10 << 8 | small / 10 % 10 << 16 |
                          small % 10 << 24;
        int zeros = __builtin_ctz(digits) / 8;
        digits = (digits | 0x30303030) >> 8 * zeros;
        for (int i = 0; i < 4; i++) out[i] = digits >> 8 * i;
        return out + 4 - zeros;
    }
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (value < 0) *out++ = '-';
    for (uint64_t power = 10; power <= rest; power *= 10) out++;
    uint8_t *end = out + 1;
    do *out-- = '0' + rest % 10;
    while (rest /= 10);
    return end;
}

/* mantissa * 10^exponent, the mantissa from 1 to 10, laid out as by %g.
   With `point`, a whole number ends in ".0", which keeps it a float for readers of JSON. */
static inline uint8_t *put_decimal(uint8_t *out, double mantissa, int64_t exponent, int precision,
                                   int point) {
    uint32_t scale = 1;
    for (int i = 1; i < precision; i++) scale *= 10;
    uint32_t rounded = mantissa * scale + 0.5;
    if (rounded >= 10 * scale) rounded = scale, exponent++;
    uint8_t digits[FLOAT_DIGITS];
    for (int i = precision; i--; rounded /= 10) digits[i] = '0' + rounded % 10;
    int count = precision;
    while (count > 1 && digits[count - 1] == '0') count--;

    int scientific = exponent < -4 || exponent >= precision;
    int whole = scientific ? 1 : exponent + 1, i = 0;
    if (whole <= 0) *out++ = '0';
    for (; i < whole; i++) *out++ = digits[i];
    if (i < count) *out++ = '.';
    else if (point && !scientific) out = put_word(out, ".0");
    for (; whole < 0; whole++) *out++ = '0';
    for (; i < count; i++) *out++ = digits[i];
    if (!scientific) return out;
    *out++ = 'e';
    *out++ = exponent < 0 ? '-' : '+';
    if (exponent < 0) exponent = -exponent;
    if (exponent < 10) *out++ = '0';
    return put_integer(out, exponent);
}

/* The figure whose natural logarithm is `value`. For JSON it is kept inside a double's range. */
static inline uint8_t *put_log(uint8_t *out, double value, int json) {
    if (isnan(value)) return put_word(out, json ? "null" : "");
    if (value < (json ? -708.396 : -1e15)) return put_word(out, "2.2250738585072014e-308");
    if (value > (json ? 709.782 : 1e15)) return put_word(out, "1.7976931348623157e+308");
    double decimal = value * 0.4342944819032518;
    int64_t exponent = (int64_t)decimal;
    exponent -= exponent > decimal;
    return put_decimal(out, exp((decimal - exponent) * 2.302585092994046), exponent, LOG_DIGITS,
                       json);
}

static inline uint8_t *put_float(uint8_t *out, double value, int json) {
    if (isnan(value) || (json && isinf(value))) return put_word(out, json ? "null" : "");
    if (value < 0) *out++ = '-';
    value = fabs(value);
    if (isinf(value)) return put_word(out, "inf");
    if (value == 0) return put_word(out, json ? "0.0" : "0");
    int exponent = floor(log10(value));
    double mantissa = exponent < DBL_MIN_10_EXP ? value * 1e20 / pow(10, exponent + 20)
                                                : value / pow(10, exponent);
    return put_decimal(out, mantissa, exponent, FLOAT_DIGITS, json);
}

#endif
