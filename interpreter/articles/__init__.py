"""Published articles: split into paragraphs, held against the rules, and one printing against another."""

from .matching import quotations
from .text import Article, Passage, read_article

__all__ = ["Article", "Passage", "quotations", "read_article"]
