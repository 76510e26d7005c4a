"""A user's module and the modules beside it that it imports, read once.

They are run from this copy. So a machine without the files can run them, and a result belongs to the text that
was fingerprinted even if a file is edited meanwhile.
"""

from __future__ import annotations

import ast
import importlib.abc
import importlib.machinery
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from combinatorial.common.errors import InputError

OWN_PACKAGES = ("combinatorial", "milp_contract")


@dataclass(frozen=True)
class UserModules(importlib.abc.MetaPathFinder, importlib.abc.SourceLoader):  # type: ignore[misc]
    root: str = ""  # the folder that holds the top-level modules; empty if they are installed
    files: dict[str, tuple[str, bytes]] = field(default_factory=dict, hash=False)  # each module's path and content

    def install(self) -> None:
        """Make `import` prefer these modules, in this process."""
        if self.root:
            sys.path.insert(0, self.root)
            sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: object = None, target: object = None) -> importlib.machinery.ModuleSpec | None:
        if name in self.files and self.get_filename(name).endswith(".py"):
            return importlib.util.spec_from_loader(name, self)
        return None

    def get_filename(self, name: str) -> str:
        return self.files[name][0]

    def get_data(self, path: str) -> bytes:
        kept = dict(self.files.values())
        return kept[path] if path in kept else Path(path).read_bytes()


def gather(name: str, path: Path) -> UserModules:
    """The module `name`, which is at `path`, with whatever its import statements reach under the same root."""
    root = path.parents[name.count(".") + (path.name == "__init__.py")]
    installed, package = is_installed(name, path), name.partition(".")[0]
    files: dict[str, tuple[str, bytes]] = {}
    waiting = [(name, path)]
    while waiting:
        name, path = waiting.pop()
        if name in files:
            continue
        try:
            source = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        files[name] = str(path), source
        for imported in (name, *_imports(name, path, source)):
            top = imported.partition(".")[0]
            if top == package or not (installed or top in OWN_PACKAGES):
                waiting += [(part, found) for part in _lineage(imported) if (found := locate(root, part))]
    for parent in [part for name in files for part in _lineage(name)]:  # packages that have no __init__.py
        files.setdefault(parent, (str(root.joinpath(*parent.split("."), "__init__.py")), b""))
    return UserModules("" if installed else str(root), files)


def locate(root: Path, name: str) -> Path | None:
    base = root.joinpath(*name.split("."))
    beside = (base.with_name(base.name + suffix) for suffix in importlib.machinery.all_suffixes())
    return next((path for path in (base / "__init__.py", *beside) if path.is_file()), None)


def is_installed(name: str, path: Path) -> bool:
    libraries = [sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages()]
    return name.partition(".")[0] in OWN_PACKAGES or any(path.is_relative_to(folder) for folder in libraries)


def _lineage(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[: end + 1]) for end in range(len(parts))]


def _imports(name: str, path: Path, source: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # compiled code, or a mistake that loading will report
        return
    package = name.split(".") if path.name == "__init__.py" else name.split(".")[:-1]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            yield from (".".join(filter(None, [*base, node.module, alias.name])) for alias in node.names)
