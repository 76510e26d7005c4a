"""GraphML, as networkx, OSMnx, igraph, Gephi and yEd write it. networkx's parser rounds, and skips defaults."""

import re
from dataclasses import dataclass
from typing import Any
from xml.parsers import expat

from combinatorial.common.errors import InputError, shown
from milp_contract.files.coordinates import coordinates
from milp_contract.files.reading import limits
from milp_contract.files.reading.decoding import Source
from milp_contract.files.reading.draft import Draft, Values, check_complete, declared_edges, fault
from milp_contract.files.reading.numerals import Numeral
from milp_contract.files.wording import listed

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_NESTED = "graphs inside nodes were read as part of the whole, and those nodes stay as vertices"
_CUT_SHORT = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
_TAIL = 200  # characters, in which the last closing tag is looked for
_STRUCTURE = ("id", "source", "target", "directed", "sourceport", "targetport")

_Element = tuple[str, dict[str, str], Values]  # its tag, its XML attributes and its data


def recognises(source: Source) -> bool:
    """Any XML, so that another kind is refused as that."""
    line = source.first_line().lower()
    is_closed = line.startswith("<") and bool(re.search(r"</[\w:]+>\s*$", source.text[-_TAIL:]))
    return is_closed or line.startswith(("<?xml", "<graphml", "<!--", "<!doctype", "<html"))


def parse(source: Source, draft: Draft) -> None:
    limits.check_edges(source.text.count("<edge "))
    limits.check_vertices(source.text.count("<node "))
    reader = _Reader(draft)
    reader.read(source.text)
    draft.pick(range(reader.graph_count))
    check_complete(len(draft.edges), reader.declared)
    if draft.vertices and (strangers := [str(v) for v in draft.edges.labels if v not in draft.vertices]):
        draft.warnings.append(f"edges end at vertices that no <node> declares, which were added: {listed(strangers)}")


@dataclass
class _Key:
    name: str | None  # yEd's drawings have none
    domain: str
    type: str

    def value(self, text: str) -> Any:
        if self.type in ("int", "integer", "long", "float", "double"):
            return Numeral(text.strip())
        return _TRUTH.get(text.strip().lower(), text) if self.type == "boolean" else text


class _Reader:
    """Fills the draft as the XML goes by. A graph inside a node is part of the graph around it."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.graph_count = self.declared = self.lines_above = 0
        self.keys: dict[str, _Key] = {}
        self.defaults: dict[str, Values] = {"graph": {}, "node": {}, "edge": {}}
        self.open: list[_Element] = []
        self.text: list[str] = []
        self.data_depth = 0  # where the open <data> or <default> stands, or 0
        self.parser = expat.ParserCreate()

    def read(self, text: str) -> None:
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.parser.AttlistDeclHandler = self.refuse_declaration
        trimmed = text.lstrip()
        self.lines_above = text.count("\n", 0, len(text) - len(trimmed))
        try:
            self.parser.Parse(trimmed, True)
        except expat.ExpatError as error:
            reason = expat.ErrorString(error.code)
            cause = "it ends before its last tag: is it cut short?" if reason in _CUT_SHORT else "this is not valid XML"
            raise fault(self.line, f"{cause} ({reason})") from None
        except UnicodeError:
            raise InputError("it is not valid XML: it has characters that Unicode does not") from None
        finally:
            del self.parser  # its handlers lead back here, which would keep the draft alive

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.lines_above

    @property
    def data_owner(self) -> _Element:
        """The element that the open <data> or <default> belongs to."""
        return self.open[self.data_depth - 2]

    def refuse_declaration(self, *_: Any) -> None:
        raise fault(self.line, "XML entity and attribute declarations are not read, since they can grow without limit")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if not self.open and tag != "graphml":
            raise fault(self.line, f"this XML is not GraphML: it starts with {shown(name)}")
        values: Values = {}
        if self.data_depth:
            self.keep_drawn_label(self.open[-1][0])
            owner_tag, _, owner_values = self.data_owner
            if tag == "geometry" and owner_tag == "node":
                owner_values.update(coordinates(attributes.get("x"), attributes.get("y")))
        elif tag in ("data", "default"):
            self.data_depth = len(self.open) + 1
        elif tag == "key":
            self.add_key(attributes)
        elif tag == "graph" and len(self.open) == 1:
            self.graph_count += 1
        self.text.clear()
        if not self.data_depth and self.graph_count == (self.draft.index or 0) + 1:
            values = self.add_element(tag, attributes)
        self.open.append((tag, attributes, values))
        limits.check_nesting(len(self.open))

    def add_key(self, attributes: dict[str, str]) -> None:
        identifier = self.required(attributes, "id", "key")
        name = None if "yfiles.type" in attributes else attributes.get("attr.name", identifier)
        self.keys[identifier] = _Key(name, attributes.get("for", "all"), attributes.get("attr.type", "").lower())

    def add_element(self, tag: str, attributes: dict[str, str]) -> Values:
        """The element's data, which its children go on to fill."""
        values = dict(self.defaults.get(tag, ()))
        if tag == "node":
            self.draft.add_vertex(self.required(attributes, "id", tag), self.line, values)
        elif tag == "edge":
            u, v = self.required(attributes, "source", tag), self.required(attributes, "target", tag)
            if len(attributes) > 2:  # some writers put the length here
                values.update(
                    (key, text) for key, text in attributes.items() if key not in _STRUCTURE and ":" not in key
                )
            self.draft.add_edge(u, v, self.line, values=values)
        elif tag == "graph" and len(self.open) == 1:
            self.draft.attributes = values
            self.declared = declared_edges(attributes.get("parse.edges", "0"), self.line)
        elif tag == "graph" and _NESTED not in self.draft.notes:
            self.draft.notes.append(_NESTED)
        elif tag in ("hyperedge", "locator"):
            raise fault(self.line, f"a <{tag}> cannot be read as part of a plain graph")
        return values

    def end(self, name: str) -> None:
        is_data = len(self.open) == self.data_depth
        tag, attributes, _ = self.open.pop()
        if not is_data:
            self.keep_drawn_label(tag)
            self.text.clear()
            return
        self.data_depth = 0
        owner, owner_attributes, values = self.open[-1]
        if tag == "data":
            identifier = self.required(attributes, "key", tag)
            key = self.keys.get(identifier) or _Key(identifier, "all", "")
            if key.name is not None and (self.text or key.name not in values):
                values[key.name] = key.value("".join(self.text))
        elif owner == "key" and (key := self.keys[owner_attributes["id"]]).name is not None:
            for domain, defaults in self.defaults.items():
                if key.domain in (domain, "all"):
                    defaults[key.name] = key.value("".join(self.text))

    def keep_drawn_label(self, tag: str) -> None:
        """What yEd shows on an edge is often its length. The text stands before the label's other elements."""
        if self.data_depth and tag == "edgelabel" and (text := "".join(self.text).strip()):
            _, _, owner_values = self.data_owner
            owner_values.setdefault("label", text)

    def required(self, attributes: dict[str, str], name: str, tag: str) -> str:
        if name not in attributes:
            raise fault(self.line, f"<{tag}> has no '{name}'")
        return attributes[name]
