"""The watchdog of a process that forks, as the reader of binary files does."""

import os
import signal
import subprocess
import sys

import pytest

from spec.conformance import watchdog

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")

PATIENCE = 60  # seconds, which pass only if a test fails
# The fork lives until the test closes the owner's input.
OWNER = """
import os, runpy, signal, sys
watchdog = runpy.run_path(sys.argv[1])["Watchdog"]()
target = int(sys.argv[2])
{first}
if os.fork() == 0:
    {in_the_fork}
{last}
"""
WAIT = "sys.stdin.read(); os._exit(0)"


@pytest.fixture
def target():
    """A process that runs until it is stopped."""
    with subprocess.Popen([sys.executable, "-IS", "-c", "input()"], stdin=subprocess.PIPE) as idle:
        yield idle
        idle.kill()


def owner(target, *, first="", in_the_fork=WAIT, last=""):
    """A process that makes a watchdog, runs `first`, forks, and runs `last`."""
    code = OWNER.format(first=first, in_the_fork=in_the_fork, last=last)
    command = [sys.executable, "-IS", "-c", code, watchdog.__file__, str(target.pid)]
    return subprocess.Popen(command, stdin=subprocess.PIPE)


def test_dropping_a_watchdog_does_not_wait_for_a_fork(target):
    with owner(target, last="del watchdog") as process:
        assert process.wait(PATIENCE) == 0


def test_the_target_is_stopped_with_the_owner_though_a_fork_lives_on(target):
    killed = "os.kill(os.getpid(), signal.SIGKILL)"
    with owner(target, first="watchdog.watch(target)", last=killed):
        assert target.wait(PATIENCE) == -signal.SIGKILL


def test_the_target_of_a_fork_is_stopped_with_that_fork(target):
    in_the_fork = "watchdog.watch(target); os._exit(0)"
    with owner(target, in_the_fork=in_the_fork, last="sys.stdin.read()"):
        assert target.wait(PATIENCE) == -signal.SIGKILL
