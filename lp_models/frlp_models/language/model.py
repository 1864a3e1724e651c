"""The Model: where a researcher declares unknowns, requirements and an objective."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from functools import partial

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.habits import OF_A_MODEL
from frlp_models.base.json_fields import name_text
from frlp_models.base.misuse import Advising, with_usage
from frlp_models.base.names import symbol_text, title_text
from frlp_models.general.routes import as_claimed, statement_of
from frlp_models.indexed.checks import check_indices
from frlp_models.language.conditions import given_conditions
from frlp_models.language.constraint_names import RUN_AGAIN, ConstraintNames
from frlp_models.language.contents import Contents
from frlp_models.language.declared import (
    check_call,
    check_declarations,
    check_domain,
    check_range,
    check_sequence,
    check_shape,
    given_function,
    given_range,
    given_sequence,
)
from frlp_models.language.domains import given_domain, given_domains, given_integers, given_ranges
from frlp_models.language.expression import Expression, Relation, Value, tree_of
from frlp_models.language.finishing import finished
from frlp_models.language.functions import Function
from frlp_models.language.given import given_flag, given_number
from frlp_models.language.non_terms import shown
from frlp_models.language.points import as_tuple, check_each_has_a_name
from frlp_models.language.relations import NO_CONDITIONS, name_and_relations
from frlp_models.language.required import check_objective, checked_constraint
from frlp_models.language.sequences import Integers, UnknownSequence
from frlp_models.language.spelled_names import check_not_spelled
from frlp_models.statement.as_text import statement_latex, statement_text
from frlp_models.statement.lemma import Lemma, ScalarSpec, Sense
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes
from frlp_models.syntax.domains import UNIT
from frlp_models.syntax.printing import TEXT

Ends = tuple[Value | None, Value | None]
Interval = tuple[Value, Value]
_ATTRIBUTES = "name", "_contents", "_names", "_has_inherited_aim"


class _NotGiven(Enum):
    """Lets a missing argument get our own message, and not Python's."""

    REQUIRED = "required"


class Model(Advising):
    """A lemma: unknown functions and scalars, inequalities between them, and an objective.

    Its unknowns may be functions, and its constraints hold at every real value of their points.
    Any expression may be written. If the lemma is not linear, the search for its unknowns may be
    local. A mistake raises `InputError` at once.

    Args:
        name: What its results and certificates are called.

    Example:
        >>> model = Model("tent")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> model.require("under the tent", g(p) <= minimum(p, 1 - p))
        >>> model.maximize(integral(g, 0, 1))
        >>> print(model)
        tent
        maximize         integral(g(y), y = 0..1)
        function         0 <= g <= 1 on [0, 1]
        under the tent:  g(p) <= min(p, 1 - p)  for all p
        note             Every point ranges over [0, 1].
    """

    _noun, _habits = "a model", OF_A_MODEL

    @with_usage
    def __init__(self, name: str) -> None:
        """Start a model that has nothing yet.

        >>> Model("tent").name
        'tent'
        """
        self.name = name
        self._contents = Contents()
        self._names = ConstraintNames()
        self._has_inherited_aim = False

    def __setattr__(self, attribute: str, value: object) -> None:
        """Python would take `model.worst_case = True` in silence, and nothing would read it."""
        if attribute not in _ATTRIBUTES:
            raise InputError(
                f"setting model.{attribute} would not change the model: use its methods, such as "
                "model.require(name, relation) and model.maximize(objective, worst_case=True)"
            )
        super().__setattr__(attribute, name_text(value) if attribute == "name" else value)

    @with_usage
    def function(
        self,
        name: str,
        monotone: str | Sequence[str | None] | None = None,
        convex: bool = False,
        concave: bool = False,
        slope: Ends | Sequence[Ends | None] | None = None,
        bounds: Ends | _NotGiven | None = _NotGiven.REQUIRED,
        arity: int | None = None,
        domain: Interval | Sequence[Interval | Integers] | None = None,
    ) -> Function:
        """Declare an unknown function of one, two or three arguments.

        A proof gives it as a piecewise linear function that has the declared shape exactly. With
        several arguments, `monotone` and `slope` take one value for all, or one for each.

        Args:
            name: Its name in the statement, in tables and in `Result.functions`.
            monotone: "increasing" or "decreasing", which are strict; "nondecreasing",
                "nonincreasing", or None.
            convex: Whether it is convex. For one argument only.
            concave: Whether it is concave. For one argument only.
            slope: (lo, hi), so that lo ≤ (g(y) − g(x))/(y − x) ≤ hi for all x < y.
            bounds: (lo, hi), so that lo ≤ g(x) ≤ hi for all x. It is required. None leaves an end
                open, so (None, None) says that there are no bounds.
            arity: The number of its arguments: 1, 2 or 3. It is 1, unless `domain` is a list.
            domain: (a, b), so that each argument ranges from a to b; or a list of such pairs, one
                for each argument. The ends are constants, and b may be `inf`. By default, (0, 1).
                In a list, `integers(lo, hi)` is an integer argument.

        Returns:
            The function. An argument may be any expression that stays in the domain.

        Example:
            >>> model = Model("ramp")
            >>> g = model.function("g", monotone="nondecreasing", slope=(0, 0.5), bounds=(0, 1))
            >>> model.maximize(g(1) - g(0))
            >>> round(frlp.solve(model, n=2).objective, 6)
            0.5
        """
        self._check_new(name)
        if bounds is _NotGiven.REQUIRED:
            raise InputError(
                f"the function {quoted(name)} needs bounds=, such as (0, 1), or (0, None) if it is "
                "only nonnegative, or (None, None) if it has none"
            )
        domains = given_domains(domain, arity)
        spec = given_function(name, domains, bounds, monotone, slope, convex, concave)
        check_shape(self._contents, spec)
        self._contents.functions[name] = spec
        return Function(name, spec.arity, partial(check_call, spec))

    @with_usage
    def sequence(
        self,
        name: str,
        domain: Interval | Sequence[Interval] | _NotGiven = _NotGiven.REQUIRED,
        bounds: Ends | _NotGiven | None = _NotGiven.REQUIRED,
        monotone: str | Sequence[str | None] | None = None,
    ) -> UnknownSequence:
        """Declare an unknown sequence, with one, two or three integer indices.

        Args:
            name: Its name in the statement and in `Result.sequences`.
            domain: (lo, hi), so that its index runs from lo to hi, both included; or a list of such
                pairs, one for each index. The ends may have parameters, and hi may be `inf`.
            bounds: (lo, hi), so that lo ≤ a[i] ≤ hi for all i. It is required. None leaves an end
                open, so (None, None) says that there are no bounds.
            monotone: "nondecreasing", "nonincreasing" or None: one for all, or one for each index.

        Returns:
            The sequence. Its entries are a[i], or r[j, i + 1]. An index must stay in its range.

        Example:
            >>> model = Model("m")
            >>> a = model.sequence("a", domain=(1, 5), bounds=(0, None), monotone="nondecreasing")
            >>> a[5] - a[1] <= total(a, 1, 4)
            a[5] - a[1] <= sum(a[m], m = 1..4)
        """
        self._check_new(name)
        if domain is _NotGiven.REQUIRED or bounds is _NotGiven.REQUIRED:
            raise InputError(
                f"the sequence {quoted(name)} needs domain=, such as (1, k), and bounds=, such as "
                "(0, None) if it is only nonnegative, or (None, None) if it has none"
            )
        ranges = given_ranges(domain)
        spec = given_sequence(name, ranges, bounds, monotone)
        check_sequence(self._contents, spec)
        self._contents.sequences[name] = spec
        return UnknownSequence(name, len(ranges))

    @with_usage
    def scalar(self, name: str, bounds: Ends | None = None) -> Expression:
        """Declare an unknown real number, such as the competitive ratio.

        Args:
            name: Its name in the statement and in `Result.scalars`.
            bounds: (lo, hi), so that lo ≤ it ≤ hi. None leaves an end open, or both.

        Example:
            >>> ratio = Model("m").scalar("ratio", bounds=(0, None))
            >>> 2 * ratio <= 1
            2*ratio <= 1
        """
        self._check_new(name)
        spec = ScalarSpec(name, given_range(bounds))
        check_range(self._contents, spec.bounds, f"the bounds of {symbol_text(name)}")
        self._contents.scalars[name] = spec
        return Expression(nodes.Scalar(name))

    @with_usage
    def parameter(self, name: str, default: int | float | Fraction | str) -> Expression:
        """Declare an exact constant that can be changed from outside. The statement keeps its name.

        Args:
            name: The name by which `--set name=value`, or `parameters=`, changes it.
            default: Its value otherwise: a number, or text such as "3/2".

        Example:
            >>> model = Model("capped")
            >>> cap = model.parameter("cap", "3/4")
            >>> model.maximize(model.scalar("ratio", bounds=(0, cap)))
            >>> frlp.solve(model).objective, frlp.solve(model, parameters={"cap": 2}).objective
            (0.75, 2.0)
        """
        self._check_new(name)
        self._contents.parameters[name] = given_number(default)
        return Expression(nodes.Parameter(name))

    @with_usage
    def point(self, name: str, domain: Interval | Integers | None = None) -> Expression:
        """Declare a point: a constraint that holds it must be true for all its values.

        Args:
            name: Its name in the statement. The same name gives the same point.
            domain: (a, b), so that it ranges from a to b, as for `function`. By default it ranges
                over [0, 1], and may meet only arguments that do too.

        Example:
            >>> p = Model("m").point("p")
            >>> p * (1 - p)
            p*(1 - p)
        """
        if isinstance(domain, str):
            raise InputError('for several points, write p, q = model.points("p", "q")')
        points, given = self._contents.points, None if domain is None else given_domain(domain)
        if name_text(name) not in points:
            self._check_new(name)
            if given:
                check_domain(self._contents, given, name)
        elif (earlier := points[name] or UNIT) != (given or UNIT):
            raise InputError(
                f"the point {quoted(name)} is declared on {TEXT.domain(earlier)}, and again on "
                f"{TEXT.domain(given or UNIT)}: give the second another name"
            )
        points[name] = given or points.get(name)
        return Expression(nodes.Point(name))

    @with_usage
    def points(
        self, *names: str, domain: Interval | Integers | None = None
    ) -> tuple[Expression, ...]:
        """Declare several points, which range over their domain independently.

        Args:
            *names: A different name for each.
            domain: That of each, as for `point`.

        Example:
            >>> p, q = Model("m").points("p", "q")
            >>> p <= 1 - q
            p <= 1 - q
        """
        check_each_has_a_name(names)
        return as_tuple([self.point(name, domain) for name in names])

    @with_usage
    def index(self, name: str, domain: Interval | _NotGiven = _NotGiven.REQUIRED) -> Expression:
        """Declare an index: a constraint that holds it must be true for each of its integers.

        Args:
            name: Its name in the statement. The same name gives the same index.
            domain: (lo, hi), so that it runs from lo to hi, both included. It is required. The ends
                may have parameters, and hi may be `inf`.

        Example:
            >>> i = Model("m").index("i", domain=(1, 9))
            >>> (-1) ** i / (i + 1)
            (-1)^i/(i + 1)
        """
        return self.indices(name, domain=domain)[0]

    @with_usage
    def indices(
        self, *names: str, domain: Interval | _NotGiven = _NotGiven.REQUIRED
    ) -> tuple[Expression, ...]:
        """Declare several indices, which run over their range independently.

        Args:
            *names: A different name for each.
            domain: That of each, as for `index`.

        Example:
            >>> i, j = Model("m").indices("i", "j", domain=(1, 9))
            >>> j < i
            j < i
        """
        if domain is _NotGiven.REQUIRED:
            raise InputError("an index needs domain=, such as (1, k), with both ends included")
        return self.points(*names, domain=given_integers(domain))

    @with_usage
    def require(
        self,
        *arguments: str | Relation | Iterable[Relation],
        name: str | None = None,
        relation: Relation | Iterable[Relation] | None = None,
        where: Relation | Iterable[Relation] = NO_CONDITIONS,
        replace: bool = False,
    ) -> None:
        """Add a constraint, for all values of its points that meet the conditions.

        Call it as `require(name, relation)`, or with no name. `model += relation` does the same.

        Args:
            *arguments: The name and the relation, in either order, or the relation alone.
            name: What checks, errors and reports call it. A loop may repeat it: all are kept, as
                "gain", "gain 2" and so on. By default they are "constraint 1" and so on.
            relation: Two expressions compared with >=, <= or ==, or a list of such comparisons.
                Unless its functions are given, an == must be one that polylines can meet exactly,
                as g(p) + g(1 - p) == 1 is.
            where: Linear comparisons of the points, with <= or >=, such as p + q <= 1.
                Indices may be compared in any way, and also with <, >, == and !=.
            replace: Whether it takes the place of the constraint that has this name.

        Example:
            >>> model = Model("m")
            >>> ratio, (p, q) = model.scalar("ratio"), model.points("p", "q")
            >>> model.require("gain", 1 + q - p >= ratio, where=[p <= q])
            >>> model.maximize(ratio)
            >>> round(frlp.solve(model, n=2).objective, 6)
            1.0
        """
        name, relations, conditions = name_and_relations(arguments, name, relation, where)
        stated = self._contents.constraints
        is_a_change = given_flag(replace, "replace")
        if is_a_change:
            names = [self._to_replace(name, relations)]
        else:
            names = self._names.propose(name, len(relations), stated)
        checked = partial(
            checked_constraint, self._contents, conditions=given_conditions(conditions)
        )
        stated.update(dict(zip(names, map(checked, names, relations), strict=True)))
        if is_a_change:
            self._names.record_replaced(names[0])
        else:
            self._names.record(name, names)

    def __iadd__(self, added: object) -> "Model":
        """PuLP's `model += relation`, and `model += relation, name`."""
        is_named = isinstance(added, tuple) and any(isinstance(part, str) for part in added)
        self.require(*added if is_named else [added])  # type: ignore[misc]
        return self

    def _to_replace(self, name: str | None, relations: Sequence[Relation]) -> str:
        if name is None:
            raise InputError("replace=True needs the name of the constraint to replace")
        self._check_stated(name)
        self._names.check_may_replace(name, len(relations))
        return name

    @with_usage
    def drop(self, *names: str) -> None:
        """Take constraints out of this model. Use `copy` first, to keep the original.

        Args:
            *names: The name of each. A name that a loop or a list shares takes all of them out.

        Example:
            >>> model = Model("m")
            >>> share = model.scalar("share", bounds=(0, 1))
            >>> model.require("half", 2 * share <= 1)
            >>> model.maximize(share)
            >>> model.drop("half")
            >>> frlp.solve(model).objective
            1.0
        """
        for name in names:
            self._check_stated(name)
        dropped = {member for name in names for member in self._names.members(name)}
        for name in dropped:
            del self._contents.constraints[name]
        self._names.forget(dropped)

    @with_usage
    def copy(self, name: str) -> "Model":
        """A variant to change, while this model stays as it is. Its expressions serve for both.

        An objective that is given to the variant takes the place of this model's.

        Args:
            name: What the variant's results and certificates are called.

        Example:
            >>> model = Model("m")
            >>> share = model.scalar("share")
            >>> model.require("cap", 2 * share <= 1)
            >>> model.maximize(share)
            >>> tighter = model.copy("tighter")
            >>> tighter.require("cap", 4 * share <= 1, replace=True)
            >>> frlp.solve(model).objective, frlp.solve(tighter).objective
            (0.5, 0.25)
        """
        variant = Model(name)
        variant._contents, variant._names = self._contents.copy(), self._names.copy()
        variant._has_inherited_aim = True
        self._names.close()
        return variant

    def __copy__(self) -> "Model":
        return self.copy(self.name)

    def __deepcopy__(self, memo: object) -> "Model":
        return self.copy(self.name)

    @with_usage
    def maximize(self, objective: Value, *, worst_case: bool = False) -> None:
        """Ask for the supremum of the objective, over all unknowns that meet the constraints.

        Args:
            objective: An expression with no free point.
            worst_case: Whether the unknowns describe a hard instance, and not your own choice. The
                theorem is then the upper bound over all of them, and `certify` proves that side.

        Example:
            >>> model = Model("m")
            >>> share = model.scalar("share")
            >>> model.maximize(minimum(share, 1 - share))
            >>> round(frlp.solve(model).objective, 6)
            0.5
        """
        self._set_objective("maximize", objective, worst_case)

    @with_usage
    def minimize(self, objective: Value, *, worst_case: bool = False) -> None:
        """Ask for the infimum of the objective, over all unknowns that meet the constraints.

        Args:
            objective: An expression with no free point.
            worst_case: Whether the unknowns describe a hard instance, and not your own choice. The
                theorem is then the lower bound over all of them, and `certify` proves that side.

        Example:
            >>> model = Model("m")
            >>> cost = model.scalar("cost")
            >>> model.minimize(maximum(cost, 3 - 2 * cost))
            >>> round(frlp.solve(model).objective, 6)
            1.0
        """
        self._set_objective("minimize", objective, worst_case)

    @with_usage
    def satisfy(self) -> None:
        """Ask for any unknowns that meet the constraints, in place of an objective.

        A model with no unknown needs neither: it is a statement, which is proved or refuted.

        Example:
            >>> model = Model("m")
            >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
            >>> model.require("above", g(p) >= p / 2)
            >>> model.satisfy()
            >>> frlp.certify(model, n=2)
            proved: m, every constraint is met
        """
        self._check_no_aim()
        contents = self._contents
        contents.sense, contents.objective, contents.worst_case = "maximize", None, False
        contents.takes_any_solution, self._has_inherited_aim = True, False

    @with_usage
    def latex(self) -> str:
        r"""The statement, for a display in LaTeX with amsmath.

        Example:
            >>> model = Model("m")
            >>> model.maximize(model.scalar("Γ", bounds=(0, 1)))
            >>> print(model.latex())
            \begin{aligned}
            &\text{maximize} && {\Gamma} \\
            &\text{scalar} && 0 \le {\Gamma} \le 1
            \end{aligned}
        """
        return statement_latex(self._to_print())

    def __str__(self) -> str:
        return f"{title_text(self.name)}\n{statement_text(self._to_print())}"

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def _to_print(self) -> Lemma:
        self._names.mark_seen()
        return as_claimed(self._lemma({}) if self._contents.has_aim else self._contents.lemma())

    def _statement(self, settings: Mapping[str, object] | None = None) -> LinearLemma:
        return statement_of(self._as_written(settings))

    def _as_written(self, settings: Mapping[str, object] | None = None) -> Lemma:
        """To be solved, with these values for its parameters."""
        if settings and not isinstance(settings, Mapping):
            raise InputError(f'write parameters= as in {{"c": 2}}, not as {shown(settings)}')
        self._names.close()
        return self._lemma(settings or {})

    def _lemma(self, settings: Mapping[str, object]) -> Lemma:
        title, contents = title_text(self.name), self._contents.copy()
        if not contents.has_aim:
            raise InputError(
                f"{title} has no objective: call model.maximize or model.minimize, "
                "or model.satisfy if any solution will do"
            )
        for name, value in settings.items():
            if name not in contents.parameters:
                known = ", ".join(map(symbol_text, contents.parameters)) or "none"
                raise InputError(f"{title} has no parameter {quoted(name)} (it has: {known})")
            contents.parameters[name] = given_number(value)
        if settings:  # with the defaults, each was checked as it was declared
            check_declarations(contents)
        lemma = finished(contents.lemma(), contents)
        if settings and lemma.is_indexed:
            check_indices(lemma)
        return lemma

    def _set_objective(self, sense: Sense, objective: Value, worst_case: bool) -> None:
        contents = self._contents
        self._check_no_aim()
        tree, worst_case = tree_of(objective), given_flag(worst_case, "worst_case")
        check_objective(contents, sense, tree)
        contents.sense, contents.objective, contents.worst_case = sense, tree, worst_case
        contents.takes_any_solution = self._has_inherited_aim = False

    def _check_no_aim(self) -> None:
        if self._has_inherited_aim:
            return
        title = title_text(self.name)
        advice = f"give another to a variant from model.copy(name), or {RUN_AGAIN}"
        if self._contents.objective is not None:
            raise InputError(f"{title} already has an objective: {advice}")
        if self._contents.takes_any_solution:
            raise InputError(f"{title} already asks for any solution, by satisfy: {advice}")

    def _check_stated(self, name: str) -> None:
        if name_text(name) not in self._contents.constraints:
            known = ", ".join(map(quoted, self._contents.constraints)) or "none"
            title = title_text(self.name)
            raise InputError(f"{title} has no constraint {quoted(name)} (it has: {known})")

    def _check_new(self, name: str) -> None:
        check_not_spelled(name_text(name))
        if name_text(name) in self._contents:
            raise InputError(
                f"the name {quoted(name)} is already in use in this model: choose another, "
                f"or {RUN_AGAIN}"
            )
