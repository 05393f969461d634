import csv
import dataclasses
import io
import re
from html.parser import HTMLParser

import cirq
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.formats.csv_text import csv_text
from mdqi_cirq.pages.sweep import sweep_page
from mdqi_cirq.sweeps.store import COLUMNS
from support import bit_table, compiled

pytestmark = pytest.mark.usefixtures("shared_passes")

HOSTILE = '<script>alert("$x^$")</script>&amp;{{7*7}}漢'


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [
            value for name, value in attrs if name.endswith(("href", "src")) and not value.startswith("#")
        ]

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_in_order(tmp_path):
    samples = mdqi_cirq.sample(compiled("cube"), 300, noisy=True, seed=7)
    samples.save(tmp_path)
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    parts = [
        "is validated",
        "Cost by stage",
        "On the device",
        "noisy, accepted",
        "univariate DQI, blind",
        "Prange",
        "Assumptions",
        "seed 7",
        "qsimcirq 0.",
    ]
    places = [page.text.index(part) for part in parts]
    assert places == sorted(places) and page.links == [] and "script" not in page.tags
    assert f"{samples.summary()['kept_gain']['value']:.1%}" in page.text
    assert page.tags.count("line") == 182 and page.tags.count("circle") == 2 * 105
    assert "body" not in Page(samples._repr_html_()).tags


@pytest.mark.parametrize("name", ["opi5", "cluster5", "ising_ring6", "ring5"])
def test_every_kind_of_result_has_a_page(name):
    source = f"example:{name}"
    for shown in (
        compiled(name, "sycamore", effort=0),
        mdqi_cirq.estimate(source, effort=0),
        mdqi_cirq.predict(source),
        mdqi_cirq.sample(compiled(name, "all-to-all", effort=0), 5),
    ):
        text = Page(shown._repr_html_()).text
        assert name in text and "Without noise" in text and "None" not in text


def test_a_notebook_and_a_folder_each_say_how_to_get_the_histogram(tmp_path):
    result = compiled("ring5")
    result.save(tmp_path)
    saved, shown = Page((tmp_path / "report.html").read_text("utf-8")).text, Page(result._repr_html_()).text
    assert "run mdqi sample on this folder" in saved
    assert "mdqi_cirq.sample(result)" in shown and "mdqi sample" not in shown


def test_a_coupler_that_is_used_once_has_one_gate():
    text = Page(compiled("cluster5")._repr_html_()).text
    assert re.search(r": 1 gate\b", text) and "1 gates" not in text


def test_a_failed_validation_is_the_first_thing_said():
    result = compiled("ring5")
    wrong = dataclasses.replace(result, circuit=result.circuit[1:])
    report = result.report | {"validation": mdqi_cirq.validate(wrong).plain()}
    assert "The circuit fails validation" in dataclasses.replace(wrong, report=report)._repr_html_()


def test_names_stay_text(tmp_path):
    problem = mdqi_cirq.Problem([[1, 1, 0], [0, 1, 1], [1, 0, 1]], 1, name=HOSTILE + "\ud800\x1b")
    mdqi_cirq.sample(mdqi_cirq.compile(problem, mdqi_cirq.grid(2, 2, name=HOSTILE)), 5).save(tmp_path)
    row = dict.fromkeys(COLUMNS) | {
        "program": HOSTILE,
        "status": "ok",
        "two_qubit_gates": 3,
        "noise_scale": 1.0,
        "kept_gain": 0.5,
    }
    for text, count in (
        ((tmp_path / "report.html").read_text("utf-8"), 3),
        (sweep_page([row, row | {"status": "failed", "error": HOSTILE}]), 6),
    ):
        page = Page(text)
        assert page.text.count(HOSTILE) == count and "script" not in page.tags


def test_no_cell_of_text_can_start_a_formula():
    cells = ["=1+1", "+a", "-a", "@a", " =a", "\t=a", "a;=b", "a,b", "a-b", -1.5, None]
    wanted = ["'=1+1", "'+a", "'-a", "'@a", "' =a", "\\t=a", "a;'=b", "a,b", "a-b", "-1.5", ""]
    assert list(csv.reader(io.StringIO(csv_text([cells])))) == [wanted]


def banner(shown):
    return re.search(r'class="verdict (\w+)"', shown._repr_html_())[1]


def test_the_banner_is_green_only_if_nothing_speaks_against_the_circuit():
    result = compiled("ring6")
    assert banner(result) == "unchecked"
    assert banner(mdqi_cirq.sample(result, 200, noisy=True)) == "passed"
    guesses = bit_table(5)
    for flag in (0, 1):
        shots = cirq.ResultDict(measurements={"z": guesses, "flag": np.full((len(guesses), 1), flag)})
        assert banner(mdqi_cirq.sample(result, measured=shots)) == "warned"
    warned = dataclasses.replace(result, report=result.report | {"warnings": ["Beware."]})
    assert banner(mdqi_cirq.sample(warned, 5)) == "warned"


def test_a_near_zero_ideal_gain_leaves_the_sweeps_plot_as_it_was():
    def rows(program, gain, reach):
        figures = {"kept_gain": gain, "kept_gain_low": gain - reach, "kept_gain_high": gain + reach}
        task = dict.fromkeys(COLUMNS) | {"program": program, "status": "ok"}
        return [task | figures | {"noise_scale": scale} for scale in (0.5, 1.0)]

    def plot(page):
        return page[page.index("<svg") : page.index("</svg>")]

    usual = rows("usual", 0.8, 0.05)
    page = sweep_page([*usual, *rows("flat", -350.0, 900.0)])
    assert plot(page) == plot(sweep_page(usual))
    assert "not plotted for 2 tasks" in page and "-350" in page
