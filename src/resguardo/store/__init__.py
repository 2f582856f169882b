"""Parquet artefacts and run manifests under a workspace's results folder."""

FORMAT_VERSION = 1
