"""The user's own constraints, read again from their text and never evaluated as code."""

import ast
import keyword
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from validation.errors import FolderError
from validation.files import Array, Mask
from validation.run import Part, Run
from validation.tally import Tally, check
from validation.tolerances import OF_SYSTEM, rounding

NAMED_SECTIONS = (
    "units",
    "storage",
    "renewables",
    "fleets",
    "interconnectors",
    "feeders",
    "services",
    "constraints",
)
CONSTANT = ""  # the key of a bare number among a rule's terms

Terms = dict[str, float]


def _scaled(terms: Terms, factor: float) -> Terms:
    return {name: factor * weight for name, weight in terms.items()}


def _added(left: Terms, right: Terms) -> Terms:
    return {name: left.get(name, 0) + right.get(name, 0) for name in left | right}


def _is_number(terms: Terms) -> bool:
    return not any(weight for name, weight in terms.items() if name != CONSTANT)


def _name(node: ast.expr) -> str:
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute(value=owner, attr=name):
            return f"{_name(owner)}.{name}"
        case ast.Subscript(value=owner, slice=ast.Constant(value=key)):
            return f"{_name(owner)}.{key!s}"
    raise SyntaxError(f"{ast.unparse(node)} is not a column or a linear term")


def _terms(node: ast.expr) -> Terms:
    match node:
        case ast.Constant(value=int() | float() as value):
            return {CONSTANT: float(value)}
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _scaled(_terms(operand), -1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=left_node, op=operator, right=right_node):
            left, right = _terms(left_node), _terms(right_node)
            if isinstance(operator, ast.Add | ast.Sub):
                return _added(left, _scaled(right, -1 if isinstance(operator, ast.Sub) else 1))
            if isinstance(operator, ast.Mult) and _is_number(left):
                return _scaled(right, left.get(CONSTANT, 0))
            if isinstance(operator, ast.Mult) and _is_number(right):
                return _scaled(left, right.get(CONSTANT, 0))
            if isinstance(operator, ast.Div) and _is_number(right):
                return _scaled(left, 1 / right[CONSTANT])
    return {_name(node): 1.0}


def _parse(rule: Part) -> tuple[Terms, bool]:
    """The terms whose sum must not be above zero, and whether it must be exactly zero."""
    text = re.sub(r"\s*\n\s*", " ", rule.spec["rule"].strip()).replace("≤", "<=").replace("≥", ">=")
    text = re.sub(rf"\.({'|'.join(keyword.kwlist)})(?![\w\"'])", r'["\1"]', text)
    try:
        match ast.parse(text, mode="eval").body:
            case ast.Compare(
                left=left, ops=[ast.LtE() | ast.GtE() | ast.Eq() as sign], comparators=[right]
            ):
                terms = _added(_terms(left), _scaled(_terms(right), -1))
                side = -1 if isinstance(sign, ast.GtE) else 1
                return _scaled(terms, side), isinstance(sign, ast.Eq)
        raise SyntaxError("it needs one <=, >= or ==")
    except SyntaxError as error:
        raise FolderError(f"spec.yaml: {rule.label}.rule cannot be read: {error}") from error


def sections_in_rules(run: Run) -> set[str]:
    """The first word of each column that the user's rules name, such as `demand`."""
    return {name.partition(".")[0] for rule in run.parts("constraints") for name in _parse(rule)[0]}


def _column(run: Run, name: str) -> Array:
    if name in run.table.numbers:
        return run[name]
    for column in run.table.numbers:  # Python's parser folds the letters of a dotted name
        if unicodedata.normalize("NFKC", column) == unicodedata.normalize("NFKC", name):
            return run[column]
    given = run.spec
    for key in name.split("."):
        given = given.get(key, {}) if isinstance(given, dict) else {}
    return run.series(name, given)


def _quantity(column: str) -> str:
    keys = column.split(".")
    return keys[2] if keys[0] in NAMED_SECTIONS and len(keys) > 2 else keys[-1]


@dataclass(frozen=True)
class Outcome:
    """A rule's excess over its limit. A total stands in the last row of each whole period."""

    excess: Array
    tolerance: Array
    applies: Mask
    counted: Array  # what each step adds


def _outcome(rule: Part) -> Outcome:
    run, (terms, exact) = rule.run, _parse(rule)
    constant, over_run = terms.pop(CONSTANT, 0.0), rule.spec["over"] == "run"
    applies = np.isin(run.hour, rule.spec.get("hours", range(24)))
    counted, tolerance = run.zeros(), run.zeros()
    for name, weight in terms.items():
        values, power = _column(run, name), _quantity(name).rpartition("_")[2] == "mw"
        weight *= run.step_h if power and over_run else 1
        peak = np.abs(values[np.isfinite(values)]).max(initial=0)
        counted += weight * values * applies
        tolerance += abs(weight) * max(run.tolerance.power(peak), OF_SYSTEM * peak)
    excess = counted + constant
    if over_run:
        excess = run.window(counted * run.reported, run.period_steps) + constant
        tolerance = run.window(tolerance * run.reported, run.period_steps)
        applies = run.last
    excess = np.abs(excess) if exact else excess
    return Outcome(excess, tolerance + rounding(constant), applies, counted)


def penalty_cost(run: Run) -> tuple[float, float]:
    """What breaches of soft rules cost, and the tolerance on that."""
    cost = slack = 0.0
    for rule in run.parts("constraints"):
        if "penalty" in rule.spec:
            outcome = _outcome(rule)
            price = rule.spec["penalty"] * (run.step_h if rule.spec["over"] == "step" else 1)
            rows = outcome.applies & run.reported
            cost += price * np.maximum(outcome.excess[rows], 0).sum()
            booked = run.reported if rule.spec["over"] == "step" else rows
            slack += price * outcome.tolerance[booked].sum()
    return cost, slack


@check("constraints", "Your own rules hold")
def constraints(run: Run, tally: Tally) -> None:
    for rule in run.parts("constraints"):
        outcome, soft = _outcome(rule), "penalty" in rule.spec
        gauge = tally.gauge(rule.label, "", outcome.tolerance)
        reported, over_run = gauge.where(run.reported), rule.spec["over"] == "run"
        if over_run:
            gauge.equal("The amount counted", rule["counted"], outcome.counted * run.reported)
        if soft:
            booked, due = rule["breach"], np.maximum(outcome.excess, 0) * outcome.applies
            reported.at_least("The reported breach", booked, 0)
            if over_run:
                booked = run.window(booked * run.reported, run.period_steps)
                reported = reported.where(run.last)
            reported.equal("The reported breach", booked, due)
        gauge = gauge.warning() if soft else gauge
        gauge.where(outcome.applies).at_most("The excess over the limit", outcome.excess, 0)
        if over_run and not run.last[-1]:
            tally.note(f"The total of {rule.label} is not judged for an unfinished period.")
