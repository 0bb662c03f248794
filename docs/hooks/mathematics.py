"""Turns the LaTeX between dollar signs into MathML, which browsers typeset with no script and no network."""

import html
import logging
import re
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.pages import Page

# As the Markdown extension Arithmatex leaves a formula: in a div if it stands alone, and otherwise in a span.
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
# A bar or a slash, around which browsers put spaces that LaTeX does not.
UNSPACED = re.compile(r"<mo[^>]*>(&#x0007C;|&#x0002F;)</mo>")


def on_page_content(content: str, page: Page, **_: Any) -> str:
    def typeset(found: re.Match[str]) -> str:
        tag, latex = found[1], html.unescape(found[2])
        if tag == "div":
            latex = re.sub(r"\\(min|max)_", r"\\\1\\limits_", latex)
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        mathml = UNSPACED.sub(r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>', mathml)
        if "\\" in mathml:  # the converter passes on a command that it does not know
            logging.getLogger("mkdocs.hooks").warning("%s: cannot typeset %s", page.file.src_uri, latex)
        return f'<{tag} class="formula">{mathml}</{tag}>'

    return FORMULA.sub(typeset, content)
