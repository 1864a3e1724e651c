"""A lemma, as rewrites change it one by one. Each keeps the optimum, or raises `InputError`."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, assert_never

from frlp_models.base.errors import InputError, NotLinear, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.base.time_limit import budget_in_force
from frlp_models.reductions.half_lines import check_sketch_holds, sketch_of
from frlp_models.reductions.places import Place, sides_of
from frlp_models.reductions.rules import auxiliaries, envelopes, sites
from frlp_models.reductions.rules.pieces import Pieces, pieces_of_options
from frlp_models.reductions.rules.premises import check_is_plain, check_premises
from frlp_models.reductions.rules.regrouping import regrouped
from frlp_models.reductions.rules.tangents import pieces_of_tangents
from frlp_models.reductions.steps import Step
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.rewrites import (
    Again,
    Auxiliary,
    Limit,
    Offset,
    OneValue,
    Options,
    Rewrite,
    Rule,
    RuleWithPieces,
    Tangents,
    Values,
)
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text


class _Site(NamedTuple):
    constraint: Constraint
    term: Tree
    place: Place

    def replaced_by(self, tree: Tree) -> Constraint:
        return sites.with_node_at(self.place.path, self.constraint, tree)


class Rewriting:
    def __init__(self, written: Lemma) -> None:
        written.check()
        self.written = written
        self.unknowns = sketch_of(written)  # it gains the auxiliaries
        self.constraints: dict[str | None, Constraint] = {c.name: c for c in written.constraints}
        self.constraints[None] = written.goal(Fraction(0))
        self.rewrites: list[Rewrite] = []
        self.steps: list[Step] = []
        self._earlier: dict[str, tuple[Tree, RuleWithPieces]] = {}  # by the auxiliary's name

    def outcome(self) -> LinearLemma:
        """Whether it multiplies out is still to be checked."""
        return replace(
            LinearLemma.declaring(self.unknowns),
            constraints=tuple(c for name, c in self.constraints.items() if name is not None),
            objective=self.constraints[None].left,
            written=self.written if self.rewrites else None,
            rewrites=tuple(self.rewrites),
        )

    def apply(self, rewrite: Rewrite) -> Tree:
        """Gives what now stands for the term."""
        site, rule = self._site_of(rewrite), rewrite.rule
        if isinstance(rule, Again):
            rule = self._earlier_rule(rule.name, site.term)
        self._check_places(site.constraint, rule)
        if isinstance(rule, OneValue):
            new = envelopes.one_value(envelopes.envelope_at(site.term, site.place), rule)
            _check_is_no_quotient(site, new)
            self.steps.append(Step(new, site.term, "it has no other value"))
            changed = site.replaced_by(new).with_domains({})
        elif isinstance(rule, Offset):
            new = envelopes.with_offset(envelopes.envelope_at(site.term, site.place), rule)
            self.steps.append(Step(new, site.term, "its value at one limit is taken out"))
            changed = site.replaced_by(new)
        else:
            pieces = _pieces_at(site, rule)
            if rule.auxiliary is None:
                new, changed = self._with_new_point(site, pieces)
            else:
                auxiliaries.check_fits(rule.auxiliary, site.term, pieces, site.place)
                if not isinstance(rewrite.rule, Again):
                    self._earlier[rule.auxiliary.name] = site.term, rule
                    self._add_auxiliary(rule.auxiliary, site.term, pieces)
                new = rule.auxiliary.tree
                changed = site.replaced_by(new)
        self._keep(rewrite.constraint, changed)
        self.rewrites.append(rewrite)
        return new

    def _site_of(self, rewrite: Rewrite) -> _Site:
        if rewrite.constraint not in self.constraints:
            raise InputError("there is no such constraint to rewrite")
        constraint = self.constraints[rewrite.constraint]
        if not (sides := sides_of(constraint, self.unknowns, rewrite.constraint is None)):
            raise InputError("the conditions of `where` leave no interior")
        if all(earlier.constraint != rewrite.constraint for earlier in self.rewrites):
            check_premises(constraint, self.unknowns)
        path = sites.path_of(rewrite.term, constraint)
        *above, term = sites.nodes_along(path, constraint)
        place = sides[path[0]]
        for node, index in zip(above, path[1:], strict=True):
            place = place.below(node, index)
        whole = regrouped(term)
        return _Site(
            sites.with_node_at(path, constraint, whole.tree), *whole.curve_and_place(place)
        )

    def _earlier_rule(self, name: str, term: Tree) -> RuleWithPieces:
        if name not in self._earlier or self._earlier[name][0] != term:
            raise InputError(f"{symbol_text(name)} is no auxiliary for {expression_text(term)}")
        return self._earlier[name][1]

    def _check_places(self, constraint: Constraint, rule: Rule) -> None:
        """Those that the rule brings are finite, and are ordered as they are in the sketch."""
        where = rule.where if isinstance(rule, Values) else ()
        if isinstance(rule, RuleWithPieces) and rule.auxiliary:
            where += rule.auxiliary.where
        if isinstance(rule, Limit | OneValue | Offset):
            where += ((rule.at, rule.at),)  # or the sketch's end could pass for inf
        for place in (side for pair in where for side in pair):
            if trees.contains(place, nodes.Infinity):
                raise InputError("a rewrite cannot have inf for a place")
            check_is_plain(place)
        with_all = replace(constraint, where=constraint.where + where)
        check_sketch_holds(replace(self.unknowns.as_lemma(), constraints=(constraint,)), with_all)

    def _with_new_point(self, site: _Site, pieces: Pieces) -> tuple[Tree, Constraint]:
        """The constraint holds for the term just if it holds for every piece."""
        constraint, term = site.constraint, site.term
        if not site.place.allows_new_point or pieces.factor is not None:
            raise InputError(f"{expression_text(term)} needs an auxiliary here")
        rest = site.replaced_by(nodes.Sum(trees.children(term)))
        _check_new_point(pieces, set(constraint.points), trees.variables(rest.slack))
        (piece,) = pieces.trees
        self.steps.append(Step(piece, term, f"its constraint is required for {pieces.for_each}"))
        changed = replace(site.replaced_by(piece), where=constraint.where + pieces.where)
        return piece, changed.with_domains(pieces.new_point)

    def _add_auxiliary(self, auxiliary: Auxiliary, term: Tree, pieces: Pieces) -> None:
        inner_variables = trees.variables(nodes.Sum(trees.children(term)))
        _check_new_point(pieces, set(auxiliary.points), inner_variables)
        spec, lemma = auxiliaries.declaration_of(auxiliary, pieces), self.unknowns
        if isinstance(spec, FunctionSpec):
            self.unknowns = replace(lemma, functions=(*lemma.functions, spec))
        else:
            self.unknowns = replace(lemma, scalars=(*lemma.scalars, spec))
        for definition in auxiliaries.definitions_of(auxiliary, pieces):
            if definition.name in self.constraints:
                raise InputError(f"the constraint {quoted(definition.name)} is used twice")
            self._keep(definition.name, definition)
        self.steps.append(Step(auxiliary.tree, term, pieces.reason, auxiliary.name))

    def _keep(self, name: str | None, constraint: Constraint) -> None:
        """No name may have two meanings, or the next substitution could take one for the other."""
        Lemma.check(replace(self.unknowns, constraints=(constraint,)))
        self.constraints[name] = constraint


def rewritten(written: Lemma, rewrites: Iterable[Rewrite]) -> Rewriting:
    rewriting = Rewriting(written)
    for number, rewrite in enumerate(budget_in_force().in_time(rewrites), 1):
        with naming(f"rewrite {number}"):
            rewriting.apply(rewrite)
    Lemma.check(rewriting.outcome())
    return rewriting


def _pieces_at(site: _Site, rule: RuleWithPieces) -> Pieces:
    term, place = site.term, site.place
    match rule:
        case Options():
            pieces = pieces_of_options(term, place)
        case Values():
            pieces = envelopes.pieces_of_values(envelopes.envelope_at(term, place), rule)
        case Limit():
            pieces = envelopes.pieces_of_limit(envelopes.envelope_at(term, place), rule)
        case Tangents():
            pieces = pieces_of_tangents(term, place, rule)
        case _:
            assert_never(rule)
    place.check_allows(pieces.bend, term)
    return pieces


def _check_new_point(pieces: Pieces, points: set[str], variables: set[str]) -> None:
    """It joins these points, and no binder with one of these variables may capture it."""
    if clash := pieces.new_point.keys() & (points | variables):
        raise InputError(f"the new point {symbol_text(min(clash))} is in use")
    if strangers := auxiliaries.points_in(pieces.where) - points - pieces.new_point.keys():
        raise InputError(f"a condition of a new point cannot have {symbol_text(min(strangers))}")


def _check_is_no_quotient(site: _Site, new: Tree) -> None:
    """As the whole objective, a quotient would say that its divisor is positive."""
    is_quotient = isinstance(new, nodes.Quotient) and trees.has_unknown(new.divisor)
    if site.place.is_whole_objective and is_quotient:
        raise NotLinear(
            f"{expression_text(site.term)} has one value, which is a quotient by an unknown: "
            "make that the objective"
        )
