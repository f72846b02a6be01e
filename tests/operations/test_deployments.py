"""`ciqiao serve`: a real server, a process worker and the deployments of prefect.yaml."""

import os
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import psutil
import pytest
import requests
from jsonschema import Draft202012Validator
from prefect import Flow
from servers import background, free_port, wait_for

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


def test_a_worker_runs_a_triggered_refresh(unbroken, corpora, results, tmp_path):
    port, log = free_port(), tmp_path / "serve.log"
    environment = os.environ | {"PREFECT_HOME": str(tmp_path / "home")}
    del environment["PREFECT_API_URL"]
    command = [sys.executable, "-m", "ciqiao", "serve", "--port", str(port), "--out", "refreshed"]
    command += ["--cn", corpora.cn, "--tw", corpora.tw, "--cron", "0 3 29 2 *"]
    command += [f"--set={name}={value}" for name, value in unbroken.settings.items()]

    def post(path):
        response = requests.post(f"http://127.0.0.1:{port}/api/{path}", json={})
        response.raise_for_status()
        return response.json()

    def ended(run):
        state = requests.get(f"http://127.0.0.1:{port}/api/flow_runs/{run['id']}").json()["state"]
        return state["type"] in ("COMPLETED", "FAILED", "CRASHED", "CANCELLED") and state

    with background(command, log, env=environment, cwd=tmp_path) as serve:
        wait_for(lambda: "Ready" in log.read_text() or serve.poll() is not None)
        assert serve.poll() is None, log.read_text()
        deployments = {each["name"]: each for each in post("deployments/filter")}
        for deployment in deployments.values():
            fields = deployment["parameter_openapi_schema"]["properties"].values()
            assert all(field.get("description") for field in fields), deployment["name"]
            assert [*fields][-1]["default"] == {}
        refresh = deployments["refresh"]
        (timing,) = refresh["schedules"]
        assert timing["active"] and timing["schedule"]["timezone"] == "Asia/Taipei"
        assert refresh["global_concurrency_limit"]["limit"] == 1

        run = post(f"deployments/{refresh['id']}/create_flow_run")
        state = wait_for(lambda: ended(run))
        assert state["type"] == "COMPLETED", state["message"]
        assert results(tmp_path / "refreshed").items() > results(unbroken.out).items()
        shown = {artifact["key"]: artifact["data"] for artifact in post("artifacts/filter")}
        assert "| 激光 | 雷射 |" in shown["refresh-top-pairs"]
        assert "| added |" in shown["refresh-top-changes"]
        assert "| weighted | 1 |" in shown["refresh-convergence"]

        children = psutil.Process(serve.pid).children()
        serve.terminate()
        assert serve.wait(60) == 0
        assert children and not any(child.is_running() for child in children)
