"""Whether a certificate's own values do what it claims, by the evaluator alone."""

from random import Random

from independent.slack import NUDGE, Slack, nodes


def assert_attains(document, samples=3):
    """No constraint is found to fail, the claim is reached, and a denominator is positive."""
    statement, claim = document["statement"], document["claim"]
    objective = statement["objective"]["expression"]
    goals = [(objective, ">=", claim["lower"])]
    if statement["objective"]["sense"] == "minimize":
        goals = [(objective, "<=", claim["upper"])]
    if objective[0] == "/" and nodes(objective[2], "scalar", "call"):
        goals.append((objective[2], ">=", str(NUDGE)))
    keys = "left", "relation", "right"
    further = [dict(zip(keys, goal, strict=True), where=[]) for goal in goals]
    for constraint in *statement["constraints"], *further:
        slack = Slack(document, constraint)
        assert slack.exact(slack.search(Random(0), samples)) >= -slack.error
