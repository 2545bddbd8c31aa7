"""A PDF's pages as pictures, so that a preview shows exactly what is downloaded."""

import io
import threading
from contextlib import closing
from typing import NamedTuple

import pypdfium2

SCALE = 2  # pixels to a point
_IN_USE = threading.Lock()  # PDFium crashes if two threads call it at once


class PageImage(NamedTuple):
    png: bytes
    text: str


def page_count(pdf: bytes) -> int:
    with _IN_USE, closing(pypdfium2.PdfDocument(pdf)) as document:
        return len(document)


def page_image(pdf: bytes, number: int) -> PageImage:
    """One page as a picture, with its text. Pages are counted from 1."""
    png = io.BytesIO()
    with _IN_USE, closing(pypdfium2.PdfDocument(pdf)) as document:
        page = document[number - 1]
        with closing(page.render(scale=SCALE)) as bitmap:
            picture = bitmap.to_pil().copy()
        text = page.get_textpage().get_text_bounded()
    picture.save(png, "png", compress_level=2)
    return PageImage(png.getvalue(), " ".join(text.split()))
