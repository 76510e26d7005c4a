"""Sphinx's settings, for `make docs`. The pages are plain Markdown, and the site loads nothing from the network."""

import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

DOCS = Path(__file__).parent

project = html_title = "milp-contract"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
highlight_language = "none"
default_role = "py:obj"

autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_show_copyright = html_copy_source = False

# Files outside this folder that are pages of the site. A link to any other file gets a copy of it.
PAGES_ELSEWHERE = {
    "index": "README.md",
    "instances": "instances/README.md",
    "hard-instances": "instances/hard/README.md",
    "open-instances": "instances/open/README.md",
}
# The pages write these as they are, so that a formula can be read without being set.
OPERATORS = {"≤": r"\leq ", "≥": r"\geq ", "−": "-", "∈": r"\in ", "⌈": r"\lceil ", "⌉": r"\rceil "}


def rebase_links(text, origin):
    """Make the links of a file that is at `origin` start from the site's root, wherever its text ends up."""
    pages = {(DOCS.parent / path).resolve(): f"/{page}.md" for page, path in PAGES_ELSEWHERE.items()}

    def rebased(link):
        target = (origin.parent / link[1]).resolve()
        if target in pages:
            return f"]({pages[target]}"
        if target.is_relative_to(DOCS):
            return f"](/{target.relative_to(DOCS).as_posix()}"
        return f"](/../{target.relative_to(DOCS.parent).as_posix()}"

    return re.sub(r"\]\(([\w./-]+)(?=[)#])", rebased, text)


def read_page(app, page, source):
    source[0] = rebase_links(source[0], Path(app.env.doc2path(page)))
    if page in PAGES_ELSEWHERE:
        origin = DOCS.parent / PAGES_ELSEWHERE[page]
        app.env.note_dependency(origin)
        source[0] = f"{rebase_links(origin.read_text(encoding='utf-8'), origin)}\n{source[0]}"


def write_mathml(translator, node):
    """Browsers set MathML themselves, so no script is needed."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    translator.body.append(convert(node.astext().translate(str.maketrans(OPERATORS)), display=display))
    raise nodes.SkipNode


def setup(app):
    app.connect("source-read", read_page)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
