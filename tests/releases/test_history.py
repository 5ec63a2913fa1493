"""The comparison with releases does not pass in silence for want of a history."""

import pytest

from . import history


@pytest.fixture(autouse=True)
def no_history(monkeypatch, tmp_path):
    monkeypatch.setattr(history, "RELEASES", {"0.0": "0" * 40})
    monkeypatch.setattr(history, "ROOT", tmp_path)
    monkeypatch.delenv("CI", raising=False)
    monkeypatch.delenv("SPEC_SKIP_RELEASES", raising=False)


def outcome(folder):
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as raised:
        history.source("0.0", folder)
    return raised


@pytest.mark.parametrize("value", ["true", "1"])
def test_in_ci_it_fails_and_names_both_ways_out(value, monkeypatch, tmp_path):
    monkeypatch.setenv("CI", value)
    monkeypatch.setenv("SPEC_SKIP_RELEASES", "")  # as GitHub passes a variable that is not set
    raised = outcome(tmp_path)
    assert raised.type is pytest.fail.Exception
    raised.match("git fetch --unshallow.*fetch-depth: 0.*SPEC_SKIP_RELEASES=1")


@pytest.mark.parametrize("variables", [{}, {"CI": "false"}, {"CI": "1", "SPEC_SKIP_RELEASES": "1"}])
def test_elsewhere_or_when_it_is_turned_off_it_skips(variables, monkeypatch, tmp_path):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert outcome(tmp_path).type is pytest.skip.Exception
