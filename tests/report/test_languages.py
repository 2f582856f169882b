"""The commands speak the language asked for, whatever the language of the run that they show."""

import pytest

from resguardo.flows.alerts.changes import alerts_for
from resguardo.flows.ranking import rank_dams
from resguardo.flows.runtime.publishing import state_of
from resguardo.report.language import Display, displayed
from resguardo.workspace import Workspace
from support import command, command_json


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name: a\nheight: 3 m3\n", "línea 2, height: 'm3' no es una unidad de longitud"),
        ("levels: [1, 2]\n", "Escriba aquí claves y valores"),
        ("levels:\n\tnormal: 1\n", "se usa un tabulador"),
        ('storage: "data\\curve.csv"\n', "una barra invertida"),
        ("storage: data\n", "No se puede leer 'data'"),
    ],
)
def test_a_faulty_dam_file_is_refused_in_spanish(site, text, words):
    site.write("config/dams/dam.yaml", text)
    result = command("validate", "--workspace", site.root, "--lang", "es")
    assert (result.exit_code, words in result.stderr, "que corregir" in result.stderr) == (2, True, True)


def test_faulty_settings_are_refused_in_their_own_language(site):
    site.write("config/workspace.yaml", "language: es\nmargin_alert: much\n")
    assert "'much' no es un número" in command("validate", "--workspace", site.root).stderr


def test_english_runs_are_shown_in_the_language_of_the_workspace(own_site):
    site, at = own_site, ("--workspace", own_site.root)
    site.run()
    site.run({"levels.crest": 102})
    site.run({"levels.crest": 99})
    site.write("config/workspace.yaml", "language: es\n")
    history = command("history", "dam", *at).stdout
    assert ("NO CUMPLE" in history, "La coronación, 99 m, no está" in history) == (True, True)
    assert "CUMPLE → NO CUMPLE" in command("diff", "dam", *at).stdout
    assert "PASS → FAIL" in command("diff", "dam", "--lang", "en", *at).stdout
    assert "Se eliminaría" in command("prune", "--dry-run", *at).stdout
    assert [run["status"] for run in command_json("history", "dam", *at)["runs"]] == ["pass", "fail"]
    with displayed(Display("es")):
        [row] = rank_dams(Workspace(site.root), "Mías")
    assert ("años" in row["governed_by"], row["problem"].startswith("La coronación")) == (True, True)


def test_prefect_and_the_alerts_tell_a_refusal_in_spanish(site):
    result = site.run({"levels.crest": 99}, language="es")
    with displayed(Display("es")):
        assert "dam.yaml, línea" in state_of(result).message
        assert alerts_for(result, {}, 0.1)[0][0][1].startswith("se han rechazado sus datos")
