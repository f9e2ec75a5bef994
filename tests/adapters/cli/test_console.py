"""What Windows needs of the terminal output."""

import os
import subprocess
import sys

from rich.console import Console
from support import save, small_office

from bim_bspo.adapters.cli import console
from bim_bspo.adapters.cli.columns import laid_out


def test_piped_output_is_utf8_whatever_the_code_page(tmp_path):
    model = save(small_office(first_name="会議室 Büro"), tmp_path / "model.ifc")
    command = [sys.executable, "-m", "bim_bspo.adapters.cli", "inspect", model]
    run = subprocess.run(command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "会議室 Büro" in run.stdout.decode("utf-8")
    assert b" \n" not in run.stdout


def test_a_terminal_gets_a_table_of_its_width_from_rich_alone(monkeypatch, capsys, tmp_path):
    """Only rich can style an old console without escape codes."""
    with (tmp_path / "screen").open("w", encoding="utf-8") as screen:
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        monkeypatch.setattr(console, "_terminal", lambda stream: Console(file=screen, width=18))
        console.say_table(("Room", "m²"), [("[bold]Hall and stairs", "12.0"), ("WC", "")])
    assert capsys.readouterr().out == ""
    assert (tmp_path / "screen").read_text("utf-8") == "Room            m²\n[bold]Hall    12.0\nand stairs\nWC\n\n"


def test_columns_line_up_in_any_script_and_a_long_word_is_cut():
    rows = [("会議室", "7"), ("Cafe\u0301", "12 m"), ("Donaudampfschiff", "1.5")]
    assert laid_out(("", ""), rows, 14) == [
        [],
        ["会議室       7"],
        ["Cafe\u0301      12 m"],
        ["Donaudam   1.5", "pfschiff"],
    ]
