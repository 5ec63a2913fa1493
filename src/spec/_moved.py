"""Keeps every module path and name of the earlier releases importable. Each loads on first use.

No other module of the package uses an old path or an old name.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

from spec._old_names import OLD_NAMES

# A released path: the modules that have its names now. The first that has a name counts.
MOVED = {
    "cli.files": "formats.files",
    "cli.market": "formats.market formats.text",
    "proof.balls": "proof.meshes.balls proof.arithmetic",
    "proof.barriers": "proof.meshes.barriers proof.meshes.windows",
    "proof.bracket": "proof.meshes.bracket",
    "proof.chain": "proof.exact.chain",
    "proof.classification": "questions.shipped proof.meshes.classification _released",
    "proof.coverage": "proof.meshes.coverage",
    "proof.direct": "questions.direct",
    "proof.enclosure": "proof.matrix.enclosure",
    "proof.entries": "proof.matrix.entries",
    "proof.field": "proof.exact.field",
    "proof.finder": "search.finder",
    "proof.inverse": "proof.matrix.inverse questions.matrices _released",
    "proof.mmatrix": "proof.exact.mmatrix",
    "proof.positivity": "questions.positivity",
    "proof.problem": "proof.meshes.problem",
    "proof.radicals": "proof.exact.radicals",
    "proof.slabs": "questions.direct",
    "proof.stencils": "proof.exact.stencils",
    "proof.store": "search.store",
    "proof.theorems": "questions.shipped proof.meshes.theorems search.store",
    "questions.blame": "questions._advice.blame",
    "questions.causes": "questions._advice.causes",
    "questions.cures": "questions._advice.cures",
    "questions.mesh_advice": "questions._advice.for_a_mesh",
    "questions.roundoff": "questions._advice.last_digits",
    "questions.screen": "questions._advice.screen",
    "questions.step_advice": "questions._advice.for_a_step",
    "questions.steps": "questions._advice.step_search",
}
# A module that lost names, or was split up: the modules that have those names now.
REPLACED = {
    "arguments": "memory",
    "assembly": "nodes memory",
    "cli.check": "cli.check_options",
    "cli.supervisor": "cli.outcome",
    "conformance.processes": "_released",
    "formats.files": "_released",
    "formats.headings": "_released",
    "formats.layouts": "formats._node_sets",
    "formats.tables": "formats.scripts _released",
    "formats.text": "_released",
    "proof.matrix.bounded": "_released proof.matrix.enclosure proof.matrix.rounding",
    "proof.matrix.certificates": "_released proof.matrix.one_sided",
    "proof.matrix.enclosure": "_released proof.matrix.rounding proof.matrix.float_inverse",
    "proof.matrix.entries": "_released proof.matrix.given",
    "proof.matrix.inverse": "_released proof.matrix.singularity",
    "proof.meshes.balls": "_released",
    "proof.meshes.bracket": "_released",
    "proof.meshes.coverage": "_released",
    "proof.meshes.faces": "_released",
    "proof.meshes.problem": "_released questions.positivity",
    "proof.meshes.question": "_released",
    "proof.meshes.scheme": "_released proof.meshes.matrices proof.meshes.widths",
    "questions._advice.blame": "_released",
    "questions._advice.causes": "_released",
    "questions._advice.cures": "_released",
    "questions._advice.for_a_step": "questions._hypotheses",
    "questions._advice.last_digits": "_released",
    "questions._advice.step_search": "_released",
    "questions.answers": "_released questions._advice.tolerance",
    "questions.deferred": "_released",
    "questions.direct": "_released questions.inquiry questions.places proof.meshes.theorems",
    "questions.extent": "questions._advice.tolerance",
    "questions.positivity": "proof.meshes.coverage",
    "questions.routes": "_released questions.inquiry",
    "questions.shipped": "_released",
    "search._combinations": "_released_search",
    "search.large": "_released search.evidence",
    "search.patches": "_released",
    "solver": "refinement variable_solver diagonalisation constant_solver",
}
HOMES = MOVED | REPLACED
RENAMED = {("spec.assembly", "Operator"): "Assembled"}
PACKAGES = (
    "cli",
    "proof",
    "questions",
)  # whose modules `import spec` alone gives, as in `spec.proof.balls`


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, rest = name.partition(".")
        if package != "spec" or (rest not in HOMES and rest not in PACKAGES):
            return None
        found = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        found.loader = _Loader(found.loader)
        return found


class _Loader(Loader):
    """Runs a module's own code, if it has any, and lets it look up the names that it lacks."""

    def __init__(self, own: Loader | None) -> None:
        self.own = own

    def __getattr__(self, name: str) -> object:
        return getattr(self.own, name)

    def exec_module(self, module: ModuleType) -> None:
        path = module.__name__.removeprefix("spec.")
        if self.own is None and " " not in HOMES[path]:
            # The very module, so that patching it takes effect.
            sys.modules[module.__name__] = import_module(f"spec.{HOMES[path]}")
            return
        if self.own is not None:
            self.own.exec_module(module)
        lookup = submodule if path in PACKAGES else _old_name
        vars(module)["__getattr__"] = partial(lookup, module.__name__)


def _old_name(module: str, name: str) -> object:
    """A `module`'s `__getattr__`. A star import asks it for `__all__`."""
    path = module.removeprefix("spec.")
    old_names = OLD_NAMES.get(path, "").split()
    if name == "__all__":
        return [*(own for own in vars(sys.modules[module]) if own[0] != "_"), *old_names]
    if (module, name) in RENAMED:
        return getattr(sys.modules[module], RENAMED[module, name])
    if name in old_names:
        for other in HOMES[path].split():
            home = import_module(f"spec.{other}")
            if hasattr(home, name):
                return getattr(home, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def submodule(package: str, name: str) -> ModuleType:
    """For a package's `__getattr__`: its module of this name."""
    try:
        return import_module(f"{package}.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"{package}.{name}":
            raise
        raise AttributeError(f"module {package!r} has no attribute {name!r}") from None


sys.meta_path.insert(0, _Finder())
