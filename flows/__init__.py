"""Prefect flows: they order the stages and record the run."""

from resguardo.flows.environment import prepare_environment

prepare_environment()
