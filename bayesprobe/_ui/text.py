"""Showing users' text as text. Streamlit reads Markdown in most places, so their text goes only through here,
`st.dataframe` and select boxes."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from typing import Literal

import streamlit as st

Tone = Literal["info", "good", "warning", "error"]


class Html(str):
    """Markup of our own. Any other string is escaped on its way into a tag."""


def tag(name: str, *content: str, css: str = "", **attributes: object) -> Html:
    attributes = {"class": css, **attributes} if css else attributes
    listed = "".join(f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in attributes.items())
    inside = "".join(part if isinstance(part, Html) else escape(part).replace("\n", "<br>") for part in content)
    return Html(f"<{name}{listed}>{inside}</{name}>")


def literal(words: str) -> str:
    """Escapes text for a widget's label, which is read as Markdown."""
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", words)
    return re.sub("[.:@]", "\\g<0>\u2060", escaped)  # a word joiner stops links from forming


def shortened(name: str, longest: int) -> str:
    return name if len(name) <= longest else name[: longest - 1] + "…"


def show(*content: Html) -> None:
    st.html("".join(content))


def paragraph(text: str, css: str = "") -> None:
    show(tag("p", text, css=f"bp-text {css}"))


def title(screen: str, case_name: str) -> None:
    show(tag("h1", screen, tag("span", case_name, css="bp-muted"), css="bp-title"))


def callout(text: str, tone: Tone = "info") -> None:
    show(tag("div", text, css=f"bp-callout bp-{tone}", role="alert" if tone == "error" else "status"))


def bullets(items: Iterable[str]) -> None:
    show(tag("ul", *(tag("li", item) for item in items), css="bp-bullets"))


def facts(pairs: Mapping[str, str]) -> None:
    entries = (Html(tag("dt", name) + tag("dd", value)) for name, value in pairs.items())
    show(tag("dl", *entries, css="bp-facts"))


def badge(words: str) -> Html:
    return tag("span", words, css="bp-badge")


def small(words: str) -> Html:
    return tag("span", words, css="bp-small")


def meter(spent: float, reserved: float, budget: float) -> Html:
    bars = (
        tag("span", css=css, style=f"width:{100 * part / budget:.2f}%")
        for css, part in (("bp-spent", spent), ("bp-reserved", reserved))
    )
    return tag(
        "div", *bars, css="bp-meter", role="meter", aria_label="Budget spent", aria_valuenow=spent, aria_valuemax=budget
    )
