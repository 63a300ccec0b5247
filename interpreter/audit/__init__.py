"""From a run to what people read: results, explanations, the report and the sealed record."""

from .manifest import MANIFEST, RESULT

__all__ = ["MANIFEST", "RESULT"]
