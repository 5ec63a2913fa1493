"""The earlier releases, from the git history."""

import io
import subprocess
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RELEASES = {"0.1": "5afe44c", "0.2": "74653e0", "0.3": "e3f5991"}


def source(release, folder):
    """The `release`'s `src`, unpacked in the `folder`. With no history, the test is skipped."""
    command = ["git", "-C", ROOT, "archive", "--format=zip", RELEASES[release], "src"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"no git history has release {release}, so nothing was compared with it")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder / "src"
