"""Use the installed package on the real program."""

import datetime
import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import pendolo

pytestmark = pytest.mark.filterwarnings("ignore::pendolo.PendoloWarning")

NODES = pd.DataFrame({"id": ["001", "002", "003"], "name": ["NA", "=1+1", "Cantù"], "population": [5000, 3000, 2000]})
FLOWS = pd.DataFrame({"origin": ["001", "002"], "destination": ["002", "003"], "count": [400, 300]})
SCENARIO = {
    "model": "sir", "nodes": NODES, "flows": FLOWS, "start": datetime.date(2020, 2, 20), "days": 10, "runs": 3,
    "introduce": {"place": "001", "compartment": "I", "count": 20},
}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


def test_tables_have_their_types() -> None:
    result = pendolo.run(SCENARIO, by="node", no_report=True)
    assert list(result.places["id"]) == ["001", "002", "003"]
    assert list(result.places["name"]) == ["NA", "=1+1", "Cantù"]
    assert result.runs["extinct"].dtype == bool
    assert result.summary["date"].max() == pd.Timestamp("2020-03-01")
    start = result.summary.query("place == '001' and day == 0 and measure == 'I'")
    assert list(start["mean"]) == [20]
    assert result.headline["runs"] == 3


def test_flags_take_dictionaries_lists_and_booleans() -> None:
    result = pendolo.run(model="sir", population=1e5, introduce=["I=5", "R=7"], set={"beta": 0, "gamma": 0}, days=2,
                         runs=2, trajectories=True, format="gzip", no_report=True, out="still")
    last = pendolo.Result("still").trajectories.iloc[-1]
    assert (last["S"], last["I"], last["R"]) == (99988, 5, 7)
    assert result.path == Path("still").absolute()


def test_a_dictionarys_paths_start_in_the_working_folder() -> None:
    NODES.to_csv("nodes.csv", index=False)
    result = pendolo.solve({**SCENARIO, "nodes": "nodes.csv"}, no_report=True)
    assert len(result.places) == 3


def test_a_data_frame_is_a_case_file() -> None:
    counts = pd.DataFrame({"date": pd.date_range("2020-03-01", periods=10), "cases": [3, 1] * 5})
    result = pendolo.cases(counts, from_=datetime.date(2020, 3, 3), no_report=True)
    assert result.cases["date"].min() == pd.Timestamp("2020-03-03")


def test_an_experiment_holds_a_result_for_each_scenario() -> None:
    cut = {"less-contact": {"interventions": [{"scale": {"beta": 0}}]}}
    result = pendolo.experiment({**SCENARIO, "scenarios": cut}, no_report=True)
    assert list(result.less_contact.runs["final_size"]) == [20, 20, 20]
    assert result.comparison.query("measure == 'infections_averted'")["in_scenario"].iloc[0] == 20


def test_figures_are_numbers_and_codes_are_text_whatever_their_names() -> None:
    outcomes = {"at_home": {"days": "I", "above": 7}}
    total = pendolo.run({**SCENARIO, "outcomes": outcomes}, set={"gamma": 0}, no_report=True).groups.iloc[0]
    assert (total["at_home"], total["at_home_level"]) == (11, 7)
    network = pendolo.od_import(nodes=NODES.assign(county=["03", "11", "11"]), flows=FLOWS, no_report=True)
    assert list(network.nodes["county"]) == ["03", "11", "11"]


def test_flags_may_bear_the_names_of_keywords() -> None:
    result = pendolo.run(SCENARIO, no_report=True)
    pendolo.export(result, as_="hubverse")
    assert (result.path / "model-output").is_dir()


def test_a_notebook_shows_the_report() -> None:
    result = pendolo.run(SCENARIO, no_report=True)
    assert "<iframe" not in result._repr_html_()
    pendolo.report(result)
    assert re.match(r'<iframe [^<>]*srcdoc="[^"<>]*&lt;svg[^"<>]*"></iframe>$', result._repr_html_())


def test_bad_input_raises_the_programs_message() -> None:
    with pytest.raises(pendolo.InputError, match='did you mean "beta"'):
        pendolo.run(SCENARIO, set={"bta": 1})


def test_warnings_and_progress_show(monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    monkeypatch.setenv("PENDOLO_PROGRESS", "1")
    with pytest.warns(pendolo.PendoloWarning, match="nobody is infected"):
        pendolo.run(model="sir", population=100, runs=2, no_report=True)
    assert "Realizations" in capsys.readouterr().err


def test_a_missing_program_says_how_to_get_it(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PENDOLO_BIN", "nowhere")
    with pytest.raises(pendolo.PendoloError, match="go install"):
        pendolo.version()


def test_an_interrupt_stops_the_program() -> None:
    # A shell's background job inherits the order to ignore interrupts.
    script = ("import pendolo, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
              "pendolo.run(runs=100000, workers=1, out='long')")
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as python:
        while not Path("long/checkpoint.bin").exists() and python.poll() is None:
            time.sleep(0.05)
        python.send_signal(signal.SIGINT)
        _, messages = python.communicate(timeout=60)
    assert "KeyboardInterrupt" in messages and "--resume" in messages
    assert json.loads(Path("long/manifest.json").read_text())["complete"] is False


def test_every_command_has_a_function() -> None:
    def below(*words: str) -> set[str]:
        listing = subprocess.run([pendolo.program(), "__complete", *words, ""], capture_output=True, text=True).stdout
        return {"_".join([*words, line.split("\t")[0]]) for line in listing.splitlines() if "\t" in line}

    commands = (below() | below("od")) - {"od", "help", "completion"}
    assert commands == {name for name in pendolo.__all__ if isinstance(getattr(pendolo, name), type(pendolo.run))}
