"""Remembers what a method gives, for as long as its object lives."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])


def remembered(method: Method) -> Method:
    """For a method, or a function of an object, whose further arguments are given by position and can be hashed."""
    name = f"_remembered_{method.__qualname__}"

    @wraps(method)
    def remembering(owner: object, *arguments: object) -> object:
        known = vars(owner).setdefault(name, {})
        if arguments not in known:
            known[arguments] = method(owner, *arguments)
        return known[arguments]

    return cast(Method, remembering)
