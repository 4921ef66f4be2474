"""Two versions of a step in a kernel: one for the paper's rules alone, and one for all of a plant's.

Only the version that an instance needs is compiled, so the further rules cost other instances nothing.
"""

from collections.abc import Callable
from typing import Any, cast

from upmsp.runtime.jit import Function, inline


def with_rules(general: Callable[..., Any]) -> Callable[[Function], Function]:
    """Like `inline`, but `general` stands in where the first argument, a named tuple, has `rules` other than None."""

    def decorate(plain: Function) -> Function:
        # Numba drops a branch on None before it looks into it, but only if the value is an argument.
        @inline
        def choose(rules: Any, arguments: Any) -> Any:
            return plain(*arguments) if rules is None else general(*arguments)

        @inline
        def either(*arguments: Any) -> Any:
            return choose(arguments[0].rules, arguments)

        inline(plain)
        inline(general)
        return cast(Function, either)

    return decorate
