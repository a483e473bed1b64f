"""The working shows what was computed."""

import inspect
import math
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pkgutil import iter_modules

import numpy as np
import pytest

from detailer import codes
from detailer.codes import bending, bond, materials, punching, service, shear, ties
from detailer.codes.parameters import Parameters
from detailer.codes.working import Term, clause, paused, recording

P = Parameters()
S = materials.strengths(30, 500, "normal", P)


def test_a_step_has_its_clause_formula_numbers_and_result():
    with recording() as working:
        shear.size_factor(307)
    (step,) = working.steps
    assert step.clause == "EN 1992-1-1 6.2.2"
    assert step.text() == "k = min(2, 1 + √(200 / d)) = min(2, 1 + √(200 / 307)) = 1.807"


def test_nested_clauses_come_first_and_only_once():
    with recording() as working:
        bond.anchorage_length(12, S)
        bond.lap_length(12, S)
    assert [step.symbol for step in working.steps] == [
        "α_2",
        "f_ctm",
        "f_ctd",
        "f_bd",
        "l_b,rqd",
        "l_b,min",
        "l_bd",
        "l_0",
    ]


def test_national_values_are_recorded_with_their_standing():
    with recording() as working:
        punching.concrete_stress(200, 0.01, 300, S, Parameters({"punching_least": 0.02}))
    assert not working.readings["punching_factor"].confirmed
    least = working.readings["punching_least"]
    assert (least.value, least.overridden, least.confirmed) == (0.02, True, True)


def test_the_comparison_that_chose_a_formula_is_shown():
    with recording() as working:
        bending.wood_armer(10.0, -8.0, 4.0)
    assert working.steps[0].formula == "max(m_1 + m_xy^2 / (−m_2), 0)"
    assert working.steps[0].reasons() == ["m_2 < −abs(m_xy): −8 < −abs(4)"]


def test_arrays_pauses_and_other_threads_leave_no_steps():
    with recording() as working, ThreadPoolExecutor(1) as pool:
        shear.concrete_resistance(np.array([200.0, 300.0]), 0.01, S)
        pool.submit(shear.size_factor, 300).result()
        with paused():
            shear.size_factor(300)
    assert not working.steps


def sqrt(value):
    return value / 2


@clause("y", "none")
def misleading(x):
    return sqrt(x)


def test_a_formula_that_would_mislead_is_never_shown():
    with recording(), pytest.raises(ArithmeticError):
        misleading(9)


def test_brackets():
    a, b, c = Term(-2, "a"), Term(3, "b"), Term(4e-7, "c")
    assert Term.of("−", b, Term.of("+", a, c)).text() == "b − (a + c)"
    assert Term.of("/", b, Term.of("·", a, c)).text(numbers=True) == "3 / ((−2) · 4e−7)"
    assert Term.of("^", a, b).text(numbers=True) == "(−2)^3"
    assert Term.of("^", Term.of("^", b, b), b).text() == "(b^b)^b"


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (bending.wood_armer, (10.0, 2.0, 4.0)),
        (bending.resistance, (0.0, 200, 17, 435)),
        (bond.lap_addition, (12, 80)),
        (bond.bend_force, (16, 72, 75, S)),
        (bond.link_tail, (8, True)),
        (shear.flattest_strut, (800.0, 200, S)),
        (shear.flattest_strut, (0.0, np.array(200.0), S)),
        (service.curvature, (40e3, 50e3, (1.0, 0.4), 170.0, 200, 30, 2.0, 4e-4)),
        (service.curvature, (4e3, 5e3, (0.0, 0.4), np.float64(170), 200, 30, 2.0, 4e-4)),
        (service.crack_width, (30e3, 0.5, 12, 300, 170, 200, 30, 2.0)),
        (ties.span_along_wall, (18000, 3000)),
    ],
)
def test_recording_does_not_change_a_result(function, arguments):
    with recording() as working:
        recorded = function(*arguments)
    assert recorded == function(*arguments)
    assert math.isclose(working.steps[-1].term.value, recorded)
    assert working.steps[-1].term.operation


def test_every_formula_is_a_clause():
    without_formulas = {"combinations", "factors", "parameters", "units", "working"}
    modules = [
        import_module(f"detailer.codes.{m.name}")
        for m in iter_modules(codes.__path__)
        if m.name not in without_formulas
    ]
    unmarked = {
        name
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_") and not hasattr(function, "clause")
    }
    assert unmarked == {"curve", "require_heavy_floor"}
