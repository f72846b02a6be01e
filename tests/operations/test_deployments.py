"""The deployments of prefect.yaml, and their forms."""

import pkgutil
from importlib import import_module
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from prefect import Flow

import ciqiao.flows
from ciqiao.errors import InputError
from ciqiao.flows.pairs import align
from ciqiao.flows.server.forms import arranged
from ciqiao.flows.server.serve import DEFINITIONS, project
from ciqiao.localise.settings_file import load_settings
from ciqiao.regions import REGIONS
from ciqiao.settings import Settings


def test_every_job_is_deployed():
    names = (module.name for module in pkgutil.iter_modules(ciqiao.flows.__path__))
    jobs = {
        f"{job.fn.__module__}.{job.fn.__name__}"
        for name in names
        for job in vars(import_module(f"ciqiao.flows.{name}")).values()
        if isinstance(job, Flow)
    }
    assert {each["entrypoint"] for each in project(Settings(), {}, {})["deployments"]} == jobs


def test_the_package_carries_the_projects_definitions_as_a_plain_file():
    # A checkout on Windows turns a link into a line of text.
    assert not DEFINITIONS.is_symlink()
    assert DEFINITIONS.read_bytes() == (Path(__file__).parents[2] / "prefect.yaml").read_bytes()


def test_a_refresh_with_no_input_is_not_scheduled():
    deployments = project(Settings(), {}, {})["deployments"]
    assert [s["active"] for each in deployments for s in each.get("schedules", [])] == [False]


def test_a_refresh_is_given_its_own_two_regions_and_only_the_changed_settings():
    inputs, settings = {"tw": ["a"], "hk": ["b"], "out": "c"}, {"run": {"memory_gb": 8}}
    deployments = project(load_settings(overrides=settings), inputs, {})["deployments"]
    (refresh,) = (each for each in deployments if each["name"] == "refresh")
    assert refresh["parameters"] == inputs | {"settings": settings}


def test_a_form_asks_for_text_first_and_folds_the_settings_away():
    schema = arranged(align.parameters.model_dump())
    fields = schema["properties"]
    order = sorted(fields, key=lambda name: fields[name]["position"])
    assert order[: len(REGIONS) + 1] == [*REGIONS, "out"] and order[-1] == "settings"
    assert fields.keys() == align.parameters.properties.keys()

    untouched = {name: field.get("default", "work") for name, field in fields.items()}
    assert untouched["settings"] == {}
    accepts = Draft202012Validator(schema).is_valid
    assert accepts(untouched) and accepts(untouched | {"settings": {"run": {"memory_gb": 2}}})
    assert not accepts(untouched | {"settings": {"run": {"memory_gb": 0}}})


@pytest.mark.parametrize("schedule", [{"cron": "daily"}, {"timezone": "Taipei"}])
def test_a_bad_schedule_is_named(schedule):
    with pytest.raises(InputError, match=f"--{next(iter(schedule))}"):
        project(Settings(), {}, schedule)
