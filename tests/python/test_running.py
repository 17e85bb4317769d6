"""The interpreter during a search, the command, and what the package needs and promises."""

import os
import pty
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import pytest
from support import KARATE, ROOT, Result, execute, solve, wait_until

import pcacd

ENDLESS = (
    f"import pcacd; pcacd.solve({str(KARATE)!r}, generations=2**60, checkpoint='saved', checkpoint_every=0)"
)
COMMAND = Path(sys.executable).with_name("pcacd")


def python(program, **options):
    return execute([sys.executable, "-c", program], **options)


def test_other_threads_run_during_a_search_and_ctrl_c_ends_it():
    def interrupt():
        # It could not get this far if the search held the interpreter.
        wait_until(Path("saved").exists)
        os.kill(os.getpid(), signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        # Run as text, an interrupt would make Python end by that signal when the tests are over.
        exec(compile(ENDLESS, "endless", "exec"))
    assert signal.signal(signal.SIGINT, handler) is signal.default_int_handler
    assert (
        caught.value.result.record["run"]["stop"] == "interrupted" and len(caught.value.result.labels) == 34
    )
    done = caught.value.result.record["run"]["generations"] + 3
    with pytest.warns(pcacd.PcacdWarning, match="resuming from saved"):
        resumed = pcacd.solve(KARATE, generations=done, checkpoint="saved", resume=True)
    assert resumed.communities == pcacd.solve(KARATE, generations=done).communities


def test_ctrl_c_ends_a_read_that_waits():
    os.mkfifo("pipe")
    program = """if True:
        import signal, sys, pcacd
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            pcacd.solve("pipe")
        except KeyboardInterrupt as interrupt:
            sys.exit(f"found {interrupt.result}")"""
    job = subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True)
    with open("pipe", "w"):
        job.send_signal(signal.SIGINT)
        assert job.communicate(timeout=300)[1] == "found None\n"


def test_searches_on_several_threads_do_not_meet():
    graphs, found = [nx.cycle_graph(size) for size in (30, 40, 50)], {}
    threads = [
        threading.Thread(target=lambda own=own: found.update({len(own): pcacd.solve(own)})) for own in graphs
    ]
    for action in (threading.Thread.start, threading.Thread.join):
        list(map(action, threads))
    assert [found[len(own)].communities for own in graphs] == [pcacd.solve(own).communities for own in graphs]


def test_a_terminal_shows_progress():
    screen, terminal = pty.openpty()
    job, shown = subprocess.Popen([sys.executable, "-c", ENDLESS], stderr=terminal), b""
    os.close(terminal)
    try:
        while shown.count(b"\r") < 3:
            shown += os.read(screen, 1000)
    finally:
        job.kill()
    assert re.match(rb"\rpcacd, \d+ s: generation \d+, best modularity 0\.4198\r", shown)


def test_progress_can_be_asked_for_and_leaves_no_line(capsys):
    pcacd.solve(KARATE, progress=True)
    assert re.fullmatch(r"(\rpcacd, [^\r\n]+)+\r +\r", capsys.readouterr().err)


def test_the_package_installs_the_command():
    done = execute([COMMAND, "solve", KARATE, "--out", "theirs"])
    assert Result(Path("theirs"), done.stdout, "").partitions == solve(KARATE).partitions
    assert "Usage: pcacd solve" in execute([sys.executable, "-m", "pcacd", "solve"], status=2).stderr
    assert execute([COMMAND, "--version"]).stdout.split()[1] == pcacd.__version__

    words = (
        COMMAND,
        "solve",
        KARATE,
        "--generations",
        "1000000000",
        "--checkpoint",
        "c",
        "--checkpoint-every",
        "0",
    )
    job = subprocess.Popen([*words, "--out", "stopped"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    wait_until(Path("c").exists)
    job.send_signal(signal.SIGINT)
    assert job.wait(300) == 0 and Result(Path("stopped"), "", "").run["stop"] == "sigint"


def test_only_numpy_is_needed():
    program = """if True:
        import sys
        for name in "networkx igraph scipy pandas matplotlib sklearn scanpy anndata mpi4py".split():
            sys.modules[name] = None
        import numpy, pcacd
        result = pcacd.solve(numpy.array([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (5, 6), (4, 6)]))
        print(result.communities)
        for call in result.to_frame, result.plot, lambda: pcacd.sklearn:
            try:
                call()
            except ImportError as error:
                print(str(error).split("; ")[-1])"""
    assert python(program).stdout.splitlines() == [
        "[{1, 2, 3}, {4, 5, 6}]",
        *(f"pip install {name}" for name in ("pandas", "matplotlib", "scikit-learn")),
    ]


def test_the_stubs_describe_the_module_and_a_users_types_are_checked():
    execute([sys.executable, "-m", "mypy.stubtest", "pcacd._native"])
    Path("use.py").write_text(
        "import pcacd\n"
        "count: int = len(pcacd.solve('g', seed=1, resolution=(1, 2)).at(resolution=2).communities)\n"
        "pcacd.solve('g', effort='fast')\n"
        "pcacd.solve('g', comm=object()).labels\n"
    )
    report = execute([sys.executable, "-m", "mypy", "--strict", "use.py"], status=1).stdout
    assert re.findall(r"^use.py:(\d): error", report, re.MULTILINE) == ["3", "4"]


def test_all_that_is_public_has_a_docstring():
    classes = pcacd.Result, pcacd.Solution
    members = [own for kind in classes for name, own in vars(kind).items() if name[0] != "_"]
    assert all(own.__doc__ for own in [*members, *(getattr(pcacd, name) for name in pcacd.__all__)])
    execute([sys.executable, "-c", "import doctest, pcacd; assert doctest.testmod(pcacd) == (0, 3)"])


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_docs_run_and_print_what_they_say(page):
    Path("examples").symlink_to(ROOT / "examples")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    program = "\n".join(blocks)
    said = re.findall(r"^print\(.*\) +# → (.*)", program, re.MULTILINE)
    printed = python(program, env=os.environ | {"MPLBACKEND": "agg"}).stdout.splitlines()
    assert said and [line for line in printed if line in said] == said
