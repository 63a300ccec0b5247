"""Published articles, and the rules held against them.

1. `text`: an article's file to its paragraphs.
2. `matching`: those paragraphs against the rules that cite them.
3. `reprints`: one printing against another, and the rules renumbered to follow.
"""

from .matching import outdated_summaries, quotations, stale_summaries
from .text import Article, Passage, read_article

__all__ = ["Article", "Passage", "outdated_summaries", "quotations", "read_article", "stale_summaries"]
