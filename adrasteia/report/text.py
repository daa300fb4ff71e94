"""Text for people to read."""

_CONTROLS = [*range(0x20), *range(0x7F, 0xA0)]
_DIRECTION_MARKS = [*range(0x202A, 0x202F), *range(0x2066, 0x206A)]  # these reorder a line
_HARMLESS = {
    **{code: f"\\x{code:02x}" for code in _CONTROLS},
    **{code: f"\\u{code:04x}" for code in _DIRECTION_MARKS},
    **dict.fromkeys(map(ord, "\t\n\r\u2028\u2029"), " "),
}


def printable(text: str) -> str:
    """The text on one line, with control characters spelled out so that none can act."""
    return text if text.isprintable() else text.translate(_HARMLESS)


def counted(count: int, noun: str) -> str:
    """Such as "1 hit" or "1,200 hits"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
