"""Turns options into the kernels' raw scores, and raw scores into bits."""

import math
from typing import TYPE_CHECKING

import numpy as np

from adrasteia.alphabet import STOP, code
from adrasteia.arrays import Floats, Integers
from adrasteia.blast.options import GAPPED, LONG_QUERY, UNGAPPED, BlastOptions
from adrasteia.scoring.matrices import load_matrix

if TYPE_CHECKING:
    from numpy.typing import NDArray

# NCBI's defaults, in bits.
UNGAPPED_DROP = 7
GAPPED_DROP = 15
FINAL_DROP = 25
TRIGGER = 22
# Cameron's R and C. N is PERIOD in blast.h.
SEMI_GAPPED_RATIO = 0.68
SEMI_GAPPED_DISCOUNT = 6
# A seed gets its final extension if the first one is this good, however strict the cut-off.
PRELIMINARY_E = 10.0

_BIT = math.log(2)


def score_matrix(name: str) -> "NDArray[np.int32]":
    """The matrix as NCBI BLAST has it, with -1 for X against a residue."""
    scores = load_matrix(name).scores.copy()
    scores[code("X"), 1:STOP] = scores[1:STOP, code("X")] = -1
    return scores


def bit_scores(options: BlastOptions, scores: Integers) -> Floats:
    gumbel = options.system.gapped[options.gap_costs]
    return (gumbel.lambda_ * scores - math.log(gumbel.k)) / _BIT


def kernel_settings(options: BlastOptions, residues: int) -> dict[str, object]:
    """The fields of `Settings` in blast.h, but for the CPU path."""
    gap_open, gap_extend = options.gap_costs
    ungapped, gapped = options.system.ungapped, options.system.gapped[options.gap_costs]
    two_gaps = 2 * (gap_open + gap_extend)
    discount = round((SEMI_GAPPED_DISCOUNT * _BIT + math.log(gapped.k)) / gapped.lambda_)
    return {
        "word_size": options.letters_in_word,
        "threshold": options.word_threshold,
        "long_threshold": options.long_query_threshold,
        "long_query": LONG_QUERY,
        "ordered_pruning": bool(options.ordered_pruning),
        "automaton": options.lookup_kind == "automaton",
        "window": options.system.window if options.two_hit else 0,
        "ungapped": UNGAPPED.index(options.ungapped),
        "ungapped_drop": math.ceil(UNGAPPED_DROP * _BIT / ungapped.lambda_),
        "trigger": int((TRIGGER * _BIT + math.log(ungapped.k)) / ungapped.lambda_),
        "gapped": GAPPED.index(options.gapped),
        "restricted": bool(options.restricted_insertion),
        "gap_open": gap_open,
        "gap_extend": gap_extend,
        "gapped_drop": int(GAPPED_DROP * _BIT / gapped.lambda_),
        "final_drop": int(FINAL_DROP * _BIT / gapped.lambda_),
        "semi_gapped": bool(options.semi_gapped),
        "semi_open": max(gap_open - discount, 1),
        "semi_ratio": SEMI_GAPPED_RATIO,
        "log_max_e": math.log(options.evalue),
        "log_preliminary_e": math.log(max(options.evalue, PRELIMINARY_E)),
        "statistics": {
            "lambda_": gapped.lambda_,
            "log_k": math.log(gapped.k),
            "a": gapped.a,
            "b": two_gaps * (ungapped.a - gapped.a),
            "alpha": gapped.alpha,
            "beta": two_gaps * (ungapped.alpha - gapped.alpha),
            "sigma": gapped.sigma,
            "tau": two_gaps * (ungapped.alpha - gapped.sigma),
            "residues": residues,
        },
    }
