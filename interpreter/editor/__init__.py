"""Rule files as they are edited: their layout, and the language server.

1. `documents`: the open files.
2. `analysis`: what is known of their folder, with `symbols` for each place where something is named.
3. The answers: `problems`, `hover`, `completion`, `renaming`, `document_symbols` and `formatting`.
4. `server`: each request of the protocol, handed to its answer.

`rewriting` has the edits that the workbench makes at a click.
"""

from .formatting import changed_by_formatting

__all__ = ["changed_by_formatting", "serve"]


def serve() -> None:
    """Answers an editor on standard input and output."""
    from .server import server  # Slow to load, and `fmt` has no need of pygls.

    server.start_io()
