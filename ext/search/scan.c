/* Bit-sliced matching: each bit of a vector follows its own stripe of text (see planes.c). */
#include "kernels.h"
#include "logic.h"

enum { TOGETHER = 4 }; /* steps that share one pass down the rows */

INLINE int note(Tile *tile, int count, int step, vector stripes) {
    if (__builtin_expect(!any_bit(stripes), 1)) return count;
    ((vector *)tile->found)[count] = stripes;
    tile->found_steps[count] = step;
    return count + 1;
}

/* Myers's recurrence, a cell at a time. A cell differs from the one above it by +1 (`rises`),
 * -1 (`falls`) or 0, and from the one to its left by +1 (`gains`), -1 (`loses`) or 0. The bottom
 * row's value less (errors + 1) is kept in a bit-sliced counter, whose sign marks an end. The
 * work does not depend on the number of errors. Gains are held inverted, which spares two
 * operations a cell where and-not is the only instruction that negates. */
int KERNEL(scan_edits)(Tile *tile, const Window *window, int first_step) {
    const int length = window->length, steps = tile->steps, surplus = length - window->errors - 1;
    const vector *rows[MAX_WINDOW];
    vector rises[MAX_WINDOW], falls[MAX_WINDOW], counter[10];
    int bits = 1, count = 0;
    while (1 << bits <= surplus || 1 << bits <= window->errors) bits++;
    for (int bit = 0; bit <= bits; bit++) counter[bit] = surplus >> bit & 1 ? ONES : ZEROS;
    for (int j = 0; j < length; j++) {
        rows[j] = (const vector *)tile->planes + window->codes[j] * tile->stride;
        rises[j] = ONES;
        falls[j] = ZEROS;
    }
    for (int step = 0; step < steps; step += TOGETHER) {
        vector no_gains[TOGETHER], loses[TOGETHER] = {0}, carry[TOGETHER], sign[TOGETHER];
        for (int i = 0; i < TOGETHER; i++) no_gains[i] = ONES;
        for (int j = 0; j < length; j++) {
            vector rise = rises[j], fall = falls[j];
            const vector *matches = rows[j] + step;
#pragma GCC unroll 4
            for (int i = 0; i < TOGETHER; i++) {
                vector level = or3(matches[i], fall, loses[i]); /* equal to its diagonal */
                vector no_gain = or_unless(level, rise, fall), lose = rise & level;
                rise = or_andnot(loses[i], no_gains[i], level);
                fall = level & ~no_gains[i];
                no_gains[i] = no_gain;
                loses[i] = lose;
            }
            rises[j] = rise;
            falls[j] = fall;
        }
        for (int i = 0; i < TOGETHER; i++) carry[i] = ~no_gains[i] | loses[i];
        for (int bit = 0; bit < bits; bit++) {
            vector digit = counter[bit];
#pragma GCC unroll 4
            for (int i = 0; i < TOGETHER; i++) {
                digit ^= carry[i];
                carry[i] = and_same(carry[i], digit, no_gains[i]);
            }
            counter[bit] = digit;
        }
        vector digit = counter[bits], any = ZEROS;
        for (int i = 0; i < TOGETHER; i++) any |= sign[i] = digit ^= carry[i];
        counter[bits] = digit;
        if (!any_bit(any)) continue;
#pragma GCC unroll 4
        for (int i = 0; i < TOGETHER; i++)
            if (step + i >= first_step) count = note(tile, count, step + i, sign[i]);
    }
    return count;
}

/* Adds up mismatches four rows at a time with carry-save adders, in a counter of `bits` bits that
 * starts high enough to overflow at errors + 1. An adder is its own dual, so the two low bits are
 * held inverted and take the planes, which mark matches, as they are. */
INLINE int count_mismatches(Tile *tile, const vector *const *rows, int row_count, int errors,
                            int first_step, const int bits) {
    const int start = (1 << bits) - 1 - errors, steps = tile->steps;
    int count = 0;
    vector initial[8];
    for (int bit = 0; bit < bits; bit++)
        initial[bit] = (start >> bit & 1) != (bit < 2) ? ONES : ZEROS;
    for (int step = first_step; step < steps; step += 2) {
        vector digits[2][8], alive[2] = {ONES, ONES};
        for (int bit = 0; bit < bits; bit++) digits[0][bit] = digits[1][bit] = initial[bit];
        for (int j = 0; j < row_count; j += 4) {
#pragma GCC unroll 2
            for (int i = 0; i < 2; i++) {
                vector *digit = digits[i], twos[2];
#pragma GCC unroll 2
                for (int pair = 0; pair < 2; pair++) {
                    vector a = rows[j + 2 * pair][step + i], b = rows[j + 2 * pair + 1][step + i];
                    twos[pair] = majority(a, b, digit[0]);
                    digit[0] = xor3(a, b, digit[0]);
                }
                vector carry = ~majority(twos[0], twos[1], digit[1]);
                digit[1] = xor3(twos[0], twos[1], digit[1]);
#pragma GCC unroll 6
                for (int bit = 2; bit < bits; bit++) {
                    digit[bit] ^= carry;
                    carry &= ~digit[bit];
                }
                alive[i] &= ~carry;
            }
        }
        if (!any_bit(alive[0] | alive[1])) continue;
        count = note(tile, count, step, alive[0]);
        if (step + 1 < steps) count = note(tile, count, step + 1, alive[1]);
    }
    return count;
}

/* `first_step` is at least the window's length less one. */
int KERNEL(scan_substitutions)(Tile *tile, const Window *window, int first_step) {
    const vector *rows[MAX_WINDOW + 3], *planes = (const vector *)tile->planes;
    const int length = window->length, errors = window->errors;
    for (int j = 0; j < length; j++)
        rows[j] = planes + window->codes[j] * tile->stride - (length - 1 - j);
    for (int j = length; j & 3; j++) rows[j] = planes + ALL_ONES;
    if (errors < 4) return count_mismatches(tile, rows, length, errors, first_step, 2);
    if (errors < 8) return count_mismatches(tile, rows, length, errors, first_step, 3);
    if (errors < 16) return count_mismatches(tile, rows, length, errors, first_step, 4);
    return count_mismatches(tile, rows, length, errors, first_step, 8);
}
