"""`frlp generate`: writing an instance of a family, for the matching algorithms."""

import click

from frlp._cli.terminal import say


@click.command("generate")
@click.argument("family")
@click.option("--size", type=int, required=True, metavar="K", help="Width, or vertices if random.")
@click.option("--length", type=int, metavar="M", help="Layers or groups. [default: the size]")
@click.option("--degree", type=int, metavar="D", help="Mean degree, if random. [default: 6]")
@click.option("--seed", default=0, metavar="S", show_default=True, help="If random.")
@click.option("-o", "--output", required=True, metavar="FILE", help="A .json or .csv file.")
def generate(
    family: str, size: int, length: int | None, degree: int | None, seed: int, output: str
) -> None:
    """Write an instance for `frlp simulate`.

    \b
    FAMILY is upper-triangular, layered, groups, random or random-bipartite.
    """
    from frlp_matching import families
    from frlp_matching.instance_files import check_instance_path, write_instance

    check_instance_path(output)
    instance = families.generate(family, size, length, degree, seed)
    write_instance(instance, output)
    say(f"Wrote {output}: {len(instance.vertices):,} vertices, {len(instance.edges):,} edges")
