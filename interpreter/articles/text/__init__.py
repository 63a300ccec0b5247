"""An article's file to the passages that rules can cite.

1. `article_files` reads the file as plain text, with `web_page` for HTML.
2. `cleaning` takes out what is on the page but not in the article.
3. `markers` and `headings` find where paragraphs and sections start.
4. `splitting` cuts the text there, and gives an `article`.

Of one passage, `printed_figures` finds the figures, `references` the paragraphs that it cites, and
`word_diff` the words in which it differs from another.
"""

from .article import Article, Passage, heading_key
from .article_files import MAX_FILE_BYTES as MAX_ARTICLE_BYTES
from .printed_figures import figures_printed, kind_of, prints
from .references import leading_number
from .splitting import read_article
from .word_diff import WordChange, gist, word_changes, words

__all__ = [
    "MAX_ARTICLE_BYTES",
    "Article",
    "Passage",
    "WordChange",
    "figures_printed",
    "gist",
    "heading_key",
    "kind_of",
    "leading_number",
    "prints",
    "read_article",
    "word_changes",
    "words",
]
