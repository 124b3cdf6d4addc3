"""Studies that are too slow for every change. They use the fixtures of `tests`."""

pytest_plugins = ["tests.conftest"]
