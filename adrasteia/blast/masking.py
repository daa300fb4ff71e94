"""Low-complexity masking, by the entropy windows of Wootton and Federhen's SEG."""

import numpy as np

WINDOW = 12
TRIGGER_BITS = 2.2
EXTENSION_BITS = 2.5


def mask_low_complexity(sequence: str) -> str:
    """The sequence with its low-complexity stretches in lower case.

    A stretch is a run of windows of at most EXTENSION_BITS of entropy, one of which has at most
    TRIGGER_BITS, less the residues at its ends that occur only once in the end windows.
    """
    letters = np.frombuffer(sequence.encode(), np.uint8)
    if len(letters) < WINDOW:
        return sequence
    windows = np.lib.stride_tricks.sliding_window_view(letters, WINDOW)
    copies = (windows[:, :, None] == windows[:, None, :]).sum(axis=2)
    entropy = np.log2(WINDOW / copies).mean(axis=1)
    edges = np.flatnonzero(np.diff(entropy <= EXTENSION_BITS, prepend=False, append=False))
    masked = letters.copy()
    for first, stop in edges.reshape(-1, 2).tolist():
        if entropy[first:stop].min() <= TRIGGER_BITS:
            start = first + int((copies[first] > 1).argmax())
            end = stop - 1 + WINDOW - int((copies[stop - 1, ::-1] > 1).argmax())
            masked[start:end] |= 0x20
    return masked.tobytes().decode()
