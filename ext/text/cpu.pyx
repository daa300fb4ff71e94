"""What the processor supports."""

cdef extern from "paths.h":
    int widest_path()


def widest():
    return widest_path()
