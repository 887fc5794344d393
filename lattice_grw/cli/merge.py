from typing import Annotated, Any

import typer

import lattice_grw

EXAMPLE = "grw merge all.grw shard-1.grw shard-2.grw"
SHARED = ()


def command(
    merged: Annotated[str, typer.Argument(metavar="OUT", help="The store to make, or add to.")],
    stores: Annotated[list[str], typer.Argument(metavar="STORE...", help="The stores to join.")],
) -> Any:
    """Join stores of one question and seed, and report on the whole."""
    return lattice_grw.merge(merged, stores)
