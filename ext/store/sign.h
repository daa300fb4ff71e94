/* Signing a shard's text: a code word for each block, stored as bit slices. */
#ifndef ADRASTEIA_SIGN_H
#define ADRASTEIA_SIGN_H

#include <stdint.h>

#include "codeword.h"

/* Fill `width` slices of `slice_bytes` each, a multiple of 64. Returns 0, or -1 without memory. */
int sign_text(const Scheme *scheme, const uint8_t *text, int64_t size, uint8_t *slices,
              int64_t slice_bytes);

/* List each i for which text[32 * i : 32 * i + 32] holds B, Z, J or X. Returns their number. */
int64_t list_ambiguous(const uint8_t *text, int64_t size, uint32_t *found);

#endif
