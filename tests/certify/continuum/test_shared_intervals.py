"""Boxes that share an interval share its enclosure, and no others do."""

import numpy as np

from frlp_certify.continuum.boxes import CELL, Boxes
from frlp_certify.continuum.problem import Claim, Problem
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from support.lemmas import lemma


def test_the_narrowest_interval_is_told_from_a_wider_one_that_is_cut_at_its_start():
    certificate = Certificate.from_json(lemma(lambda p: p**2))
    (inequality,) = certificate.statement.inequalities
    claim = Claim.of(inequality, inequality.form.with_scalars(certificate.scalars))
    problem = Problem(claim, {}, Budget())
    cut = CELL // 4
    boxes = Boxes(np.array([[cut, 0]]), np.array([[cut + 1, 2 * cut]]))
    for batch in [0, 1], [1, 0]:
        together = problem.corner_bounds(problem.enclosures(boxes[batch]), 2)
        for column, box in enumerate(batch):
            alone = problem.corner_bounds(problem.enclosures(boxes[[box]]), 1)
            assert together[:, column].tolist() == alone[:, 0].tolist()
