"""A general lemma narrows the claims of its rows. Their families must say so too."""

from dataclasses import replace

from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.general.narrowing import narrowed
from frlp_models.indexed.unrolling import Unroller, unrolled
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax.nodes import Tree


def claimed_by_family(general: LinearLemma) -> LinearLemma:
    """A face that one row leaves out is left out of every row of its family."""
    families = general.unrolled_from
    if families is None or not any(family.real_points for family in families.constraints):
        return general
    unknowns, unroller = LinearLemma.declaring(families), Unroller(families)
    rows = {row.name: row for row in general.constraints}

    def claimed(family: Constraint) -> Constraint:
        family = _narrowed(unknowns, family)
        faces: dict[tuple[Tree, Tree], None] = {}
        on_points = [pair for pair in family.where if not family.is_on_indices(pair)]
        for place in unroller.places(family):
            row = unroller.row(family, place)
            as_written = dict(zip(row.where, on_points, strict=True))
            own_faces = rows[row.name].strictly if row.name in rows else ()
            faces |= {as_written.get(face, face): None for face in own_faces}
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
