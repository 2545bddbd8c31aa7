"""JSON for other programs. Its keys are an interface: add to them, never change them."""

import dataclasses
import datetime
from collections import defaultdict

import msgspec

from bayesprobe._reports.model import In, Report, Written

FORMAT_VERSION = 1


def write_json(report: Report) -> Written:
    text: dict[str, list[str]] = defaultdict(list)
    for section in report.sections:
        text[section.key or section.title] += section.paragraphs
    content = {
        "format": "bayesprobe-report",
        "version": FORMAT_VERSION,
        "case": report.case,
        "confidentiality": report.confidentiality,
        "currency": report.currency,
        "facts": dict(report.facts),
        "summary": report.summary,
        "results": report.results,
        "totals": {**dataclasses.asdict(report.totals), "fraud_estimated": report.totals.fraud_estimated},
        "model": report.model,
        "sample_estimate": report.sample_estimate,
        "total_estimate": report.total_estimate,
        "rest_estimate": report.rest_estimate,
        "text": text,
        **{table.key: table.records() for table in report.tables(In.JSON)},
        "first_hash": report.first_hash,
        "last_hash": report.last_hash,
    }
    encoder = msgspec.json.Encoder(decimal_format="number", enc_hook=datetime.datetime.isoformat)
    return Written(msgspec.json.format(encoder.encode(content), indent=2) + b"\n")
