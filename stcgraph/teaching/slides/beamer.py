"""Slides as Beamer source, with their pictures as the pages of one PDF beside it."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path

from stcgraph.display.latex import escaped
from stcgraph.io.atomic import replacing
from stcgraph.render import canvas, typesetting
from stcgraph.render.scene import Scene
from stcgraph.render.styles import FONTS, light
from stcgraph.teaching.slides.pdf import write_pages
from stcgraph.teaching.slides.slide import BODY, WIDTH, Deck, Slide, Words

_POINT = 455.24 / WIDTH  # Beamer's page is 16 cm wide
# What pdfLaTeX's fonts lack. A few words are drawn together, to keep a right-to-left name's order.
_OTHER = r"[^ -~¡¿À-ÖØ-öø-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”…→₀-₉\u200e]"
_FOREIGN = re.compile(rf"({_OTHER}(?: ?{_OTHER}){{0,11}})")
_LOWERED = re.compile("[₀-₉]+")

_PREAMBLE = r"""\documentclass[aspectratio=169,t]{beamer}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\definecolor{ink}{HTML}{<ink>}
\definecolor{muted}{HTML}{<muted>}
\setbeamercolor{structure}{fg=ink}
\setbeamerfont{frametitle}{size=\large,series=\bfseries}
\setbeamersize{text margin left=5mm,text margin right=5mm}
\setbeamertemplate{navigation symbols}{}
\setbeamertemplate{footline}{\hspace{5mm}\color{muted}%
  \fit{0.85\paperwidth}{1em}{\insertsubtitle}\hfill\insertframenumber\hspace*{5mm}\vskip2mm}
% \setbeameroption{show notes}

% The pictures, and names in scripts that pdfLaTeX lacks, are pages of one file.
\newcommand{\page}[2]{\includegraphics[page=#1,#2]{<figures>}}
\newcommand{\name}[1]{\raisebox{-0.3em}{\page{#1}{height=1.25em}}}

% \fit{width}{height}{...} shrinks what is larger than that, so nothing overflows after an edit.
\newsavebox{\fitted}
\newcommand{\fit}[3]{\sbox{\fitted}{#3}%
  \ifdim\wd\fitted>#1\sbox{\fitted}{\resizebox{#1}{!}{\usebox{\fitted}}}\fi
  \ifdim\dimexpr\ht\fitted+\dp\fitted>#2\sbox{\fitted}{\resizebox*{!}{#2}{\usebox{\fitted}}}\fi
  \usebox{\fitted}}
\newcommand{\body}[1]{\vspace{1mm}\fit{\textwidth}{0.85\textheight}{\parbox{\textwidth}{#1}}}
% \diagram{page}{share of the width}, and \words{share of the width}{size in points}{...}
\newcommand{\diagram}[2]{\parbox[t]{#2\textwidth}{\vspace{0pt}\page{#1}{width=\linewidth}}}
\newcommand{\words}[3]{\parbox[t]{#1\textwidth}{\vspace{0pt}\raggedright
  \fontsize{#2pt}{1.2\dimexpr#2pt}\selectfont\setlength{\parskip}{0.4em}#3\par}}
"""


def figures_of(path: Path) -> Path:
    """The file of the pictures. What LaTeX would misread in its name is written as a number."""
    stem = re.sub(r"[^A-Za-z0-9_-]", lambda found: f"-{ord(found[0]):x}-", path.stem)
    return path.with_name(f"{stem}-figures.pdf")


def write(deck: Deck, path: Path) -> None:
    source = _Source(deck)
    figures = figures_of(path)
    text = source.document(figures.name)
    with replacing(path) as tex, replacing(figures) as pdf:
        write_pages(map(canvas.figure, source.pictures), pdf, deck.title)
        tex.write_text(text, encoding="utf-8", newline="")


class _Source:
    """The LaTeX of a deck. Writing it collects the `pictures` that it refers to."""

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self.pictures: dict[Scene, int] = {}

    def page(self, picture: Scene) -> int:
        return self.pictures.setdefault(picture, len(self.pictures) + 1)

    def document(self, figures: str) -> str:
        values = {"ink": light("ink")[1:], "muted": light("muted")[1:], "figures": figures}
        parts = [
            re.sub(r"<(\w+)>", lambda found: values[found[1]], _PREAMBLE),
            rf"\subtitle[]{{\texorpdfstring{{{self.text(self.deck.foot)}}}{{}}}}",
            "\\begin{document}\n",
            *map(self.frame, self.deck.slides),
            "\\end{document}\n",
        ]
        return "\n".join(parts)

    def frame(self, slide: Slide) -> str:
        share = slide.place.width / BODY.width
        body = [rf"\diagram{{{self.page(slide.picture)}}}{{{share:.3f}}}"]
        if slide.words and slide.words.place.y == slide.place.y:
            body += [r"\hfill", self.words(slide.words)]
        else:
            body.insert(0, r"\centering")
            body += [r"\par\medskip", self.words(slide.words)] if slide.words else []
        lines = [
            rf"\begin{{frame}}{{{self.text(slide.title)}}}",
            "  \\body{%\n    " + "\n    ".join(body) + "}",
            f"  \\note{{\\tiny{self.paragraphs(slide.notes)}}}",
            "\\end{frame}\n",
        ]
        return "\n".join(lines)

    def words(self, words: Words) -> str:
        rule = f"\n      {{\\color{{muted}}{self.text(words.rule)}\\par}}" if words.rule else ""
        sizes = f"{{{words.place.width / BODY.width:.3f}}}{{{words.size * _POINT * 1.1:.1f}}}"
        return f"\\words{sizes}{{%{rule}{self.paragraphs(words.sentences)}}}"

    def paragraphs(self, lines: list[str]) -> str:
        return "".join(f"\n      {self.text(line)}\\par" for line in lines)

    def text(self, text: str) -> str:
        parts = _FOREIGN.split(unicodedata.normalize("NFC", typesetting.printable(text)))
        return "".join(self._drawn(x) if k % 2 else _latin(x) for k, x in enumerate(parts))

    def _drawn(self, text: str) -> str:
        line = typesetting.paragraph(text, "caption")
        line = line._replace(width=max(line.width, FONTS["caption"].size / 10))
        return rf"\name{{{self.page(line)}}}\allowbreak{{}}"


def _latin(text: str) -> str:
    """A word that is too long for a narrow column may be broken anywhere."""
    pieces = re.sub(r"(\S{10})(?=\S{6})", "\\1\u200b", text.replace("\u200e", "")).split("\u200b")
    latex = r"\allowbreak{}".join(map(escaped, pieces))
    digits = _LOWERED.sub(lambda found: rf"\textsubscript{{{_plain(found[0])}}}", latex)
    return digits.replace("\\texttt{\\char34}", r"\textquotedbl{}")


def _plain(lowered: str) -> str:
    return unicodedata.normalize("NFKC", lowered)
