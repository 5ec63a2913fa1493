"""Whether `verify` was started in a clone of this project that is not the copy it would test."""

from os.path import isfile
from pathlib import Path

SUFFIXES = (".py", ".toml", ".ini", ".gz")  # of code, settings and certificates


def objection(package: Path, root: Path) -> str | None:
    """Why not to run here, or None.

    Args:
        package: the folder of the `spec` that is running.
        root: the folder that has its `tests`.
    """
    here = Path.cwd()
    clone = next((folder for folder in (here, *here.parents) if _is_clone(folder)), None)
    if clone is None:
        return None
    ours = _contents(package, root)
    theirs = _contents(clone / "src" / "spec", clone)
    changed = sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))
    if not changed:
        return None
    more = f" and {len(changed) - 1} more" if len(changed) > 1 else ""
    return (
        f"verify would test the copy in {package}, and not the clone in {clone}, which differs "
        f"from it in {changed[0]}{more}. In the clone's top folder, run `pytest`; or run "
        "`pip install -e .` there, and then this command again"
    )


def _is_clone(folder: Path) -> bool:
    signs = folder / "src" / "spec" / "__init__.py", folder / "tests" / "claims.toml"
    return all(map(isfile, signs))


def _contents(package: Path, root: Path) -> dict[str, bytes]:
    """The files of the source and of the suite, by their paths in a clone."""
    paths = {name: root / name for name in ("conftest.py", "tox.ini")}
    for name, folder in ("src/spec", package), ("tests", root / "tests"):
        for path in folder.rglob("*"):
            inner = path.relative_to(folder)
            if inner.parts[0] != "suite" and path.suffix in SUFFIXES:
                paths[f"{name}/{inner.as_posix()}"] = path
    return {
        name: path.read_bytes().replace(b"\r\n", b"\n")  # git may have changed the ends of lines
        for name, path in paths.items()
        if isfile(path)
    }
