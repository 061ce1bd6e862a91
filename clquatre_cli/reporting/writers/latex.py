"""Tables as a LaTeX document in plain ASCII, which pdfLaTeX compiles with booktabs and graphicx."""

import unicodedata

from clquatre_cli.reporting.tables.methods import Citation
from clquatre_cli.reporting.tables.table import Bold, Table

ROWS_A_PAGE = 32

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{booktabs}
\usepackage{graphicx}
\begin{document}
"""
_BIBLIOGRAPHY = r"\bibliographystyle{plain}\bibliography{references}\clearpage"
_SYMBOLS = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # after \\ these would be read as its options
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '"\\^~'},
    **{char: f"${char}$" for char in "<>|"},
    "`": r"\`{}",
    "-": "-{}",  # no dashes from ligatures
    "'": "'{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "æ": r"\ae{}",
    "–": "--{}",
    "—": "---{}",
    "×": r"$\times$",
    "±": r"$\pm$",
    "→": r"$\rightarrow$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "’": "'{}",
    "·": r"$\cdot$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if char.isascii():
        return char
    base, *marks = list(unicodedata.normalize("NFKD", char))
    if base in _GREEK and not marks:
        name = unicodedata.name(base).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.title() if base.isupper() else name.lower()}$"
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[U+{ord(char):04X}]}}"  # pdfLaTeX has no glyph for it


def escaped(text: str) -> str:
    plain = "".join(map(_character, unicodedata.normalize("NFC", text)))
    plain = plain.replace("(-{})", "($-$)").replace("-{}/=/+", "$-$/=/+")
    for digit in "0123456789":
        plain = plain.replace(f"-{{}}{digit}", f"-{digit}")
    return rf"\textbf{{{plain}}}" if isinstance(text, Bold) else plain


def _line(cells: list[str]) -> str:
    return " & ".join(map(escaped, cells)) + r" \\"


def _float(table: Table, rows: list[list[str]], continued: bool) -> str:
    columns = "l" * table.text_columns + "r" * (len(table.header) - table.text_columns)
    spans = "".join(rf" & \multicolumn{{2}}{{c}}{{{escaped(label)}}}" for label in table.spans)
    rules = "".join(rf"\cmidrule(lr){{{2 * i + 2}-{2 * i + 3}}}" for i in range(len(table.spans)))
    lines = [
        r"\begin{table}[!htbp]\centering\footnotesize",
        rf"\caption{{{escaped(table.title)}{' (continued)' if continued else ''}}}\smallskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{columns}}}\toprule",
        *([rf"{spans} \\ {rules}"] if spans else []),
        _line(table.header) + r" \midrule",
        *map(_line, rows),
        r"\bottomrule\end{tabular}}",
        *(rf"\par\smallskip {escaped(note)}" for note in table.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def as_prose(paragraph: list[str]) -> str:
    return "".join(rf"~\cite{{{p}}}" if isinstance(p, Citation) else escaped(p) for p in paragraph)


def as_latex(tables: list[Table], paragraph: list[str] | None = None) -> str:
    """A paragraph's citations are to references.bib, beside the document."""
    floats = [
        _float(table, table.rows[first : first + ROWS_A_PAGE], first > 0)
        for table in tables
        for first in range(0, len(table.rows), ROWS_A_PAGE)
    ]
    # LaTeX can hold back only so many floats.
    body = [text if n % 10 else text + "\\clearpage\n" for n, text in enumerate(floats, 1)]
    if paragraph:
        body = [r"\section*{Methods}", as_prose(paragraph), _BIBLIOGRAPHY, *body]
    return "\n".join([_PREAMBLE, *body, "\\end{document}\n"])
