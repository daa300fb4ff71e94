"""The command line: a module for each command, and one error boundary in `app`."""

import gc
import os
import sys


def main() -> None:
    # Nothing here uses BLAS, and starting its threads slows the import of NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    try:
        from adrasteia.cli.app import run

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = 130
    gc.freeze()  # nor is there any worth collecting on the way out
    sys.exit(code)
