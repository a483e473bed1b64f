"""Published and recomputed figures, and the working that is shown for each."""

import contextlib
import math
import random
import tomllib
from pathlib import Path

import pytest

import detailer
from detailer.calc import CALCULATIONS
from detailer.calc.options import ChoiceOption


def cases(name, tolerance):
    found = tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))["case"]
    return [{"tolerance": tolerance} | case for case in found]


CASES = cases("worked-examples.toml", 0.005) + cases("by-hand.toml", 0.002)
EACH = pytest.mark.parametrize("case", CASES, ids=lambda case: case["calc"])
TYPED = str.maketrans({"·": "*", "−": "-", "^": "**", "√": "sqrt", "∛": "cbrt", "≤": "<=", "≥": ">="})


def by_calculator(text):
    return eval(text.translate(TYPED), vars(math) | {"ln": math.log, "lg": math.log10})


@EACH
def test_figures(case):
    results = detailer.calculate(case["calc"], **case["given"]).results
    assert {name: results[name] for name in case["expect"]} == pytest.approx(case["expect"], rel=case["tolerance"])


@EACH
def test_the_printed_numbers_give_the_result(case):
    for step in detailer.calculate(case["calc"], **case["given"]).working.steps:
        # A difference of nearly equal figures keeps fewer digits, as in the stress of a bar at the neutral axis.
        slack = 0.01 if step.symbol.startswith("σ") else 0
        assert by_calculator(step.numbers) == pytest.approx(step.term.value, rel=1e-3, abs=slack), step.text()
        assert all(by_calculator(condition.text(numbers=True)) for condition in step.conditions)


def test_every_calculation_has_a_case():
    assert {case["calc"] for case in CASES} == CALCULATIONS.keys()


@EACH
def test_any_allowed_input_is_answered_or_refused(case):
    chance, options = random.Random(1), CALCULATIONS[case["calc"]].options
    for name, option in options.items():
        kind = option.kind
        for value in list(kind.choices)[:4] if isinstance(kind, ChoiceOption) else (kind.low, kind.high):
            with contextlib.suppress(detailer.InputError):
                detailer.calculate(case["calc"], annex=chance.choice(["FI", "EN"]), **case["given"] | {name: value})
