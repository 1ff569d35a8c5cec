"""Every function, keyword and field of the release a27bd4b, used as a program written for it would."""

import dataclasses
import re
from fractions import Fraction
from importlib import metadata
from pathlib import Path

import pytest

import neyman

pytestmark = pytest.mark.filterwarnings("ignore::neyman.TableWarning")

SAVED = Path(__file__).parents[2] / "fixtures/tables/saved"
EFFORT = {"threads": 1, "max_assignments": 10**6, "max_work": 10**8}
HALF = neyman.Text("claim half for k in units, s in arms check E(T[k, s]) == 1 / n claim other check true")
SCOPE = {"claim": "half", "shard": "1/1", "max_units": 4, "max_arms": 3}
PLAIN = {"y0": [1, 0], "y1": [2, 4]}
NAMED = {
    "who": list("wxyz"),
    "site": list("aabb"),
    "room": [1, 1, 2, 3],
    "got": list("ttct"),
    "kg": [4, 7, 1, None],
}

# A table, the keywords that read it, and how many units, arms and blocks it then has.
READINGS = [
    (
        NAMED,
        {"unit": "who", "block": "site", "cluster": "room", "treatment": "got", "outcome": "kg"}
        | {
            "arms": ["t", "c"],
            "sharp_null": Fraction(1, 2),
            "keep_missing": True,
            "arm_sizes": [[1, 1], [1, 1]],
        },
        (4, 2, 2),
    ),
    (
        {"p": [1], "q": [2], "times": [2]},
        {"wide": ["p", "q"], "count": "times", "sharp_null": True},
        (4, 2, 2),
    ),
    ({"A": [0, 1], "C": [1, 0], "Y": [1, 2]}, {"treatment": ("A", "C"), "sharp_null": 0}, (2, 2, 1)),
    (PLAIN, {"arms": "y1,y0", "arm_sizes": [1, 1], "assignments": {"1": [0], "2": [1]}}, (2, 2, 1)),
    (SAVED / "three_sheets.xlsx", {"sheet": "trial"}, (3, 2, 2)),
    (str(SAVED / "excel_german.csv"), {"decimal": "comma", "delimiter": ";"}, (3, 2, 2)),
]


@pytest.mark.parametrize(("table", "reading", "shape"), READINGS)
def test_functions_on_a_table(table, reading, shape):
    units, arms, blocks = shape
    shared = {"table": table, **reading, **EFFORT}
    stated = neyman.Text(f"claim shape check n == {units} and r == {arms} and b == {blocks}")
    assert neyman.check(claims=stated, claim=["shape"], shard="1/1", engine="reference", **shared).passed
    asked = {"claims": ["classics"], "design": "bernoulli", "given": "count(units, treated) == 1", **shared}
    assert neyman.eval(expression="[n, r, b]", engine="auto", **asked) == list(shape)
    assert neyman.dist(expression="count(units, control)", engine="auto", **asked).points == {units - 1: 1}
    assert [row.probability for row in neyman.assignments(**asked)] == [Fraction(1, units)] * units


def test_functions_without_a_table():
    report = neyman.prove(claims=[HALF], require_proof=True, require_all_sizes=True, **SCOPE, **EFFORT)
    assert (report.passed, report.exit_code, report.claims[0].verdict) == (False, 1, "refuted")
    assert report.json["format"] == 1 and "half" in report.render(format="markdown")
    assert "1 / r" in neyman.repair(claims=HALF, **SCOPE, **EFFORT)["half"].repairs[0].source
    premises = {"claims": "classics", "design": "balanced complete", "given": None, "assume": ["r == 2"]}
    found = neyman.derive(expression="E(T[k, s])", for_=["k in units", "s in arms"], **premises, **EFFORT)
    assert found.formula.replace(" ", "") == "1/2" and found.covers.all_sizes
    assert (found.definitions, found.assumed) == ([], None) and found.formula in found.source


def test_classes_keep_their_fields():
    for kind, names in {
        neyman.Assignment: "arms probability",
        neyman.Claim: "name title verdict as_expected reason notes value covers witness repairs",
        neyman.Coverage: "all_sizes all_arms max_units max_arms max_blocks why",
        neyman.Repair: "description diff source",
        neyman.Text: "text",
        neyman.Witness: "values bindings step table assignments",
    }.items():
        assert [field.name for field in dataclasses.fields(kind)][: len(names.split())] == names.split()
    spread = neyman.dist(PLAIN, "D", claims="classics")
    assert (spread.mean, spread.variance) == (Fraction(5, 2), Fraction(1, 4))
    assert (spread.observed, spread.tails) == (None, {}) and isinstance(spread, neyman.Distribution)
    assert all(hasattr(neyman, name) for name in ("Derivation", "Report", "__version__"))
    for kind in (neyman.InputError, neyman.UndefinedError, neyman.IncompleteError):
        assert issubclass(kind, neyman.Error)


def test_the_wheels_description_has_no_link_to_a_file():
    description = metadata.metadata("neyman").json["description"]
    assert "exact verifier" in description and not re.search(r"\]\((?!https://)", description)
