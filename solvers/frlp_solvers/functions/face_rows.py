"""What an inequality says on the faces of its domain, where diagonals of `where` bound that.

A cell that a diagonal cuts has only the Bernstein coefficients on its edges. Two kinds of
inequality in fewer points make up for the rest. Both follow from it, so they cost nothing.

- The slack on a diagonal.
- On a face where the slack is zero whatever the unknowns are, its slope into the domain.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from frlp_certify.continuum.faces import Face, faces_of
from frlp_certify.continuum.problem import Claim
from frlp_models.algebra.calculus import at_edge, differentiate
from frlp_models.algebra.domain import (
    conditions_with,
    essential,
    has_interior,
    holds_by_form,
    points_of,
)
from frlp_models.algebra.forms import Form
from frlp_models.base.errors import InputError
from frlp_models.statement.linear_lemma import Inequality

_MOST_DERIVATIVES = 3
_JUST_INSIDE = Fraction(1, 10**9)


@lru_cache(256)
def on_faces(inequality: Inequality) -> tuple[Inequality, ...]:
    """Also on the faces of its faces."""
    found: list[Inequality] = []
    # A condition that follows from the others has no face: it meets the domain in less, if at all.
    inequality = replace(inequality, conditions=essential(inequality.conditions))
    for face in _faces_at_diagonals(inequality):
        # The product of two coefficients may be of no known kind, and a formula may have no slope.
        with suppress(InputError):
            derivatives, form = _first_nonzero(inequality.form, face)
            part = _restricted(inequality, face, form)
            if form.unknowns and has_interior(part.conditions):
                has_rows_already = face.edge.is_constant and not derivatives
                found += [*([] if has_rows_already else [part]), *on_faces(part)]
    return tuple(dict.fromkeys(found))


def _faces_at_diagonals(inequality: Inequality) -> list[Face]:
    """The diagonals, once each, and the ends of all points that are tied to another."""
    ties = [points_of([condition]) for condition in inequality.conditions]
    ties += [set(x.points) for x in inequality.form.joint_arguments]
    tied = set().union(*(tie for tie in ties if len(tie) > 1))
    position = inequality.points.index
    return [
        face
        for face in faces_of(Claim.of(inequality, inequality.form))
        if face.point in tied
        and (face.edge.is_constant or position(face.edge.point) < position(face.point))
    ]


def _first_nonzero(form: Form, face: Face) -> tuple[int, Form]:
    """On the face: the form, or else its first inward derivative that has terms; and which."""
    for derivatives in range(_MOST_DERIVATIVES):
        if (there := _on_face(form, face)).terms:
            return derivatives, there
        form = differentiate(form, face.point).scaled(face.inward)
    return _MOST_DERIVATIVES, _on_face(form, face)


def _on_face(form: Form, face: Face) -> Form:
    if not face.edge.is_constant:
        return form.substituted({face.point: face.edge})
    edge = face.edge.offset
    return at_edge(form, face.point, edge, edge + face.inward * _JUST_INSIDE)


def _restricted(inequality: Inequality, face: Face, form: Form) -> Inequality:
    pairs = conditions_with(inequality.conditions, {face.point: face.edge})
    conditions = tuple(pair for pair in pairs if not holds_by_form(pair))
    points = tuple(point for point in inequality.points if point != face.point)
    return replace(inequality, form=form, conditions=conditions, points=points)
