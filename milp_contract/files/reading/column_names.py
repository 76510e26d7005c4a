"""What the name of a column or attribute says about it: an end of the edge, its length, or something else."""

import re
from collections.abc import Sequence
from itertools import permutations, product

from combinatorial.problem.labelled import LENGTH_NAMES, Weight

LONGEST_NAME = 100  # characters; patterns look at no more, which bounds their time
_MOST_MATCHES = 10  # columns that are tried for each end

_NODE = "(?:node|vertex|bus|junction)"
_NOUNS = f"((?:{_NODE}|id|no|osm|name|label|city|station|stop|airport){{0,3}})"
_NUMBERED = f"(?:{_NODE}|id|end|city|station|protein|gene|user)"
# Best first.
_ENDS = (
    ("source", "target"),
    ("source|src|from|origin|orig|init", "target|tgt|trg|dst|dest|destination|to|term"),
    ("u", "v"),
    (f"(?:f|a|i|start|begin|tail){_NODE}", f"(?:t|b|j|end|head){_NODE}"),  # ArcInfo, MATPOWER, AequilibraE
    (f"{_NUMBERED}0", f"{_NUMBERED}1"),  # PyPSA
    (f"{_NUMBERED}[1a]", f"{_NUMBERED}[2b]"),
    ("tail|start|parent|von", "head|end|child|nach"),
    ("i", "j"),
)
_SURE_PAIRS = 2  # the first so many are hardly the labels of an edge, and need no second look
_END_PATTERNS = [[re.compile(f"{_NOUNS}(?:{words}){_NOUNS}") for words in pair] for pair in _ENDS]
_COUNTERPARTS = (
    *(("from", "to"), ("source", "target"), ("start", "end"), ("origin", "destination"), ("origin", "dest")),
    *(("left", "right"), ("first", "second"), ("1", "2"), ("0", "1"), ("a", "b"), ("i", "j")),
)

_UNIT = "(?:km|m|mi|ft|cm|mm|nm|(?:kilo)?met(?:er|re)s?|miles?|feet)"
_UNIT_IN_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_OF_AN_EDGE = "(?:edge|link|arc|road|segment|seg|branch|line|route|shape|shapest|st|total)"
_LENGTH = re.compile(
    f"{_OF_AN_EDGE}?(?:lengths?|len|leng|distances?|dist|länge|laenge|distanz|longueur|distancia|longitud)"
    f"(?:(?:in)?{_UNIT})?|{_OF_AN_EDGE}?weights?|km|(?:kilo)?met(?:er|re)s|miles"
)
_LITTLE_WORDS = frozenset(("of", "the", "and", "for", "with", "between", "by"))
_INDEX = re.compile(r"|unnamed\d+|index|row|rowid")
_EDGE_ID = re.compile(f"(?:ogc)?fid|(?:object|g|o|su|uu|way|osm|feature|record)id\\d?|edge|{_OF_AN_EDGE}(?:id|no|nr)")
_ID = re.compile("id|no|nr|number|key|code")
_DESCRIPTION = re.compile("name|label|city")
_RELATIVE = re.compile(f"{_NOUNS}(?:parent|next|previous|predecessor|successor|neighbou?r){_NOUNS}")
_PROPERTY = re.compile(
    "name|label|title|description|note|comment|ref|type|kind|class|fclass|category|status|colou?r|selected|directed"
    "|interaction|road|street|highway|surface|oneway|lanes?|speed|maxspeed|capacity|cost|toll|width|flow|volume"
    "|time|timestamp|date|year|duration|minutes|seconds|count|value|score|rating|size|population"
    "|x|y|z|lat|latitude|lon|long|lng|longitude|easting|northing|wkt|geom|geometry|shape"
)


def named_ends(names: Sequence[str], *, sure: bool = False) -> tuple[int, int] | None:
    """The best two columns that are named like the ends of an edge."""
    keys = [_key(name) for name in names]
    for patterns in _END_PATTERNS[:_SURE_PAIRS] if sure else _END_PATTERNS:
        first, second = (_matches(pattern, keys) for pattern in patterns)
        # from_node goes with to_node, even beside a column that gives the data's source.
        ranked = [
            (nouns != other_nouns, len(keys[a]) + len(keys[b]), a, b)
            for (a, nouns), (b, other_nouns) in product(first, second)
            if a != b
        ]
        if ranked:
            *_, a, b = min(ranked)
            return a, b
    return None


def _matches(pattern: re.Pattern[str], keys: list[str]) -> list[tuple[int, tuple[str, ...]]]:
    """The columns that are named like one end, each with the nouns before and after the telling word."""
    return [(c, found.groups()) for c, found in enumerate(map(pattern.fullmatch, keys)) if found][:_MOST_MATCHES]


def are_counterparts(first: str, second: str) -> bool:
    """Whether two names differ as from_town and to_town do, or A and B."""
    return any(
        (a.startswith(x) and b == y + a.removeprefix(x)) or (a.endswith(x) and b == a.removesuffix(x) + y)
        for a, b in permutations((_key(first), _key(second)))
        for x, y in _COUNTERPARTS
    )


def is_sentence(words: Sequence[str]) -> bool:
    """Whether a line is more like a title than like names of columns or vertices."""
    return len(words) > 2 and not _LITTLE_WORDS.isdisjoint(words) and not named_ends(words, sure=True)


def is_length(name: str, weight: Weight = ...) -> bool:
    """Whether it is the name that was asked for, or a usual spelling, such as length_m or Distance (km)."""
    if name.lower() in LENGTH_NAMES or (isinstance(weight, str) and name.lower() == weight.lower()):
        return True
    return bool(_LENGTH.fullmatch(_key(_UNIT_IN_BRACKETS.sub("", name[:LONGEST_NAME]))))


def is_index(name: str) -> bool:
    """What pandas and R call the column that counts the rows."""
    return bool(_INDEX.fullmatch(_key(name)))


def is_edge_id(name: str) -> bool:
    return bool(_EDGE_ID.fullmatch(_key(name)))


def is_id(name: str) -> bool:
    """An id that may be the edge's or a vertex's."""
    return bool(_ID.fullmatch(_key(name)))


def is_description(name: str) -> bool:
    """Whether it holds what a vertex is called or where it is, which several vertices can have in common."""
    return bool(_DESCRIPTION.search(_key(name)))


def is_relative(name: str) -> bool:
    """Beside such a column, an id is a vertex's."""
    return bool(_RELATIVE.fullmatch(_key(name)))


def is_property(name: str) -> bool:
    """Whether a word of the name is a usual property of an edge or a place."""
    return any(_PROPERTY.fullmatch(word.lower()) for word in re.findall("[A-Z]?[a-z]+|[A-Z]+", name[:LONGEST_NAME]))


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:LONGEST_NAME].lower())
