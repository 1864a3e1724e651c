"""`frlp models`: the built-in lemmas, and what a model states."""

import click

from frlp._api.subjects import load_any
from frlp._cli.options import json_option, set_option
from frlp._cli.terminal import print_json, print_table, say, working
from frlp_models.base.errors import InputError
from frlp_models.base.names import title_text
from frlp_models.io.scripts import script_source
from frlp_models.lemmas.catalogue import BUILT_INS, built_in
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.as_json import statement_to_json
from frlp_models.statement.as_text import statement_latex, statement_text
from frlp_models.statement.subject import Subject


@click.command("models")
@click.argument("model", required=False)
@click.option("--source", is_flag=True, help="Print a model file to start from.")
@click.option("--latex", is_flag=True, help="Print the statement as LaTeX.")
@set_option
@json_option
def models(
    model: str | None, source: bool, latex: bool, parameters: dict[str, str], as_json: bool
) -> None:
    """List the built-in models, or print the statement of one MODEL."""
    if model is None:
        if source or latex or parameters:
            raise InputError("name a model, as in `frlp models online-bipartite --source`")
        _list(as_json)
        return
    with working(None):
        subject = load_any(model, parameters)
    lemma = built_in(subject.name)
    derivation = derivation_of(subject.statement) if isinstance(subject, Subject) else None
    written = derivation.stated if derivation else subject.statement
    if source:
        code = lemma.code() if lemma else script_source(model)
        # A copy is there to be changed, and a changed lemma may not keep its name.
        code = code.replace('Model("', 'Model("my-') if lemma else code
        click.echo(code.replace("from frlp_models import", "from frlp import"), nl=False)
    elif as_json:
        print_json({"model": subject.name, "statement": statement_to_json(written)})
    elif latex:
        say(statement_latex(written))
    else:
        say(
            title_text(subject.name)
            + (f"\nSource: {lemma.source}\nKnown value: {lemma.known}" if lemma else "")
        )
        say(f"\n{statement_text(written)}")
        if derivation and derivation.steps:
            say(f"\nA certificate states it so:\n\n{statement_text(subject.statement)}")


def _list(as_json: bool) -> None:
    header = ["name", "alias", "n", "known", "source"]
    rows = [[b.name, b.alias, b.n, b.known, b.source] for b in BUILT_INS]
    if as_json:
        print_json({"models": [dict(zip(header, row, strict=True)) for row in rows]})
    else:
        print_table(header, [list(map(str, row)) for row in rows])
