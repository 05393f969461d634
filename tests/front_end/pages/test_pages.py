import csv
import dataclasses
import io
from html.parser import HTMLParser

import pytest

import mdqi_cirq
from mdqi_cirq.formats.csv_text import csv_text
from mdqi_cirq.pages.sweep import sweep_page
from mdqi_cirq.sweeps.store import COLUMNS
from support import compiled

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
        compiled(name, "sycamore"),
        mdqi_cirq.estimate(source),
        mdqi_cirq.predict(source),
        mdqi_cirq.sample(compiled(name, "all-to-all"), 5),
    ):
        text = Page(shown._repr_html_()).text
        assert name in text and "Without noise" in text and "None" not in text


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
