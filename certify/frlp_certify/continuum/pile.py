"""The boxes of a search that are still open."""

import numpy as np

from frlp_certify.continuum.boxes import CELL, Boxes, Ints
from frlp_certify.continuum.problem import Problem


class Pile:
    """With the boxes that were taken and not put back, they cover the domain."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._pending = [problem.whole()]

    def __bool__(self) -> bool:
        return bool(self._pending)

    def take(self, size: int) -> Boxes:
        """The newest boxes, which keeps the pile small; less those that need halving first."""
        parts = [self._pending.pop()]
        while self._pending and sum(map(len, parts)) < size:
            parts.append(self._pending.pop())
        boxes = Boxes.joined(parts[::-1])
        if len(boxes) > size:
            self._pending.append(boxes[:-size])
            boxes = boxes[-size:]
        if fine_axes := self._problem.fine_axes:
            widths = boxes.widths[fine_axes]
            coarse = (widths > CELL).any(axis=0)
            self.put_halves(boxes[coarse], np.array(fine_axes)[widths.argmax(axis=0)][coarse])
            boxes = boxes[~coarse]
        return boxes

    def put_halves(self, boxes: Boxes, axes: Ints) -> None:
        halves = self._problem.meeting_domain(boxes.halved(axes, self._problem.cells))
        if len(halves):
            self._pending.append(halves)
