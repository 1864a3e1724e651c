"""How a value shows in a notebook. The front door registers the HTML, so no proof loads a plot."""

from functools import singledispatch


@singledispatch
def notebook_html(value: object) -> str | None:
    """None leaves the notebook to show the value's `repr`."""
    return None


class Displayed:
    def _repr_html_(self) -> str | None:
        return notebook_html(self)
