from dataclasses import dataclass

from tests.released.docstrings import offenders, unnamed


def test_public_core_names_state_their_parameters():
    assert offenders() == []


def test_a_parameter_counts_as_stated_only_in_backquotes_and_a_class_speaks_for_its_methods():
    @dataclass
    class Bar:
        """A bar of a width and a ``depth``, under a ``load``."""

        width: float
        depth: float

        def stress(self, load, span): ...

        def deflection(self, load, span):
            """In the unit of ``span``."""

    Bar.__module__ = "brittle_xl.core.bar"
    found = {path.rpartition("<locals>.")[2]: names for path, names in unnamed(Bar).items()}
    assert found == {"Bar": ["width"], "Bar.stress": ["span"]}
