"""Text in UTF-8, UTF-16, UTF-32 or Windows-1252, turned into UTF-8."""

import codecs
from collections.abc import Iterator
from functools import cache
from itertools import chain

from adrasteia.errors import DataError

_SAMPLE_BYTES = 256


def to_utf8(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Convert wide encodings and drop a byte-order mark. Other bytes pass as they are."""
    first = next(chunks, b"")
    encoding = _wide_encoding(first)
    if encoding is None:
        yield from filter(None, chain([first.removeprefix(codecs.BOM_UTF8)], chunks))
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chain([first], chunks):
            if text := decoder.decode(chunk):
                yield text.encode()
        decoder.decode(b"", final=True)
    except UnicodeError:
        raise DataError(f"{name} is truncated or damaged {encoding[:6].upper()} text") from None


def decode(data: bytes) -> str:
    """Text as UTF-8, with each byte that does not fit read as Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(errors="surrogateescape").translate(_windows_characters())


@cache
def _windows_characters() -> dict[int, str]:
    return dict(enumerate(bytes(range(0x80, 0x100)).decode("cp1252", "replace"), 0xDC80))


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # With no mark, the zero byte in each ASCII character gives UTF-16 away.
    even, odd = start[0:_SAMPLE_BYTES:2], start[1:_SAMPLE_BYTES:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if 0 not in low and 2 * high.count(0) > len(high):
            return encoding
    return None
