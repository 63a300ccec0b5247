"""TODO"""

from .article import Article, Passage, heading_key
from .references import leading_number
from .splitting import read_article
from .word_diff import Change, gist, words

__all__ = [
    "Article",
    "Change",
    "Passage",
    "gist",
    "heading_key",
    "leading_number",
    "read_article",
    "words",
]
