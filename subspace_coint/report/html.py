"""Blocks as HTML. All text is escaped here, so a series' name can never become markup."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from itertools import repeat

from subspace_coint.report.blocks import (
    Block,
    Facts,
    Heading,
    Lines,
    Note,
    Paragraph,
    Picture,
    Table,
    flattened,
)
from subspace_coint.report.cells import STARRED, grid, label

_LONGEST_UNBROKEN = 30  # letters in a cell
_FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]{1,20}\b")

# No colours for text or ground, so that a notebook's own theme shows through.
STYLE = """
.sc h2{font-size:1.2em;margin:1.4em 0 .5em}
.sc p{margin:.6em 0;overflow-wrap:anywhere}
.sc .note{border-left:4px solid #e69f00;background:#e69f001c;padding:.45em .8em}
.sc .small,.sc figcaption{font-size:.87em;opacity:.8}
.sc .title{font-weight:600;margin:1em 0 .3em}
.sc dl{display:grid;grid-template-columns:fit-content(35%) 1fr;gap:.15em 1.2em;margin:.6em 0}
.sc dt,.sc dd{float:none;width:auto;margin:0;padding:0}
.sc dt{font-weight:600}
.sc dd{overflow-wrap:anywhere}
.sc pre{white-space:pre-wrap;overflow-wrap:anywhere;background:#8881;padding:.6em .8em}
.sc .scroll{overflow-x:auto;margin:.3em 0}
.sc table{border-collapse:collapse;font-variant-numeric:tabular-nums;margin:0;
border-top:1.5px solid;border-bottom:1.5px solid}
.sc thead{border-bottom:1px solid}
.sc th,.sc td{padding:.2em .65em;text-align:right;white-space:nowrap}
.sc tbody th{font-weight:400}
.sc table .left{text-align:left}
.sc table .long{white-space:normal;min-width:12em;overflow-wrap:anywhere}
.sc table .group{text-align:center;
background:linear-gradient(#888,#888) bottom/calc(100% - 1.3em) 1px no-repeat}
.sc .stars{display:inline-block;width:1.5em;text-align:left}
.sc code{white-space:nowrap}
.sc figure{margin:1.2em 0}
.sc img{max-width:100%;height:auto}
"""


def render_html(blocks: Iterable[Block]) -> str:
    """A fragment for a notebook, which is told not to read dollar signs as mathematics."""
    body = render_body(blocks, {})
    return f'<style>{STYLE}</style><div class="sc tex2jax_ignore mathjax_ignore">{body}</div>'


def render_body(blocks: Iterable[Block], images: Mapping[str, str]) -> str:
    """The blocks alone. `images` gives the source of each picture that is to be shown."""
    return "\n".join(filter(None, (_element(block, images) for block in flattened(blocks))))


def anchor(heading: Heading) -> str:
    return "".join(c if c.isalnum() else "-" for c in heading.text.lower())


def _element(block: Block, images: Mapping[str, str]) -> str:
    match block:
        case Heading(text):
            return _tag("h2", text, f' id="{anchor(block)}"')
        case Paragraph(text):
            return f"<p>{_prose(text)}</p>"
        case Note(text):
            return f'<p class="note">{_prose(text)}</p>'
        case Facts(items):
            return f"<dl>{''.join(_tag('dt', k) + _tag('dd', v) for k, v in items.items())}</dl>"
        case Lines(lines):
            return "<pre>" + "\n".join(escape(label(line)) for line in lines) + "</pre>"
        case Table(shown=True):
            return _table(block)
        case Picture(name, caption) if name in images:
            image = f'<img src="{images[name]}" alt="{escape(label(caption))}">'
            return f"<figure>{image}{_tag('figcaption', caption)}</figure>"
    return ""


def _table(table: Table) -> str:
    cells = grid(table)

    def row(line: list[str], spans: list[int], headers: int) -> str:
        parts = (
            _cell("th" if j < headers else "td", text, cells.left[j], span)
            for j, (text, span) in enumerate(zip(line, spans, strict=True))
            if span
        )
        return f"<tr>{''.join(parts)}</tr>"

    head = "\n".join(map(row, cells.head, cells.spans, repeat(len(cells.left))))
    body = "\n".join(row(line, cells.spans[-1], cells.stubs) for line in cells.body)
    return (
        (_tag("p", table.title, ' class="title"') if table.title else "")
        + f'<div class="scroll"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
        + (_tag("p", table.note, ' class="small"') if table.note else "")
    )


def _cell(name: str, text: str, left: bool, span: int) -> str:
    if span > 1:
        return _tag(name, text, f' colspan="{span}"' + ' class="group"' * bool(text))
    if starred := STARRED.fullmatch(text):  # blanks would collapse, and the points not line up
        stars = _tag("span", starred["stars"].strip(), ' class="stars"')
        return f"<{name}>{starred['number']}{stars}</{name}>"
    classes = ["left"] * left + ["long"] * (len(text) > _LONGEST_UNBROKEN)
    return _tag(name, text, f' class="{" ".join(classes)}"' if classes else "")


def _prose(text: str) -> str:
    """A flag is set as code, which a line never breaks after its dashes."""
    return _FLAG.sub(r"<code>\g<0></code>", escape(label(text)))


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{escape(label(text))}</{name}>"
