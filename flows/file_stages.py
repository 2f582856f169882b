"""The order of the stages that read and validate a dam's files."""

from resguardo.dam.model import Dam
from resguardo.findings import collected, located
from resguardo.flows.ledger import Ledger
from resguardo.tasks import (
    ingest,
    validate,
)


def read_files(ledger: Ledger, dam: Dam, broken: set[str]) -> None:
    for key, kind, file in dam.curves():
        if key not in broken:
            with collected(ledger.findings), located(key=key):
                ingested = ledger.run(ingest.curve_job(key, kind, file, ledger.sources.read(file.path)))
                ledger.run(validate.curve_job(key, kind, file, ingested))
    for name, record in dam.records.items():
        with collected(ledger.findings), located(key=f"records.{name}"):
            ingested = ledger.run(ingest.record_job(name, record.options, ledger.sources.read_all(record.path)))
            ledger.run(validate.record_job(name, record.complete_year_days, ingested))
