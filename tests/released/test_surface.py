"""A program written against an earlier release still finds every name that it uses."""

import inspect
import pkgutil

from pgedb.cli.main import main


def test_every_command_keeps_its_flags(surface):
    for name, flags in surface["commands"].items():
        command = main
        for word in name.split():
            command = command.commands[word]
        offered = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
        assert set(flags) <= offered, name


def test_every_python_name_keeps_its_parameters_in_order(surface):
    for name, released in surface["python"].items():
        found = pkgutil.resolve_name(name)
        if hasattr(found, "__table__"):
            assert set(released) <= set(found.__mapper__.attrs.keys()), name
        elif released:
            parameters = inspect.signature(found).parameters
            assert [each for each in parameters if each in released] == released, name
            # A new parameter may neither be required, nor push an old one from its position.
            for place, new in enumerate(parameters.values()):
                if new.name not in released and new.kind not in (new.VAR_KEYWORD, new.VAR_POSITIONAL):
                    assert new.default is not new.empty, (name, new.name)
                    assert new.kind is new.KEYWORD_ONLY or not _positional_after(parameters, place, released)


def _positional_after(parameters, place, released):
    later = list(parameters.values())[place:]
    return [each.name for each in later if each.name in released and each.kind is not each.KEYWORD_ONLY]
