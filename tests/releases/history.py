"""The earlier releases, from the git history."""

import io
import os
import subprocess
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RELEASES = {
    "0.1": "5afe44c",
    "0.2": "74653e0",
    "0.3": "e3f5991",
    "0.4": "cb5a3f0",
    "0.5": "b10faf2",
    "0.6": "102a2d1",
    "0.7": "2b33788",
}


def source(release, folder):
    """The `release`'s `src`, unpacked in the `folder`."""
    if is_set("SPEC_SKIP_RELEASES"):
        pytest.skip("SPEC_SKIP_RELEASES is set, so nothing was compared with a release")
    command = ["git", "-C", ROOT, "archive", "--format=zip", RELEASES[release], "src"]
    archive = None
    with suppress(OSError, subprocess.CalledProcessError):
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    if archive is None:
        without_history(release)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder / "src"


def without_history(release):
    """Skips the test; but in CI, where nobody reads a skip, fails it."""
    cause = f"no git history has release {release}, so nothing was compared with it"
    if not is_set("CI"):
        pytest.skip(cause)
    pytest.fail(
        f"{cause}. Fetch it with `git fetch --unshallow`, or on GitHub with `fetch-depth: 0`. "
        "To turn the comparison off, set SPEC_SKIP_RELEASES=1.",
        pytrace=False,
    )


def is_set(variable):
    return os.environ.get(variable, "").lower() not in ("", "0", "false")
