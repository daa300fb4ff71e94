from libc.stdint cimport int64_t

# One score that one peptide can reach. adrasteia/scoring/levels.py declares it for NumPy.
cdef struct Level:
    double log_p  # the normal model's
    double log_rate  # hits at least this good at each position, by chance
    double log_e  # ... and in the whole database
    int64_t score
