"""Slopes of models

A model keeps the operation that made it, and its operands. So the chain rule gives a model of its
derivative along one share.
"""

from fractions import Fraction

from ..basics.numbers import HALF, ONE, ZERO
from .exact import ToThe
from .models import Doubt, Face, Model, constant_model, model_sum, share_model
from .smooth import model_power, model_quotient, model_sine


class Slopes:
    """Along one of the shares of a face.

    If each of them gives a slope, the function is continuous up to the face, even if that is
    excluded, and is the integral of its slopes on the way. The slope may have a pole where its own
    share is 0, as that of a root has.
    """

    def __init__(self, share: int, face: Face, excluded: Face) -> None:
        self.share = share
        self.up_to_face = excluded - face
        self.off_face = excluded | {share}
        self.known = {share_model(share): constant_model(ONE)}

    def of(self, model: Model) -> Model:
        if self.share not in model.shares:
            return constant_model(ZERO)
        if model not in self.known:
            self.known[model] = self.by_chain_rule(model)
        return self.known[model]

    def by_chain_rule(self, model: Model) -> Model:
        rule = model.rule
        match rule and rule.name, model.operands:
            case "same", [a]:
                return self.of(a)
            case "-", [a]:
                return -self.of(a)
            case "+", summands:
                return model_sum([self.of(x) for x in summands])
            case "*", [a, b]:
                return self.of(a) * b + a * self.of(b)
            case "/" | "ratio", [a, b, *_]:
                return model_quotient(self.of(a) - model * self.of(b), b, self.up_to_face)
            case ToThe(0), _:
                return constant_model(ZERO)
            case ToThe(k), [a]:
                excluded = self.off_face if k > 0 else self.up_to_face
                return constant_model(k) * model_power(a, k - 1, excluded) * self.of(a)
            case "exp", [a]:
                return model * self.of(a)
            case "log", [a]:
                return model_quotient(self.of(a), a, self.up_to_face)
            case ("sin", Fraction() as phase), [a]:
                wave = model_sine(a, HALF) if phase == 0 else -model_sine(a, phase - HALF)
                return wave * self.of(a)
            case ("integral", *_), [lo, hi, *leaves] if not any(map(self.moves, leaves)):
                return self.gain_at(hi, model) - self.gain_at(lo, model)
        raise Doubt("a term may have no slope", model)

    def moves(self, model: Model) -> bool:
        return self.share in model.shares

    def gain_at(self, limit: Model, integral: Model) -> Model:
        """The rate at which an integral grows, as this limit alone moves."""
        if not self.moves(limit):
            return constant_model(ZERO)
        body = integral.rule and integral.rule.body
        height: Model | None = body(limit, self.off_face) if body else None
        if height is None or not height.span.is_finite:
            raise Doubt("the body of an integral is not shown to be bounded", limit)
        return height * self.of(limit)
