"""Every format is read back with a library that did not write it."""

import csv
import io
import json
from decimal import Decimal
from html.parser import HTMLParser

import openpyxl
import pypdf
import pytest

from bayesprobe._reports.export import export
from tests.support import LOCAL


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags |= {tag, *(name for name, _ in attributes)}

    def handle_data(self, data):
        self.texts.append(data)


class Exports:
    def __init__(self, store, case, is_short=False):
        self.written = lambda kind: export(store, case.id, LOCAL, kind, is_short)

    def json(self):
        return json.loads(self.written("json").content, parse_float=Decimal)

    def csv(self):
        return list(csv.DictReader(io.StringIO(self.written("csv").content.decode("utf-8-sig"))))

    def excel(self):
        return openpyxl.load_workbook(io.BytesIO(self.written("xlsx").content))

    def html(self):
        return Page(self.written("html").content)

    def pdf_pages(self):
        return [
            " ".join(page.extract_text().split())
            for page in pypdf.PdfReader(io.BytesIO(self.written("pdf").content)).pages
        ]


@pytest.fixture
def worked(connect):
    def work(inputs, *steps, name="Case", is_short=False, **settings):
        store = connect()
        case = store.create(name, inputs, 10, LOCAL, **settings)
        for event in steps:
            case = store.append(case.id, LOCAL, event)
        return case, Exports(store, case, is_short)

    return work
