"""The enclosure of a given function, whose arguments must be shown to stay in their domains."""

from flint import fmpq

from frlp_certify.general import formulas, identities
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import Kink, NotShown, Undefined
from frlp_certify.general.formulas import Call
from frlp_certify.general.models import Model
from frlp_certify.general.polynomials import Bounds
from frlp_certify.general.scopes import Scope
from frlp_certify.general.tables import Span
from frlp_models.base.names import symbol_text

_ZERO, _ONE = fmpq(0), fmpq(1)


def model_of_call(scope: Scope, call: Call) -> Model:
    models = [_argument(scope, share) for share in call.shares]
    spans = [_span(scope, call, axis, model) for axis, model in enumerate(models)]
    patch = call.table.patch(spans, call.along)
    scope.work.spend(patch.values.size)
    chord = patch.chord(models, Model.constant(scope.ring, _ZERO))
    kinks = [
        Kink(model.spread(), share, call.table.knots[span.first + 1 : span.last + 1])
        for share, model, span in zip(call.shares, models, spans, strict=True)
        if span.first < span.last
    ]
    lo, hi = patch.deviation() if kinks else (_ZERO, _ZERO)
    if lo == hi == 0:
        scope.note_piece(call, lambda: patch.chord(call.shares, formulas.ZERO))
        return chord
    return (chord + Model.between(scope.ring, lo, hi, kinks)).tidied()


def _argument(scope: Scope, share: Formula) -> Model:
    """On a domain with an irrational end, a share is often rational once the ends cancel."""
    model = scope.model(share)
    if model.is_exact or not identities.is_arithmetic(share):
        return model
    simple = identities.simplified(scope.closed(share), scope.ring)
    return (
        scope.model(simple) if isinstance(simple, formulas.Number | formulas.Polynomial) else model
    )


def _span(scope: Scope, call: Call, axis: int, model: Model) -> Span:
    share = call.shares[axis]
    lo, hi = scope.narrowed(share, _in_domain(scope, call, share, model))
    if axis != call.along:
        return call.table.span(lo, hi)
    # A slope is that of the inner cell, if the argument meets a knot only on the box's boundary.
    # A polynomial that is not constant meets its Bernstein bounds nowhere else.
    least, most = model.bounds
    assumed_lo, assumed_hi = scope.assumed.get(share, (None, None))
    is_above = lo == assumed_lo or (lo == least and not model.lower.is_constant())
    is_below = hi == assumed_hi or (hi == most and not model.upper.is_constant())
    return call.table.span(lo, hi, (not is_above, not is_below))


def _in_domain(scope: Scope, call: Call, share: Formula, model: Model) -> Bounds:
    lo, hi = model.bounds
    if (lo >= 0 or scope.is_nonnegative(share)) and (
        hi <= 1 or scope.is_nonnegative(formulas.ONE - share)
    ):
        return max(lo, _ZERO), min(hi, _ONE)
    argument = f"an argument of {symbol_text(call.table.name)}"
    kink = Kink(model.spread(), share, [_ZERO, _ONE])
    if hi < 0 or lo > 1:
        raise Undefined(f"{argument} is outside its domain", kink)
    raise NotShown(f"{argument} may leave its domain", kink)
