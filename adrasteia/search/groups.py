"""Groups: peptides that must share a protein."""

from typing import NamedTuple

import numpy as np

from adrasteia._native.groups import keep_groups
from adrasteia.arrays import NO_INTEGERS, Floats, Integers, runs
from adrasteia.errors import UsageError
from adrasteia.search.queries import Queries
from adrasteia.search.records import Records

_ANYWHERE = 1 << 40
_MOST_TO_DEFER = 2000  # in larger batches a peptide costs less in a seed table
_FEW_PROTEINS = 200  # chance hits of a group's leaders, below which the others follow them


class Groups(NamedTuple):
    """A peptide that is in no group counts as a group of its own."""

    of_query: Integers
    needed: Integers  # distinct peptides, by group
    members: Integers  # group * peptide_count + peptide, sorted
    peptide_count: int
    within: int | None
    too_small: int  # groups with fewer peptides than are needed

    def select(self, hits: Records) -> Records:
        order = np.lexsort((self.of_query.take(hits["query"]), hits["protein"]))
        within = min(self.within or _ANYWHERE, _ANYWHERE)
        return hits.compress(
            keep_groups(hits, order, self.of_query, self.needed, within, self.peptide_count)
        )


class Followers(NamedTuple):
    """Peptides that are looked for only in the proteins where a leader of their group is found."""

    peptides: Integers
    leaders: Integers  # sorted; leaders[i] is followed by followers[i]
    followers: Integers

    def places(self, hits: Records) -> tuple[Integers, Integers]:
        """The (peptides, proteins) to search, given the leaders' hits."""
        firsts = self.leaders.searchsorted(hits["peptide"])
        counts = self.leaders.searchsorted(hits["peptide"], "right") - firsts
        pairs = self.followers.take(runs(firsts, counts)) << 40 | hits["protein"].repeat(counts)
        pairs.sort()
        pairs = pairs[np.append(True, pairs[1:] != pairs[:-1])[: len(pairs)]]
        return pairs >> 40, pairs & (1 << 40) - 1


NO_FOLLOWERS = Followers(NO_INTEGERS, NO_INTEGERS, NO_INTEGERS)


def make_groups(
    queries: Queries, peptide_count: int, min_peptides: int | None, within: int | None
) -> Groups:
    assert queries.groups is not None
    firsts, of_query = queries.groups.number_distinct()
    alone = queries.groups.lengths() == 0
    of_query[alone] = len(firsts) + alone.nonzero()[0]
    members = of_query * peptide_count + queries.peptide
    members.sort()
    members = members[np.append(True, members[1:] != members[:-1])]
    needed = sizes = np.bincount(members // peptide_count)
    if min_peptides is not None:
        if min_peptides > sizes.max():
            raise UsageError(
                f"--min-peptides is {min_peptides}, but no group has over {sizes.max()} peptides"
            )
        needed = sizes.copy()
        needed[of_query[~alone]] = min_peptides
    return Groups(of_query, needed, members, peptide_count, within, int((needed > sizes).sum()))


def choose_followers(groups: Groups, chance_hits: Floats, barred: Integers) -> Followers:
    """A protein with n of a group's m peptides has one of any m - n + 1: let the rarest lead."""
    if len(groups.members) > _MOST_TO_DEFER:
        return NO_FOLLOWERS
    expected = chance_hits.tolist()
    by_group: dict[int, list[int]] = {}
    for member in groups.members.tolist():
        group, peptide = divmod(member, groups.peptide_count)
        by_group.setdefault(group, []).append(peptide)
    searched = set(barred.tolist())
    pairs: set[tuple[int, int]] = set()
    for group, peptides in by_group.items():
        peptides.sort(key=expected.__getitem__)
        leaders = peptides[: max(1, len(peptides) - groups.needed[group] + 1)]
        searched.update(leaders)
        proteins = sum(expected[leader] for leader in leaders)
        for peptide in peptides[len(leaders) :]:
            if proteins < _FEW_PROTEINS + expected[peptide] / 4 and len(leaders) < 32:
                pairs.update((leader, peptide) for leader in leaders)
            else:
                searched.add(peptide)
    kept = sorted(pair for pair in pairs if pair[1] not in searched)
    if not kept:
        return NO_FOLLOWERS
    leaders_, followers = np.array(kept).T
    return Followers(
        np.array(sorted({pair[1] for pair in kept})), leaders_.copy(), followers.copy()
    )
