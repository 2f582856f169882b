"""Prefect flows: they order the stages and record the run."""

from resguardo.flows.runtime.environment import prepare_environment

prepare_environment()
