from adrasteia.arrays import Bytes, Floats, Integers
from adrasteia.search.records import Records

def score_proteins(
    hits: Records,
    bounds: Integers,
    lengths: Integers,
    levels: Records,
    is_fixed: Bytes,
    tried: int,
    log_proteins: float,
) -> Floats: ...
