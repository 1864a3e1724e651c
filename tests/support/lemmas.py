"""Certificates from models, and both checkers' verdicts on them."""

import contextlib
import io
import json
from fractions import Fraction as F

from frlp import InputError, Model
from frlp_certify import standalone
from frlp_certify.core.certificate import Certificate
from frlp_certify.verification import check_certificate
from frlp_models.base.budget import Budget
from frlp_models.reductions.chain import reduced
from frlp_models.statement.as_json import statement_to_json
from independent.slack import Slack

VERDICTS = {0: "proved", 1: "refuted", 2: "malformed", 3: "undecided"}


def texts(numbers):
    return [texts(x) if isinstance(x, list | tuple) else str(F(x)) for x in numbers]


def document_of(model, tables, ratio):
    statement = model._statement()
    claim = {"lower": None, "upper": None, "lower" if statement.sign > 0 else "upper": str(ratio)}
    return {
        "format": "frlp-certificate",
        "version": 1,
        "kind": "lemma",
        "model": model.name,
        "statement": statement_to_json(statement),
        "claim": claim,
        "proof": {"route": "continuum"},
        "scalars": {"ratio": str(ratio)},
        "functions": {
            name: {"knots": texts(knots), "values": texts(values)}
            for name, (knots, values) in tables.items()
        },
    }


def lemma(slack, at_least=0, where=lambda **_: [], **tables):
    """The certificate that slack >= at_least. Its parameters name its points and its functions."""
    model = Model("example")
    names = {}
    for name in slack.__code__.co_varnames[: slack.__code__.co_argcount]:
        if name in tables:
            arity = 2 if isinstance(tables[name][1][0], list) else 1
            names[name] = model.function(name, bounds=None, arity=arity)
        else:
            names[name] = model.point(name)
    ratio = model.scalar("ratio")
    model.require("claim", slack(**names) >= ratio, where=where(**names))
    model.maximize(ratio)
    return document_of(model, tables, F(at_least))


def as_linear(model):
    """By reductions alone, which raise `NotLinear` where a model would go on to be general."""
    contents = model._contents.copy()
    contents.objective = F(0) if contents.objective is None else contents.objective
    return reduced(contents.lemma())


def checked(document):
    return check_certificate(Certificate.from_json(document), Budget())


def second_opinion(document, folder, steps=1_500_000):
    path = folder / "second.json"
    path.write_text(json.dumps(document))
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        return VERDICTS[standalone.main([str(path), str(steps)])]


def verdicts(document, folder):
    """Of both checkers."""
    try:
        ours = checked(document).verdict
    except InputError:
        ours = "malformed"
    return ours, second_opinion(document, folder)


def assert_really_fails(document, failure):
    """The counterexample is in the domain, and the slack there is as low as the prover says."""
    (constraint,) = (c for c in document["statement"]["constraints"] if c["name"] == failure.name)
    slack = Slack(document, constraint)
    assert slack.contains(failure.at)
    value = slack.exact(failure.at)
    assert value < slack.error
    assert value < failure.slack + F(1, 10**15)
