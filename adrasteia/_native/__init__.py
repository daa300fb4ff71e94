"""The compiled kernels. Their sources are in ext/."""

try:
    from adrasteia._native import cpu as cpu
except ImportError as error:
    raise ImportError(
        "Adrasteia's compiled kernels are missing. Python has probably found the source folder "
        "instead of an installed copy: run from another folder, or install with `pip install -e .`"
    ) from error
