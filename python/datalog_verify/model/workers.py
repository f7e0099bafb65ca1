"""Where a check runs: in one process, in several, or on a Dask cluster."""

from dataclasses import dataclass

from datalog_verify.model.errors import InputError

MOST_JOBS = 256


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None
    """The number of parts. On a cluster the default is one for each of its threads."""
    scheduler: str | None = None

    def __post_init__(self) -> None:
        jobs = self.jobs
        if jobs is not None and (type(jobs) is not int or not 1 <= jobs <= MOST_JOBS):
            raise InputError(f"the number of jobs must be from 1 to {MOST_JOBS}, not {jobs!r}")

    @property
    def in_parts(self) -> bool:
        return self.scheduler is not None or (self.jobs or 1) > 1


ONE_PROCESS = Workers()
