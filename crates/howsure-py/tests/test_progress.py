"""The progress bar."""

import io
import sys
import time
from types import SimpleNamespace

import pytest

import howsure
from howsure import _progress


def model(inputs, rng):
    return howsure.draw(inputs["demand"], rng)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_only_a_bar_that_is_asked_for_goes_to_a_file(demand, linear, capsys, monkeypatch):
    monkeypatch.setattr(_progress, "_DELAY", 0)
    for analyse in [
        lambda **more: howsure.simulation(model, demand, **more),
        lambda **more: howsure.bootstrap(demand, max, **more),
        lambda **more: howsure.bootstrap(demand, "mean", **more),
        lambda **more: howsure.prediction_error("ols", *linear, **more),
    ]:
        analyse(budget=200)
        assert capsys.readouterr() == ("", "")
        analyse(budget=200, progress=True)
        printed = capsys.readouterr()
        assert (printed.out, "\r" in printed.err) == ("", False)
        assert "100%" in printed.err.splitlines()[-1]


@pytest.mark.parametrize(("progress", "delay"), [(None, 0), (None, 600), (False, 0)])
def test_a_terminal_gets_a_bar_after_the_delay_and_is_cleared(demand, monkeypatch, progress, delay):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(_progress, "_DELAY", delay)
    howsure.simulation(model, demand, budget=100, rng=1, progress=progress)
    if (progress, delay) == (None, 0):
        assert "] " in terminal.getvalue()
        assert terminal.getvalue().endswith("   \r")
    else:
        assert terminal.getvalue() == ""


def test_a_slow_first_run_does_not_hold_the_bar_back(demand, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(_progress, "_DELAY", 0.05)

    def waiting(inputs, rng):
        deadline = time.monotonic() + 30
        while not terminal.getvalue():
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return model(inputs, rng)

    howsure.simulation(waiting, demand, budget=100, rng=1)
    assert "] 0%, 0 of 98" in terminal.getvalue().split("\r")[1]


def test_a_notebook_gets_one_element_that_counts_the_journals_runs(demand, monkeypatch, tmp_path):
    howsure.simulation(model, demand, budget=100, journal=tmp_path)
    created, shown = [], []

    def update(bundle, raw):
        shown.append(bundle["text/html"])

    def display(bundle, raw, display_id):
        created.append(update(bundle, raw))
        return SimpleNamespace(update=update)

    shell = SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    howsure.simulation(model, demand, budget=200, journal=tmp_path, progress=True)
    assert len(created) == 1
    assert any("99 of 198" in markup for markup in shown)
    assert shown[-1] == '<progress value="1.000"></progress> 100%, 198 of 198'
