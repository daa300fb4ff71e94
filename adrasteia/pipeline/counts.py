"""The result of counting hits."""

from collections.abc import Sequence

import numpy as np

from adrasteia.arrays import Integers, bounds_of
from adrasteia.pipeline.job import Job
from adrasteia.pipeline.labels import carried_columns, query_columns
from adrasteia.report.result import Result
from adrasteia.report.rows import Batch, Column


class Counts(Result):
    """A row for each peptide and number of errors that has hits."""

    def __init__(self, job: Job, counts: Integers, cut: dict[str, int], notices: list[str]) -> None:
        self.cut, self.notices = cut, notices
        self._peptides, self._queries = job.peptides, job.queries
        bounds = bounds_of(job.queries.errors + 1)
        is_shown = counts > 0
        if job.options.unmatched:
            is_shown[bounds[:-1]] |= np.add.reduceat(counts, bounds[:-1]) == 0
        cells = is_shown.nonzero()[0]
        self._query = bounds.searchsorted(cells, "right") - 1
        self._errors, self._hits = cells - bounds[self._query], counts[cells]
        own = ("query_id", "peptide", "errors", "hits", *(["group"] if job.groups else []))
        self._carried = carried_columns(job.queries, own)
        self._columns = (*own, *self._carried)

    @property
    def columns(self) -> Sequence[str]:
        return self._columns

    def __len__(self) -> int:
        return len(self._hits)

    def batch(self, start: int, stop: int, columns: Sequence[str]) -> Batch:
        hits = self._hits[start:stop]
        made = query_columns(self._peptides, self._queries, self._carried, self._query[start:stop])
        made["errors"] = Column(self._errors[start:stop], missing=hits == 0)
        made["hits"] = Column(hits)
        return {name: made[name] for name in columns}
