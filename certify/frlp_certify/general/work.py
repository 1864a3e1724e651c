"""The limit on the work for one constraint. Without a time limit, no verdict rests on a clock."""

from frlp_certify.general.doubts import OutOfWork
from frlp_certify.general.models import Model
from frlp_models.base.budget import Budget

MOST_STEPS = 20_000_000  # a step is about one term of a model
_STEPS_PER_MODEL = 10


class Work:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.spent, self.limit = 0, MOST_STEPS

    def spend(self, steps: int) -> None:
        self._budget.check()
        self.spent += steps
        if self.spent > self.limit:
            raise OutOfWork

    def spend_on(self, model: Model) -> None:
        self.spend(_STEPS_PER_MODEL + len(model.middle) + 4 * len(model.radius))

    def allow_only(self, steps: int) -> None:
        self.limit = min(self.limit, self.spent + steps)
