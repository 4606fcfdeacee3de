"""Pieces of HTML that survive a notebook's sanitizer, which keeps only simple inline styles."""

from __future__ import annotations

import json
import zlib
from base64 import b64encode
from html import escape
from importlib.resources import files

from stcgraph.render.typesetting import printable, prose


def asset(package: str, name: str) -> str:
    """A script, a style sheet or a template that comes with a package of ours."""
    return (files(package) / name).read_text("utf-8")


def words(tag: str, text: str, name: str = "") -> str:
    """An element, of the class `name`, that shows the text as typed. No text gives nothing."""
    named = f' class="stc-{name}"' if name else ""
    return f"<{tag}{named}>{escape(prose(text))}</{tag}>" if text else ""


def heading(tag: str, text: str) -> str:
    """Its class keeps it out of a notebook's table of contents."""
    return f'<{tag} class="jp-toc-ignore">{escape(prose(text))}</{tag}>'


def image(svg: str, description: str) -> str:
    """Inline SVG would be stripped, but an image is kept. The script unpacks it again."""
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<img src="{source}" alt="{escape(printable(description))}" style="max-width:100%">'


def packed(value: object) -> str:
    """Compressed JSON for an attribute. A sanitizer drops it, and only the script needs it."""
    text = json.dumps(value, separators=(",", ":"), check_circular=False)
    return b64encode(zlib.compress(text.encode())).decode()


def details(summary: str, content: str) -> str:
    return f"<details>{words('summary', summary)}{content}</details>"
