import io
import sys
import time

import pytest

from wellcited.cli import printing


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def no_patience(monkeypatch):
    monkeypatch.setattr(printing, "PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")


def test_a_terminal_shows_the_bar_and_gets_its_cursor_back_after_ctrl_c(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with pytest.raises(KeyboardInterrupt), printing.progress_bar("Valuing") as progress:
        progress(1, 4)
        for _ in range(600):
            if "25%" in terminal.getvalue():
                break
            time.sleep(0.05)
        raise KeyboardInterrupt
    drawn = terminal.getvalue()
    assert "Valuing" in drawn and "25%" in drawn
    assert drawn.rindex("\x1b[?25h") > drawn.rindex("\x1b[?25l")


def test_a_pipe_gets_no_bar(capsys):
    with printing.progress_bar("Valuing") as progress:
        progress(1, 4)
    assert capsys.readouterr().err == ""


def test_text_that_a_terminal_would_obey_is_spelt_out(capsys):
    printing.say(*printing.aligned([["[red]a\x1b[2J", "1"], ["b\nc", "22"]], right=[1]))
    assert capsys.readouterr().out.splitlines() == ["[red]a\\x1b[2J   1", "b\\nc           22"]
