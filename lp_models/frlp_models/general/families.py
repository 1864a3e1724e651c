"""A general lemma narrows the claims of its rows. Their families must say so too."""

from dataclasses import replace

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.general.narrowing import narrowed
from frlp_models.indexed.members import member_name
from frlp_models.indexed.pinning import Pair
from frlp_models.indexed.unrolling import Unroller, unrolled
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma


def claimed_by_family(general: LinearLemma) -> LinearLemma:
    """A face that one row leaves out is left out of every row of its family."""
    families = general.unrolled_from
    if families is None or not any(family.real_points for family in families.constraints):
        return general
    unknowns, unroller = LinearLemma.declaring(families), Unroller(families)
    rows = {row.name: row for row in general.constraints}

    def wall_of(family: Constraint, place: Place, face: Pair, row_name: str) -> Pair:
        """Only a wall of the family is a face in every row. Any other would cut through some."""
        for lesser, greater in family.walls:
            if (unroller.tree(lesser, place), unroller.tree(greater, place)) == face:
                return lesser, greater
        raise InputError(
            f"{quoted(row_name)} divides by zero on a face that other rows of its family may "
            "lack: state that row as a constraint of its own"
        )

    def claimed(family: Constraint) -> Constraint:
        family = _narrowed(unknowns, family)
        faces: dict[Pair, None] = {}
        for place in unroller.places(family):
            name = member_name(family.name, place.indices.values())
            for face in rows[name].strictly if name in rows else ():
                faces[wall_of(family, place, face, name)] = None
        return replace(family, strictly=(*family.strictly, *faces))

    lemma = unrolled(replace(families, constraints=tuple(map(claimed, families.constraints))))
    if lost := rows.keys() - lemma.constraint_names:
        raise InputError(
            f"{quoted(min(lost))} is claimed only where another row of its family divides by "
            "zero: state that row as a constraint of its own"
        )
    statement = replace(
        general,
        constraints=lemma.constraints,
        enclosed=general.enclosed | {row.name for row in lemma.constraints if row.strictly},
        unrolled_from=lemma.unrolled_from,
    )
    statement.check()
    return statement


def _narrowed(unknowns: LinearLemma, family: Constraint) -> Constraint:
    plain = family.with_plain_conditions()
    narrow = narrowed(unknowns, plain)
    where = tuple(pair for pair in family.where if pair in narrow.where or pair not in plain.where)
    # `narrow.domains` would not list a point that has been narrowed to just [0, 1].
    domains = {point: narrow.domain_of(point) for point in narrow.points}
    return replace(family, where=where).with_domains(domains)
