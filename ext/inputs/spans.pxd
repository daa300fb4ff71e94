# Stretches of text, and small tests on them that never read outside the stretch.

from libc.stdint cimport uint8_t
from libc.string cimport memcmp, strlen

from scan cimport find_either

ctypedef const uint8_t *Text

cdef struct Span:
    Text start
    Text stop


cdef inline Span span(Text start, Text stop) noexcept nogil:
    cdef Span result
    result.start, result.stop = start, stop
    return result


cdef inline Py_ssize_t size(Span text) noexcept nogil:
    return text.stop - text.start


cdef inline Span trimmed(Text start, Text stop) noexcept nogil:
    while start < stop and start[0] <= 32:
        start += 1
    while start < stop and (stop - 1)[0] <= 32:
        stop -= 1
    return span(start, stop)


cdef inline bint begins(Span text, const char *word) noexcept nogil:
    return <size_t>size(text) >= strlen(word) and memcmp(text.start, word, strlen(word)) == 0


cdef inline bint equals(Span text, const char *word) noexcept nogil:
    return <size_t>size(text) == strlen(word) and begins(text, word)


cdef inline Text find(Span text, uint8_t byte) noexcept nogil:
    """The first such byte, or the end."""
    return find_either(text.start, text.stop, byte, byte)


cdef inline Text find_word(Span text, const char *word) noexcept nogil:
    text.start = find(text, word[0])
    while size(text) and not begins(text, word):
        text.start = find(span(text.start + 1, text.stop), word[0])
    return text.start


cdef inline Span after(Span text, const char *word) noexcept nogil:
    """What follows the first `word`; nothing if there is none."""
    cdef Text found = find_word(text, word)
    return span(found + strlen(word) if found < text.stop else found, text.stop)


cdef inline Span before(Span text, const char *word) noexcept nogil:
    """What precedes the first `word`; everything if there is none."""
    return span(text.start, find_word(text, word))


cdef inline Text skip_range(Span text, uint8_t lowest, uint8_t highest) noexcept nogil:
    while size(text) and lowest <= text.start[0] <= highest:
        text.start += 1
    return text.start
