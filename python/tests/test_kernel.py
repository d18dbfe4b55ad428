import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

PROJECT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def registered(tmp_path, monkeypatch):
    subprocess.run([sys.executable, "-m", "vennlog.jupyter", "--prefix", tmp_path], check=True)
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "share/jupyter"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def kernel():
    manager, client = start_new_kernel(kernel_name="vennlog")
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel()


def start(client, code, cell):
    message = client.session.msg(
        "execute_request", {"code": code, "silent": False, "stop_on_error": False}, metadata={"cellId": cell}
    )
    client.shell_channel.send(message)


def shown(client):
    text = ""
    while True:
        message = client.get_iopub_msg(timeout=30)
        content = message["content"]
        text += content.get("text", "") + "\n".join(content.get("traceback", []))
        if content.get("execution_state") == "idle" and message["parent_header"].get("msg_type") == "execute_request":
            client.get_shell_msg(timeout=30)
            return text


def run(client, code, cell):
    start(client, code, cell)
    return shown(client)


def test_the_notebook_gives_the_answers_of_the_tutorial():
    notebook = nbformat.read(PROJECT / "examples/tutorial.ipynb", 4)
    NotebookClient(notebook, timeout=60).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    page = (PROJECT / "docs/tutorial.md").read_text()
    lines = "".join(output.get("text", "") for output in outputs).splitlines()
    assert len(lines) > 20 and [line for line in lines if line not in page and "cell " not in line] == []
    assert any(output.get("data", {}).get("image/svg+xml", "").count("<svg") for output in outputs)


def test_running_a_cell_again_replaces_its_clauses(kernel):
    _, client = kernel
    run(client, ":- dynamic p/1.\np(1). q(1).", "a")
    assert run(client, ":- dynamic p/1.\np(2).\n?- p(X).", "a") == "?- p(X).\nX = 2.\n\n"
    assert "unknown procedure q/1" in run(client, "?- q(X).", "b")


def test_an_error_keeps_its_span(kernel):
    text = run(kernel[1], "fine.\n?- X is foo + 1.", "a")
    assert "cell 1:2:" in text and "┬" in text


def test_completion_and_help(kernel):
    _, client = kernel
    run(client, "set_of_mine(1).", "a")
    matches = client.complete("?- set_", reply=True)["content"]["matches"]
    assert {"set_of_mine", "set_count"} <= set(matches)
    assert "number of solutions" in client.inspect("?- set_count(", reply=True)["content"]["data"]["text/plain"]
    assert not client.inspect("?- nonsense", reply=True)["content"]["found"]


def test_an_interrupt_keeps_the_program_and_halt_starts_afresh(kernel):
    manager, client = kernel
    start(client, "loop :- loop.\n?- writeln(started), flush_output, loop.", "a")
    while "started\n" not in client.get_iopub_msg(timeout=30)["content"].get("text", ""):
        time.sleep(0)
    manager.interrupt_kernel()
    assert "Interrupted" in shown(client)
    assert "B = loop" in run(client, "?- clause(loop, B).", "b")
    assert "afresh" in run(client, "?- halt.", "c")
    assert "X = 1" in run(client, "?- X = 1.", "d")
