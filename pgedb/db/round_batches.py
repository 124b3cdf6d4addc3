"""Groups rounds for computing. Memory grows with the areas in a batch, and time with the batches."""

from pgedb.db.revisions import Fetch

_AREAS_IN_A_BATCH = 10_000


def rounds_in_a_batch(fetch: Fetch) -> int:
    sizes = [int(areas) for (areas,) in fetch("select count(*) from round_areas group by year")]
    return max(1, _AREAS_IN_A_BATCH // max(sizes, default=1))


def round_batches(fetch: Fetch, years: list[int]) -> list[list[int]]:
    size = rounds_in_a_batch(fetch) if len(years) > 1 else 1
    return [years[start : start + size] for start in range(0, len(years), size)]
