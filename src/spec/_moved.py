"""Keeps the module paths of release 0.1 importable. Each loads on first use."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Old path: where its names live now. If two modules have a name, the first one's counts.
MOVED = {
    "cli.files": "formats.files",
    "cli.market": "formats.market formats.text",
    "proof.balls": "proof.meshes.balls proof.arithmetic",
    "proof.barriers": "proof.meshes.barriers proof.meshes.windows",
    "proof.bracket": "proof.meshes.bracket",
    "proof.chain": "proof.exact.chain",
    "proof.classification": "questions.shipped proof.meshes.classification",
    "proof.coverage": "proof.meshes.coverage",
    "proof.direct": "questions.direct",
    "proof.enclosure": "proof.matrix.enclosure",
    "proof.entries": "proof.matrix.entries",
    "proof.field": "proof.exact.field",
    "proof.finder": "search.finder",
    "proof.inverse": "proof.matrix.inverse questions.matrices",
    "proof.mmatrix": "proof.exact.mmatrix",
    "proof.positivity": "questions.positivity",
    "proof.problem": "proof.meshes.problem",
    "proof.radicals": "proof.exact.radicals",
    "proof.slabs": "questions.direct",
    "proof.stencils": "proof.exact.stencils",
    "proof.store": "search.store",
    "proof.theorems": "questions.shipped proof.meshes.theorems search.store",
}


class _Importer:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_moved = name.startswith("spec.") and name.removeprefix("spec.") in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        paths = MOVED[module.__name__.removeprefix("spec.")].split()
        homes = [import_module(f"spec.{path}") for path in paths]
        for home in reversed(homes):
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})
        if len(homes) == 1:  # the very module, so that patching it takes effect
            sys.modules[module.__name__] = homes[0]


def submodule(package: str, name: str) -> Any:
    """For a package's `__getattr__`: `import spec` alone gives `spec.proof.balls`."""
    try:
        return import_module(f"{package}.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"{package}.{name}":
            raise
        raise AttributeError(f"module {package!r} has no attribute {name!r}") from None


sys.meta_path.insert(0, _Importer())
