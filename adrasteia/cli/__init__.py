"""The command line: a module for each command, and one error boundary in `app`."""

import os
import sys


def main() -> None:
    # Nothing here uses BLAS, and starting its threads slows the import of NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from adrasteia.cli.app import run

        sys.exit(run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
