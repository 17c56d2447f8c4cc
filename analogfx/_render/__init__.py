"""Audio files through a chain: which files go where, one file's job, and many at once."""

from .batch import Batch
from .goal import Goal
from .job import Job, Progress, Result, Settings
from .plan import plan

__all__ = ["Batch", "Goal", "Job", "Progress", "Result", "Settings", "plan"]
