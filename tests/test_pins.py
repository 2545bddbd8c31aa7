"""The pinned versions are within the ranges that pyproject.toml allows, and none is missing."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = [line for lines in PROJECT["optional-dependencies"].values() for line in lines if "bayesprobe" not in line]


def pins(name):
    listed = [Requirement(line) for line in (ROOT / name).read_text().splitlines() if line[0].isalpha()]
    return {each.name: str(each.specifier).removeprefix("==") for each in listed}


@pytest.mark.parametrize(
    ("name", "wanted"), [("requirements.txt", PROJECT["dependencies"]), ("requirements-dev.txt", EXTRAS)]
)
def test_each_dependency_is_pinned_within_its_range(name, wanted):
    pinned = pins(name)
    for each in map(Requirement, wanted):
        assert each.specifier.contains(pinned[canonicalize_name(each.name)]), f"run make pins, for {each}"


def test_the_tests_run_with_the_versions_that_users_get():
    assert pins("requirements.txt").items() <= pins("requirements-dev.txt").items()
