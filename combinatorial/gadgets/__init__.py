"""The paper's reductions and lower-bound families, each with what its source problem says of the optimum.

Each function returns a ``Gadget``. ``random_gadget`` draws the source too, for a kind in the tuple ``KINDS``:
``"partition"``, ``"clique"``, ``"bipartite-clique"``, ``"sat"``, ``"independent-set"``, ``"high-girth"`` or
``"layered"``.
"""

from combinatorial.gadgets.cliques import bipartite_clique, clique, independent_set
from combinatorial.gadgets.gadget import Gadget
from combinatorial.gadgets.lower_bounds import high_girth, layered
from combinatorial.gadgets.partitions import partition
from combinatorial.gadgets.sampling import KINDS, random_gadget
from combinatorial.gadgets.satisfiability import sat

__all__ = [
    "KINDS",
    "Gadget",
    "bipartite_clique",
    "clique",
    "high_girth",
    "independent_set",
    "layered",
    "partition",
    "random_gadget",
    "sat",
]
