"""The algorithms that can be checked and studied: functions `f(graph, alpha, beta)`, and programs.

Naming one runs none of its code. It is loaded in another process, perhaps on another machine.
"""

from __future__ import annotations

import difflib
import hashlib
import importlib
import importlib.util
import math
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any

import cloudpickle
import networkx as nx

from combinatorial.approximations import within_tolerance
from combinatorial.common.errors import InputError, shown
from combinatorial.exact import polynomial
from milp_contract.experiments.harness.programs import PREFIX, Executable
from milp_contract.experiments.harness.user_modules import OWN_PACKAGES, UserModules, gather, is_installed, locate
from milp_contract.solver.solving import solve

Function = Callable[..., Any]

# The exact polynomial algorithms, and what each needs of a case beyond its shape.
POLYNOMIAL: dict[str, dict[str, Any]] = {
    "unit-path": {"unit": True},
    "unit-cycle": {"unit": True},
    "unit-tree": {"unit": True, "alpha": 1},
    "weighted-tree": {},
    "weak-tree": {"weak": True},
}
HEURISTICS = ("greedy", "search")  # methods of `solve`
BUILT_IN = (*HEURISTICS, *POLYNOMIAL, *within_tolerance)


@dataclass(frozen=True)
class Algorithm:
    name: str
    reference: str | None  # how the command line names it, if it can
    module: str = ""
    attribute: str = ""
    pickled: bytes = field(default=b"", repr=False)
    modules: UserModules = field(default_factory=UserModules, repr=False)
    program: Executable | None = None

    @property
    def is_built_in(self) -> bool:
        return not (self.module or self.pickled or self.program)

    @property
    def is_polynomial(self) -> bool:
        """Whether the method `auto` could answer with this very code."""
        return self.attribute in POLYNOMIAL if self.is_built_in else self.module.partition(".")[0] == "combinatorial"

    @property
    def needs(self) -> dict[str, Any]:
        """What a built-in needs of generated cases beyond their shape."""
        return POLYNOMIAL.get(self.attribute, {}) if self.is_built_in else {}

    @property
    def paths(self) -> list[str]:
        """The files that it is made of."""
        return [path for path, _ in (self.program.files if self.program else self.modules.files.values())]

    def fingerprint(self) -> str:
        """Changes whenever the algorithm's code does."""
        if self.program:
            return digest(self.program.words, [checksum for _, checksum in self.program.files])
        is_own = self.is_built_in or self.module.partition(".")[0] in OWN_PACKAGES
        contents = sorted((name, source) for name, (_, source) in self.modules.files.items())
        return digest(self.module, self.attribute, self.pickled, contents, is_own and _own_code())

    def load(self) -> Function:
        """Import a user's function into this process."""
        self.modules.install()
        if self.pickled:
            return pickle.loads(self.pickled)
        function: Any = reduce(getattr, self.attribute.split("."), importlib.import_module(self.module))
        if not callable(function):
            raise TypeError(f"{self.attribute} is not a function")
        return function


def built_in(name: str, *, weak: bool, objective: str, seed: int, timeout: float = math.inf) -> Function:
    if name in POLYNOMIAL:
        return getattr(polynomial, name.replace("-", "_"))
    if name not in HEURISTICS:
        return within_tolerance[name]

    def heuristic(graph: nx.Graph, alpha: object, beta: object) -> Any:
        # Under a time limit the search would use all of it, on the smallest case too, and no run would repeat.
        with _set_after(cut_off(name, timeout)) as stop:
            options: dict[str, Any] = {"weak": weak, "objective": objective, "seed": seed, "stop": stop}
            return solve(graph, alpha, beta, method=name, workers=1, **options).edges

    return heuristic


def cut_off(name: str, timeout: float) -> float:
    """After how many seconds a built-in settles for what it has. The rest of the timeout is for verifying that."""
    return timeout / 2 if name == "search" else math.inf


@contextmanager
def _set_after(seconds: float) -> Iterator[threading.Event]:
    event = threading.Event()
    timer = threading.Timer(seconds, event.set)
    if seconds < threading.TIMEOUT_MAX:
        timer.start()
    try:
        yield event
    finally:
        timer.cancel()


def resolve(algorithm: str | Function) -> Algorithm:
    """A built-in's name, `module:function`, `file.py:function`, `exec:COMMAND`, or a callable.

    `NAME=` may stand before any of the texts.
    """
    if callable(algorithm):
        return _from_callable(algorithm)
    if not isinstance(algorithm, str):
        raise InputError(f"an algorithm is a function or its name, not {shown(algorithm)}")
    name, reference = _split_name(algorithm)
    if name is None:
        return _from_reference(reference)
    if not name.strip():
        raise InputError(f"{shown(algorithm)} has no name before the =, as in ours=mine.py:contract")
    return replace(_from_reference(reference.strip()), name=name.strip())


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def _split_name(text: str) -> tuple[str | None, str]:
    """At the last `=` before any colon, unless it is part of the path of a file that exists."""
    starts = [0, *(i + 1 for i, character in enumerate(text.partition(":")[0]) if character == "=")]
    files = (start for start in starts if os.path.isfile(os.path.expanduser(text[start:].rpartition(":")[0])))
    start = next(files, starts[-1])
    return text[: start - 1] if start else None, text[start:]


def _from_reference(algorithm: str) -> Algorithm:
    if algorithm.startswith(PREFIX):
        return Algorithm(algorithm, algorithm, program=Executable.of(algorithm.removeprefix(PREFIX)))
    if (name := algorithm.replace("_", "-")) in BUILT_IN:
        return Algorithm(name, name, attribute=name)
    place, _, attribute = algorithm.rpartition(":")
    if not place or not attribute:
        near = "".join(f" (did you mean {name}?)" for name in difflib.get_close_matches(algorithm, BUILT_IN, 1))
        raise InputError(
            f"unknown algorithm {shown(algorithm)}{near}: give file.py:function, module:function, "
            f"{PREFIX}COMMAND, or one of {', '.join(BUILT_IN)}"
        )
    module, path = _file(place) if place.endswith(".py") else (place, _module_path(place))
    return Algorithm(algorithm, algorithm, module, attribute, modules=gather(module, path))


def _file(place: str) -> tuple[str, Path]:
    path = Path(place).expanduser().resolve()
    if not path.is_file():
        raise InputError(f"cannot read the algorithm in {place}: there is no such file")
    taken = (*sys.stdlib_module_names, *OWN_PACKAGES, "__init__", "__main__", "networkx", "numpy", "scipy")
    return path.stem if path.stem.isidentifier() and path.stem not in taken else "_algorithm", path


def _module_path(name: str) -> Path:
    """Where a module is, looking in the working folder first, as `python -m` does."""
    if all(part.isidentifier() for part in name.split(".")):
        roots = [Path.cwd()]
        with suppress(ValueError):
            if spec := importlib.util.find_spec(name.partition(".")[0]):
                roots += [Path(place).parent for place in spec.submodule_search_locations or [spec.origin or "."]]
        for root in roots:
            if path := locate(root.absolute(), name):
                return path
    raise InputError(f"there is no module {shown(name)}; a file is named as file.py:function")


def _from_callable(function: Function) -> Algorithm:
    inner = function
    while isinstance(inner, partial):
        inner = inner.func
    name = getattr(inner, "__name__", type(inner).__name__)
    if name.replace("_", "-") in POLYNOMIAL and function is getattr(polynomial, name, None):
        return resolve(name)
    home = sys.modules.get(getattr(inner, "__module__", ""))
    path = Path(getattr(home, "__file__", None) or "").absolute()
    module, reference, modules = getattr(home, "__name__", ""), None, UserModules()
    if path.is_file():
        is_in_place = path.with_suffix("").as_posix().removesuffix("/__init__").endswith("/" + module.replace(".", "/"))
        modules = gather(module if is_in_place else _file(str(path))[0], path)
        if getattr(home, name, None) is function:
            reference = f"{module}:{name}" if "." in module and is_in_place else f"{path}:{name}"
    by_value = path.is_file() and module != "__main__" and not is_installed(module, path)
    return Algorithm(name, reference, module, pickled=_pickled(function, home if by_value else None), modules=modules)


def _pickled(function: Function, home: Any) -> bytes:
    """With the globals that it uses from `home` as they are now, since another process would see them as imported."""
    if home and home.__name__ not in cloudpickle.list_registry_pickle_by_value():
        cloudpickle.register_pickle_by_value(home)
        try:
            with suppress(Exception):  # one of them cannot be copied; importing the module may still do
                return cloudpickle.dumps(function)
        finally:
            cloudpickle.unregister_pickle_by_value(home)
    try:
        return cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(
            f"the algorithm cannot be copied to the process that runs it ({error}): name it as file.py:function"
        ) from error


@cache
def _own_code() -> str:
    folders = (Path(polynomial.__file__).parents[1], Path(__file__).parents[2])
    return digest(*(path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py"))))
