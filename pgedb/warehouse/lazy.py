"""Makes the services' functions into methods, without importing them until they are used.

So a function's signature and docstring are written once, and `pgedb --help` does not wait for pandas.
Type checkers are shown the real package, and the running program a `LazyName` that stands for it.
"""

import functools
import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any


class LazyName:
    """A dotted name. In a class body, that of a function makes a method whose `self` is the warehouse."""

    def __init__(self, path: str, wrap: Callable[..., Any] | None = None) -> None:
        self._path, self._wrap = path, wrap or _as_method

    def __getattr__(self, name: str) -> "LazyName":
        if name.startswith("_"):
            raise AttributeError(name)
        return LazyName(f"{self._path}.{name}")

    def __call__(self, *arguments: Any) -> Any:
        return self._function()(*arguments)

    def __set_name__(self, owner: type, name: str) -> None:
        self._owner, self._name = owner, name

    def __get__(self, instance: object, owner: type) -> Any:
        method = self._wrap(self._function())
        setattr(self._owner, self._name, method)
        return method.__get__(instance, owner)

    def _function(self) -> Any:
        module, _, function = self._path.rpartition(".")
        return getattr(import_module(module), function)


def static(function: LazyName) -> LazyName:
    """`staticmethod` for a function that is not yet imported."""
    return LazyName(function._path, staticmethod)


def _as_method(function: Callable[..., Any]) -> Any:
    """The same function, with its first parameter shown as `self`."""
    method: Any = functools.wraps(function)(lambda self, *more, **options: function(self, *more, **options))
    signature = inspect.signature(function)
    warehouse, *others = signature.parameters.values()
    method.__signature__ = signature.replace(parameters=[inspect.Parameter("self", warehouse.kind), *others])
    return method
