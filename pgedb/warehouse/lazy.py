"""Makes the services' functions into methods, without importing them until they are used.

So a function's signature and docstring are written once, and `pgedb --help` does not wait for pandas.
Type checkers are shown the real module, and the running program a `LazyModule` of the same name.
"""

import functools
import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any, cast


class LazyModule:
    """In a class body, `trust = module.trust` makes a method that passes `self` as the warehouse."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, function: str) -> "_LazyMethod":
        return _LazyMethod(self._name, function)


def static(function: Callable[..., Any]) -> Any:
    """`staticmethod` for a function of a `LazyModule`, which the built-in one would import at once."""
    lazy = cast(_LazyMethod, function)
    return _LazyMethod(lazy.module, lazy.function, takes_warehouse=False)


class _LazyMethod:
    def __init__(self, module: str, function: str, *, takes_warehouse: bool = True) -> None:
        self.module, self.function, self.takes_warehouse = module, function, takes_warehouse

    def __set_name__(self, owner: type, name: str) -> None:
        self.owner, self.name = owner, name

    def __get__(self, instance: object, owner: type) -> Any:
        function = getattr(import_module(self.module), self.function)
        method = _as_method(function) if self.takes_warehouse else staticmethod(function)
        setattr(self.owner, self.name, method)
        return method.__get__(instance, owner)


def _as_method(function: Callable[..., Any]) -> Any:
    """The same function, with its first parameter shown as `self`."""

    @functools.wraps(function)
    def method(self: object, *arguments: Any, **options: Any) -> Any:
        return function(self, *arguments, **options)

    signature = inspect.signature(function)
    warehouse, *others = signature.parameters.values()
    shown = signature.replace(parameters=[inspect.Parameter("self", warehouse.kind), *others])
    cast(Any, method).__signature__ = shown
    return method
