"""A whole HTML page that needs no other file, no script and no network."""

from collections.abc import Mapping, Sequence
from html import escape

from subspace_coint import __version__
from subspace_coint.report.blocks import Block, Heading, flattened
from subspace_coint.report.html import STYLE, anchor, render_body

_PAGE_STYLE = """
body{font:16px/1.5 system-ui,sans-serif;color:#1c1c1c;background:#fff;margin:0}
main{max-width:54em;margin:0 auto;padding:1.2em 1em 3em}
h1{font-size:1.6em;line-height:1.25;margin:.6em 0;overflow-wrap:anywhere}
.sc h2{font-size:1.3em;border-top:1px solid #ddd;padding-top:.8em;margin-top:1.8em}
nav{display:flex;flex-wrap:wrap;gap:.2em 1.2em;font-size:.92em;margin-bottom:1.2em}
a{color:#0062a0}
table,pre{font-size:.88em}
.sc img{width:100%}
/* A shadow at the edge of a table that goes on, which a white cover hides at the table's end. */
.sc .scroll{background:linear-gradient(to left,#fff 50%,#fff0) right/3em 100% no-repeat local,
linear-gradient(to left,#0005,#0000) right/1em 100% no-repeat}
footer{margin-top:3em;font-size:.85em;color:#595959}
@media (max-width:30em){body{font-size:15px}}
@media print{body{font-size:10pt}nav{display:none}figure,table{break-inside:avoid}
h2,.title{break-after:avoid}.sc .scroll{overflow:visible;background:none}}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def render_page(title: str, blocks: Sequence[Block], images: Mapping[str, str]) -> str:
    """`images` gives each picture as a data URI."""
    links = "".join(
        f'<a href="#{anchor(block)}">{escape(block.text)}</a>'
        for block in flattened(blocks)
        if isinstance(block, Heading)
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{STYLE}{_PAGE_STYLE}</style>
</head>
<body>
<main class="sc">
<h1>{escape(title)}</h1>
<nav>{links}</nav>
{render_body(blocks, images)}
<footer>Written by subspace-coint {__version__}.</footer>
</main>
</body>
</html>
"""
