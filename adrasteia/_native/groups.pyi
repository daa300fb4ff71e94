from adrasteia.arrays import Flags, Integers
from adrasteia.search.records import Records

def keep_groups(
    hits: Records,
    order: Integers,
    groups: Integers,
    needed: Integers,
    within: int,
    peptide_count: int,
) -> Flags: ...
def spans(hits: Records, firsts: Integers, counts: Integers, peptide_count: int) -> Integers: ...
