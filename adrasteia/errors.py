"""The errors a user can cause. Each message is one line that names the cause."""


class AdrasteiaError(Exception):
    """The base of every error that Adrasteia raises on purpose."""


class DataError(AdrasteiaError):
    """A file, peptide or index cannot be used. The command exits with 1."""


class UsageError(AdrasteiaError, ValueError):
    """The options do not make sense. The command exits with 2."""
