"""Switch each BLASTP technique, and measure its time, its memory and the hits that it loses."""

import time
from statistics import median
from typing import Any, NamedTuple

from blast_common import Pairs, significant, start
from harness import print_row

from adrasteia.blast.engine import blastp
from adrasteia.blast.hits import BlastHits
from adrasteia.blast.options import BlastOptions
from adrasteia.inputs.peptides import parse_peptides


class Switch(NamedTuple):
    """A technique, and how the options differ from the defaults without it and with it."""

    name: str
    without: dict[str, Any]
    with_it: dict[str, Any]
    claim: str
    lossless: bool = False


SINGLY = {"batch_queries": False}
PROFILE = {"ungapped": "profile"}
PLAIN = {"gapped": "plain", "semi_gapped": False}
REORDERED = {"gapped": "reordered", "semi_gapped": False}
SWITCHES = [
    Switch("Ordered pruning", {"ordered_pruning": False}, {}, "Delaney: the same words", True),
    Switch("Row addresses", {"ungapped": "matrix"}, PROFILE, "Delaney: -15% CPU", True),
    Switch("Doublets", PROFILE, {"ungapped": "doublet"}, "Delaney: -48% CPU, +9% wall clock"),
    Switch("Two hits", {"two_hit": False}, {}, "Delaney: -63% CPU"),
    Switch(
        "Automaton, one query at a time",
        SINGLY,
        {**SINGLY, "lookup": "automaton"},
        "Anuradha: 19 to 82% fewer pointers, -20% hit detection time",
        True,
    ),
    Switch("Reordered recursion", PLAIN, REORDERED, "Cameron: -20% gapped time", True),
    Switch("Semi-gapped, scalar", REORDERED, {"gapped": "reordered"}, "Cameron: -40% gapped time"),
    Switch(
        "Restricted insertion",
        REORDERED,
        {**REORDERED, "restricted_insertion": True},
        "Cameron: -8% gapped time",
    ),
    Switch("Semi-gapped, vector", {"semi_gapped": False}, {}, ""),
    Switch("Vector ungapped extension", PROFILE, {}, "", True),
    Switch("Vector gapped extension", {"gapped": "reordered"}, {}, "", True),
    Switch("Queries in batches", SINGLY, {}, "", True),
    Switch("Threshold 12, not 11", {"threshold": 11}, {}, ""),
    Switch("Threshold 13, not 12", {}, {"threshold": 13}, ""),
    Switch("Seeding, not Smith-Waterman", {"exhaustive": True}, {}, ""),
]


class Outcome(NamedTuple):
    seconds: float
    kilobytes: int
    pairs: Pairs


def pairs_of(hits: BlastHits) -> Pairs:
    pairs: Pairs = {}
    names = "query_id", "protein", "e_value", "bit_score"
    for query, protein, e_value, bits in zip(*(hits[name] for name in names), strict=True):
        pairs.setdefault((query, protein), (e_value, bits))
    return pairs


def main() -> None:
    setting, queries = start(__doc__, count=6)
    store = setting.database().store
    listed = parse_peptides(queries)

    def options_of(changes: dict[str, Any]) -> BlastOptions:
        return BlastOptions(max_targets=store.proteins, **changes)

    mixes = [options_of(changes) for switch in SWITCHES for changes in switch[1:3]]
    seconds: dict[BlastOptions, list[float]] = {options: [] for options in mixes}
    outcomes = {}
    for _ in range(setting.repeats):  # in rounds, so that a slow minute is shared by all
        for options, times in seconds.items():
            began = time.process_time()
            hits = blastp(store, listed, options, threads=setting.threads)
            times.append(time.process_time() - began)
            size = hits.work["lookup_bytes"] + hits.work["profile_bytes"]
            outcomes[options] = Outcome(median(times), size // 1024, pairs_of(hits))

    reference = significant(outcomes[options_of({"exhaustive": True})].pairs).keys()
    print(f"Lost: of the {len(reference):,} pairs with E ≤ 1e-5 that `--exhaustive` finds.\n")
    print_row("Technique", "CPU s", "Change", "Tables, KiB", "Lost", "The paper", heading=True)
    for switch in SWITCHES:
        before, after = outcomes[options_of(switch.without)], outcomes[options_of(switch.with_it)]
        if switch.lossless and before.pairs != after.pairs:
            raise SystemExit(f"{switch.name} changed the answers")
        print_row(
            switch.name,
            f"{before.seconds:.2f} → {after.seconds:.2f}",
            f"{after.seconds / before.seconds - 1:+.0%}",
            f"{before.kilobytes:,} → {after.kilobytes:,}",
            f"{len(reference - before.pairs.keys())} → {len(reference - after.pairs.keys())}",
            switch.claim,
        )


if __name__ == "__main__":
    main()
