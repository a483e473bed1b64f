"""Runs a clause statement by statement, and turns its arithmetic into terms.

Python itself evaluates each statement, so recording never changes a result. Each term is then evaluated on
its own, and must give the same number.
"""

import ast
import inspect
import math
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, reduce, wraps
from types import CodeType
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from detailer.codes.working.record import ACTIVE, Step, Working, paused
from detailer.codes.working.symbols import split, symbol_of
from detailer.codes.working.terms import Term

P = ParamSpec("P")
R = TypeVar("R")

_BINARY: dict[type, str] = {ast.Add: "+", ast.Sub: "−", ast.Mult: "·", ast.Div: "/", ast.Pow: "^"}
_COMPARISONS: dict[type, str] = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥"}
_OPPOSITES = {"<": "≥", "≤": ">", ">": "≤", "≥": "<"}
_FUNCTIONS = {
    "min": "min", "minimum": "min", "max": "max", "maximum": "max", "abs": "abs", "sqrt": "√", "cbrt": "∛",
    "exp": "exp", "log": "ln", "log10": "lg", "cos": "cos", "ceil": "ceil", "floor": "floor",
}  # fmt: skip
_GUARD = 1e-9
"""max(x, this or less) only keeps a division finite, and is not shown unless it governs."""
_NO_RETURN = object()
_ONE = Term(1.0)


def clause(result: str, reference: str, /, **names: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Marks a pure function, defined at a module's or a class's top level, as a clause.

    `result` is its symbol and unit, as in `M_Rd [kNm]`.
    `names` give the same for arguments and local variables. A local that is named there becomes a step of
    its own, as does a named key of a returned dict; other locals are written into the formulas that use
    them. `{name}` in a symbol is filled in from the variables. Return outside loops only.
    """

    def mark(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def marked(*args: P.args, **kwargs: P.kwargs) -> R:
            if (working := ACTIVE.get()) is None:
                return function(*args, **kwargs)
            if any(isinstance(value, np.ndarray) and value.ndim for value in (*args, *kwargs.values())):
                with paused():
                    return function(*args, **kwargs)
            given = _signature(function).bind(*args, **kwargs)
            given.apply_defaults()
            variables = function.__globals__ | given.arguments
            value = _Run(working, result, reference, names, variables).block(_body(function))
            return cast(R, None if value is _NO_RETURN else value)

        marked.__dict__.update(clause=reference, names=names)
        return marked

    return mark


_signature = cache(inspect.signature)


@cache
def _body(function: Callable[..., Any]) -> list[ast.stmt]:
    return cast(ast.FunctionDef, ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]).body


@cache
def _code(node: ast.expr | ast.stmt) -> CodeType:
    if isinstance(node, ast.expr):
        return compile(ast.Expression(node), "<clause>", "eval")
    return compile(ast.Module([node], []), "<clause>", "exec")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | np.number) or (isinstance(value, np.ndarray) and not value.ndim)


@dataclass
class _Run:
    """One call of one clause."""

    working: Working
    result: str
    reference: str
    names: Mapping[str, str]
    variables: dict[str, Any]
    terms: dict[str, Term] = field(default_factory=dict)
    conditions: list[Term] = field(default_factory=list)

    def block(self, statements: list[ast.stmt]) -> Any:
        for statement in statements:
            match statement:
                case ast.Return(value=ast.Dict(keys=keys, values=values)) if all(keys):
                    named = zip((self.evaluate(key) for key in keys if key), values, strict=True)
                    return {name: self.assign(name, node) for name, node in named}
                case ast.Return(value=ast.expr() as node):
                    value = self.assign("", node)
                    self.working.latest = self.declared("")[0]
                    return value
                case (
                    ast.Assign(targets=[ast.Name(id=name)], value=node)
                    | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as node)
                ):
                    self.variables[name] = self.assign(name, node)
                case ast.If(test=test, body=body, orelse=otherwise):
                    if (value := self.block(body if self.holds(test) else otherwise)) is not _NO_RETURN:
                        return value
                case _:
                    exec(_code(statement), self.variables)
        return _NO_RETURN

    def evaluate(self, node: ast.expr) -> Any:
        return eval(_code(node), self.variables)

    def declared(self, name: str) -> tuple[str, str]:
        """Symbol and unit. The result has no name."""
        symbol, unit = split(self.names.get(name, symbol_of(name)) if name else self.result)
        return symbol.format_map(self.variables), unit

    def assign(self, name: str, node: ast.expr) -> Any:
        with paused():
            value = self.evaluate(node)
        if not _is_number(value) or isinstance(value, bool):
            return self.evaluate(node)
        term = self.term(node)
        if not math.isclose(term.value, value, rel_tol=1e-9, abs_tol=1e-12):
            raise ArithmeticError(f"{self.reference}: {term.text()} shows {term.value}, but computes {value}")
        if name in self.names or (self.result and not name):
            symbol, unit = self.declared(name)
            if term.symbol != symbol:
                self.working.add(Step(symbol, unit, self.reference, term, tuple(self.conditions)))
            self.conditions.clear()
            term = Term(term.value, symbol)
        self.terms[name] = term
        return value

    def holds(self, test: ast.expr) -> bool:
        outcome = bool(self.evaluate(test))
        match test:
            case ast.Compare(left=left, ops=[op], comparators=[right]) if type(op) in _COMPARISONS:
                sign = _COMPARISONS[type(op)]
                sides = self.term(left), self.term(right)
                self.conditions.append(Term.of(sign if outcome else _OPPOSITES[sign], *sides))
        return outcome

    def term(self, node: ast.expr) -> Term:
        match node:
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _BINARY:
                return _joined(_BINARY[type(op)], self.term(left), self.term(right))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return Term.of("neg", self.term(operand))
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return self.term(body if self.holds(test) else otherwise)
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(value=ast.Name(id="np" | "math"), attr=name)):
                if not node.keywords and (term := self.call(name, node.args)):
                    return term
        return self.leaf(node)

    def call(self, name: str, arguments: list[ast.expr]) -> Term | None:
        match name, arguments:
            case "float" | "asarray", [only]:
                return self.term(only)
            case "where", [test, body, otherwise]:
                return self.term(body if self.holds(test) else otherwise)
            case "clip", [value, low, high]:
                return _applied("min", _applied("max", self.term(value), self.term(low)), self.term(high))
            case "interp", [x, xs, ys]:
                return _interpolated(self.term(x), self.evaluate(xs), self.evaluate(ys))
            case "sum", [ast.GeneratorExp(elt=part, generators=[loop])] if not loop.ifs:
                return self.total(part, loop)
        if name in _FUNCTIONS and not any(isinstance(a, ast.GeneratorExp | ast.Starred) for a in arguments):
            return _applied(_FUNCTIONS[name], *map(self.term, arguments))
        return None

    def total(self, part: ast.expr, loop: ast.comprehension) -> Term:
        outer, terms = self.variables, []
        for item in self.evaluate(loop.iter):
            self.variables = outer | {"_item": item}
            exec(f"{ast.unparse(loop.target)} = _item", self.variables)
            terms.append(self.term(part))
        self.variables = outer
        return reduce(lambda a, b: Term.of("+", a, b), terms or [Term(0.0)])

    def leaf(self, node: ast.expr) -> Term:
        value = float(self.evaluate(node))
        match node:
            case ast.Name(id=name) if name in self.terms and math.isclose(self.terms[name].value, value):
                return self.terms[name]
            case ast.Name(id=name) | ast.Attribute(attr=name):
                return Term(value, self.declared(name)[0])
            case ast.Subscript(value=table, slice=key) if hasattr(self.evaluate(table), "annex"):
                return Term(value, symbol_of(self.evaluate(key)))
            case ast.Subscript(value=ast.Name(id=name)) if name in self.names:
                return Term(value, self.declared(name)[0])
            case ast.Call(func=function) if hasattr(self.evaluate(function), "clause"):
                return Term(value, self.working.latest)
        return Term(value)


def _joined(operation: str, left: Term, right: Term) -> Term:
    """A literal factor of one, as left by a choice between cases, is not shown."""
    if operation == "·" and _ONE in (left, right):
        return right if left == _ONE else left
    return Term.of(operation, left, right)


def _applied(operation: str, *parts: Term) -> Term:
    if operation not in ("min", "max"):
        return Term.of(operation, *parts)
    flat = [each for part in parts for each in (part.parts if part.operation == operation else (part,))]
    if operation == "max" and flat[-1] == Term(flat[-1].value) and 0 < flat[-1].value <= _GUARD < flat[0].value:
        flat.pop()
    return flat[0] if len(flat) == 1 else Term.of(operation, *flat)


def _interpolated(x: Term, xs: list[float], ys: list[float]) -> Term:
    if x.value in xs or not xs[0] < x.value < xs[-1]:
        return Term(float(np.interp(x.value, xs, ys)))
    after = int(np.searchsorted(xs, x.value))
    x0, x1, y0, y1 = (Term(float(row[index])) for row in (xs, ys) for index in (after - 1, after))
    share = Term.of("/", Term.of("−", x, x0), Term.of("−", x1, x0))
    return y0 if y0 == y1 else Term.of("+", y0, Term.of("·", Term.of("−", y1, y0), share))
