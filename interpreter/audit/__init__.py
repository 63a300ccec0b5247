"""From a run to what people read: results, explanations, the report and the sealed record."""
