"""Loading the text that `frlp checker` prints, or a variant of it."""

import __future__

import re
import sys
import types
from functools import cache


def module_of(text):
    """Variants share most sections, and to compile them all takes longer than most checks."""
    module = types.ModuleType("printed_checker")
    sys.modules[module.__name__] = module  # a dataclass looks for its module there
    for section in re.split(r"^(?=# ---- )", text, flags=re.MULTILINE):
        exec(_compiled(section), module.__dict__)
    del sys.modules[module.__name__]
    return module


@cache
def _compiled(section):
    return compile(section, "<printed checker>", "exec", __future__.annotations.compiler_flag)
