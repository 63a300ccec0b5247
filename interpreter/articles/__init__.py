"""Published articles: split into paragraphs, held against the rules, and one printing against another."""

from .article import Article, Passage
from .citations import quotations
from .splitting import read_article

__all__ = ["Article", "Passage", "quotations", "read_article"]
