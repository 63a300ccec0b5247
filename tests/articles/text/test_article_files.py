import pytest

from wellcited.articles import read_article
from wellcited.articles.text import article_files
from wellcited.diagnostics import InputError

EXPECTED = {
    "1": "We rate R&D loans.",
    "2": "These hold:",
    "2(a)": "Costs are flat.",
    "2(b)": "The cap is $25 a tree.",
    "3": "That is all.",
}
MARKDOWN = """# Orchards
1. We rate **R&amp;D** [loans](loans.html).

Terms
-----
1. These *hold*:
   a) Costs are flat.
   b) The cap is \\$25 a tree.
1. That is all.
"""
HTML = """<html><head><title>1. Orchards</title><style>p {}</style></head><body><nav>1. Home</nav>
<ol><li>We rate <em>R&amp;D</em>
loans.<li><p>These hold:</p><ol type=a><li>Costs are flat.<li>The cap is $25&nbsp;a tree.</ol></ol>
<h2>Close</h2><ol start=3><li>That is all.</li></ol><script>x = "4. No."</script><footer>Write in.</footer>"""


def texts(path):
    return {each.label: each.text for each in read_article(path).passages}


@pytest.mark.parametrize(("name", "content"), [("a.md", MARKDOWN), ("a.HTML", HTML)], ids=["md", "html"])
def test_markup(saved, name, content):
    assert texts(saved(content, name)) == EXPECTED


@pytest.mark.parametrize("password", [None, ""])
def test_a_pdf_loses_its_running_heads_and_page_numbers(saved, pdf_of, password):
    first = [
        "Orchard Criteria 2030",
        "1. We rate R&D loans.",
        "2. These hold:",
        "a) Costs are",
        "Page 1 of 2",
    ]
    second = ["Orchard Criteria 2030", "flat.", "b) The cap is $25 a tree.", "3. That is all.", "Page 2 of 2"]
    assert texts(saved(pdf_of(first, second, password=password), "a.pdf")) == EXPECTED


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman"])
def test_encodings(saved, encoding, ending):
    path = saved(f"1. The \u201ccafé\u201d counts.{ending}2. That is all.".encode(encoding))
    assert texts(path) == {"1": "The \u201ccafé\u201d counts.", "2": "That is all."}


def test_unreadable_files_are_explained(saved, pdf_of, tmp_path):
    whole = pdf_of(["1. We rate loans."])
    refused = {
        tmp_path / "absent.txt": "there is no file",
        saved("1. Words.", "a.docx"): "save the article as .txt",
        saved(" \n", "empty.txt"): "holds no text",
        saved(bytes(range(256)), "binary.txt"): "not plain text",
        saved("x" * (article_files.MAX_CHARACTERS + 1), "long.txt"): "more than 1,000,000 characters",
        saved(pdf_of([]), "scan.pdf"): "may be a scan",
        saved(pdf_of(["1. Words."], password="secret"), "locked.pdf"): "is encrypted",
        saved(whole[: len(whole) // 2], "cut.pdf"): "is damaged",
        saved(pdf_of(*[[]] * (article_files.MAX_PAGES + 1)), "thick.pdf"): "more than 300 pages",
    }
    for path, message in refused.items():
        with pytest.raises(InputError, match=message) as raised:
            read_article(path)
        assert path.name in str(raised.value)


@pytest.mark.parametrize("algorithm", ["AES-128", "AES-256"])
def test_a_pdf_that_aes_guards_only_against_editing_is_read(saved, pdf_of, algorithm):
    pdf = pdf_of(["1. We rate loans.", "2. That is all."], password="", algorithm=algorithm)
    assert texts(saved(pdf, "a.pdf")) == {"1": "We rate loans.", "2": "That is all."}
