import io

import pypdf
import pytest
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject


@pytest.fixture
def pdf_of():
    """Makes a PDF from the lines of each page."""

    def make(*pages, password=None, algorithm="RC4-128"):
        writer = pypdf.PdfWriter()
        font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
        font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
        fonts = DictionaryObject({NameObject("/F1"): font})
        for lines in pages:
            page, content = writer.add_blank_page(600, 800), DecodedStreamObject()
            shown = "".join(f"<{line.encode().hex()}> Tj T* " for line in lines)
            content.set_data(f"BT /F1 10 Tf 14 TL 50 750 Td {shown} ET".encode())
            page[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): fonts})
            page.replace_contents(content)
        if password is not None:
            writer.encrypt(password, "owner", algorithm=algorithm)
        saved = io.BytesIO()
        writer.write(saved)
        return saved.getvalue()

    return make


@pytest.fixture
def saved(tmp_path):
    """Writes an article, and gives its path."""

    def save(content, name="article.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save
