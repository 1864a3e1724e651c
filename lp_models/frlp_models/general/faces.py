"""Taking out of a constraint's claim each face of its region on which a divisor vanishes.

(e⁻ˣ − e⁻ʸ)/(y − x) has no value on the face x = y, so its constraint is claimed for x < y alone.
"""

from dataclasses import replace

from frlp_models.general.regions import Place, Region, mixture
from frlp_models.general.values import Values
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


def off_singular_faces(lemma: LinearLemma, constraint: Constraint) -> Constraint:
    """With just those faces in `strictly`."""
    region, strictly = Region(lemma, constraint), []
    if _may_divide_by_a_point(constraint):
        faces = [(w, [x for x in region.vertices if not w.gap.value(x)]) for w in region.walls]
        left_out: list[list[Place]] = []
        for wall, face in sorted(faces, key=lambda pair: -len(pair[1])):
            is_gone = any(all(vertex in larger for vertex in face) for larger in left_out)
            if face and not is_gone and _has_vanishing_divisor(lemma, constraint, face):
                left_out.append(face)
                strictly.append((wall.lesser, wall.greater))
    return replace(constraint, strictly=tuple(strictly))


def _may_divide_by_a_point(constraint: Constraint) -> bool:
    def may_divide(node: Tree) -> bool:
        match node:
            case nodes.Quotient(_, divisor) | nodes.Power(divisor, _):
                return bool(trees.free_points(divisor))
        return False

    return any(map(may_divide, trees.walk(constraint.slack)))


def _has_vanishing_divisor(lemma: LinearLemma, constraint: Constraint, face: list[Place]) -> bool:
    """One that is zero at two places inside the face, which are chosen to be nothing special."""
    are_zero: dict[Tree, bool] = {}
    for power in 1, 2:
        place = mixture(face, [(7 + 4 * k) ** power for k in range(len(face))])
        for node, values in Values.at_place(lemma, constraint, place).parts(constraint.slack):
            if (divisor := values.divisor(node)) is not None:
                are_zero[divisor] = are_zero.get(divisor, True) and values.is_zero(divisor)
    return any(are_zero.values())
