"""The working of a clause, read from the source that computes it.

@clause("k", "EN 1992-1-1 (6.2)")
def size_factor(d: float) -> float:
    return min(2.0, 1 + sqrt(200 / d))

with recording() as working:
    size_factor(307)
working.steps[0].text()  # k = min(2, 1 + √(200 / d)) = min(2, 1 + √(200 / 307)) = 1.807
"""

from detailer.codes.working.record import Step, UsedValue, Working, paused, recording
from detailer.codes.working.source import clause
from detailer.codes.working.terms import Term

__all__ = ["UsedValue", "Step", "Term", "Working", "clause", "paused", "recording"]
