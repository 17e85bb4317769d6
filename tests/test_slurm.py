"""The program and its script under Slurm: a real one of one node, which the tests start on loopback."""

import json
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from support import (
    KARATE,
    MPIS,
    ROOT,
    Result,
    clustered,
    execute,
    mpirun,
    program,
    setting,
    solve,
    wait_until,
    write,
    write_edges,
)

PLUGINS = {"openmpi": "pmix", "mpich": "pmi2"}
FILES = ["partitions.csv", "communities.csv", "nodes.csv"]
needs_slurm = pytest.mark.usefixtures("slurm")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def configuration(home):
    host = socket.gethostname().split(".")[0]
    return f"""ClusterName=tests
        SlurmctldHost={host}(127.0.0.1)
        SlurmctldPort={free_port()}
        SlurmdPort={free_port()}
        CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
        AuthInfo=socket={home}/munge.socket
        SlurmUser=root
        StateSaveLocation={home}/state
        SlurmdSpoolDir={home}/spool
        SlurmctldPidFile={home}/slurmctld.pid
        SlurmdPidFile={home}/slurmd.pid
        MailProg=/bin/true
        ProctrackType=proctrack/linuxproc
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        SchedulerParameters=sched_interval=1,batch_sched_delay=0
        SlurmdParameters=config_overrides
        ReturnToService=2
        NodeName={host} NodeAddr=127.0.0.1 CPUs=8
        PartitionName=all Nodes=ALL Default=YES State=UP
    """


def ask(*words):
    return subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=60).stdout.strip()


@pytest.fixture(scope="module")
def slurm():
    setting("PCACD_mpich")
    if os.geteuid() != 0 or not all(map(shutil.which, ["munged", "slurmctld", "slurmd", "sbatch"])):
        pytest.skip("Slurm needs root, and Debian's slurmctld, slurmd, slurm-client and munge")
    with ExitStack() as stack:
        # A socket's path must be short.
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_"))]:
            patch.delenv(name)
        patch.setenv("SLURM_CONF", str(write(home / "slurm.conf", configuration(home))))

        def start(*words):
            log = stack.enter_context(open(home / f"{words[0]}.out", "w"))
            daemon = stack.enter_context(subprocess.Popen(words, stdout=log, stderr=log, cwd=home))
            stack.callback(daemon.terminate)
            return lambda: daemon.poll() is None or pytest.fail(Path(log.name).read_text())

        execute(["mungekey", "-c", "-k", home / "munge.key"])
        files = [f"--{name}-file={home}/munge.{name}" for name in ("key", "pid", "seed")]
        munge = start("munged", "-F", "--force", f"--socket={home}/munge.socket", *files)
        wait_until(lambda: munge() and (home / "munge.socket").exists())
        controller, node = start("slurmctld", "-D"), start("slurmd", "-D")
        wait_until(lambda: controller() and node() and ask("sinfo", "-h", "-o", "%t") == "idle")
        yield
        ask("scancel", "--user=root")
        wait_until(lambda: not ask("squeue", "-h"))


def srun(plugin, tasks, *words, **options):
    return execute(["srun", f"--mpi={plugin}", "-n", str(tasks), *map(str, words)], **options)


def files(folder):
    return [Path(folder, name).read_bytes() for name in FILES]


def put_on_path(mpi):
    """An environment with this MPI's `mpirun` and `pcacd`. Slurm lends more CPUs than there are."""
    Path("bin").mkdir()
    Path("bin/pcacd").symlink_to(program(mpi))
    launcher, *options = mpirun(mpi, 1)[:-2]
    line = " ".join([shutil.which(launcher), *options, "--bind-to none"])
    Path(write("bin/mpirun", f'#!/bin/sh\nexec {line} "$@"\n')).chmod(0o755)
    return {**os.environ, "PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}


@needs_slurm
@pytest.mark.parametrize("mpi", MPIS)
def test_srun_and_mpirun_in_a_batch_give_the_threads_files(mpi):
    args = [write_edges("g.edges", clustered(400)), "--algorithm", "pcacd", "--islands-per-rank"]
    solve(*args, 6)
    srun(PLUGINS[mpi], 3, program(mpi), "solve", *args, 2, "--out", "step")
    line = f"mpirun pcacd solve {' '.join(args)} 2 --out batch"
    execute(["sbatch", "--wait", "-n", "3", "--wrap", line], env=put_on_path(mpi))
    for folder in ("step", "batch"):
        assert files(folder) == files("out") and Result(Path(folder), "", "").run["transport"] == "mpi"


@needs_slurm
@pytest.mark.parametrize("mpi", [*MPIS, None])
def test_a_plug_in_that_does_not_fit_the_build_is_refused_once(mpi):
    for plugin in set(PLUGINS.values()) - {PLUGINS.get(mpi)}:
        lines = srun(plugin, 3, program(mpi), "solve", KARATE, status=1).stderr.splitlines()
        (error,) = [line for line in lines if not line.startswith(("srun:", "slurmstepd:"))]
        assert (f"srun --mpi={PLUGINS[mpi]}" if mpi else "built without MPI") in error
        assert not os.listdir()


@needs_slurm
@pytest.mark.parametrize("mpi", MPIS)
@pytest.mark.parametrize("plugin", PLUGINS.values())
def test_one_task_needs_no_mpi(mpi, plugin):
    twice = '"$@" && "$@"'
    srun(plugin, 1, "sh", "-c", twice, "sh", program(mpi), "solve", KARATE, "--islands", 2)
    assert sorted(os.listdir()) == ["karate-2.pcacd", "karate.pcacd"]


@needs_slurm
@pytest.mark.parametrize("plugin", [*PLUGINS.values(), "none"])
def test_one_task_uses_the_cpus_that_it_was_granted(plugin):
    for cpus in (1, 2):
        srun(plugin, 1, "-c", cpus, program("openmpi"), "solve", KARATE, "--out", "out", "--force")
        assert Result(Path("out"), "", "").run["islands"] == min(cpus, len(os.sched_getaffinity(0)))


@needs_slurm
@pytest.mark.parametrize("mpi", [*MPIS, None])
def test_each_task_of_a_farm_works_alone_and_says_so(mpi):
    task = '"$0" info "$1" && "$0" solve "$1" --seed $SLURM_PROCID --out farm$SLURM_PROCID'
    done = srun("none", 3, "sh", "-c", task, program(mpi), KARATE)
    assert done.stderr.count("works alone") == done.stderr.count(f"--mpi={PLUGINS.get(mpi, 'pmix')}") == 3
    assert done.stdout.count("fingerprint") == 3
    for seed in range(3):
        solve(KARATE, "--seed", seed)
        assert files(f"farm{seed}") == files("out")


@needs_slurm
@pytest.mark.parametrize("mpi", MPIS)
def test_an_interactive_shell_works_alone_even_if_its_step_has_mpi(mpi):
    script = f"[ $SLURM_PROCID != 0 ] || {{ {program(mpi)} solve {KARATE} --out out 2> log; true; }}"
    terminal, inner = os.openpty()
    with open(terminal), open(inner) as keyboard:
        words = ["srun", "--pty", f"--mpi={PLUGINS[mpi]}", "-n", "4", "sh", "-c", script]
        subprocess.run(words, stdin=keyboard, stdout=keyboard, timeout=60)
    assert (
        "works alone" in Path("log").read_text() and Result(Path("out"), "", "").run["transport"] == "threads"
    )


def run_in_legs(mpi, *args, legs):
    """Submits the script, and warns it of its time limit in all legs but the last."""
    words = ["sbatch", "--parsable", "-n", "3", ROOT / "hostfiles/slurm.sh", *map(str, args), "-vv"]
    job = execute(words, env=put_on_path(mpi)).stdout.strip()
    log = Path(f"slurm-{job}.out")

    def state():
        return ask("squeue", "-h", "--states=all", "-j", job, "-o", "%T")

    def last_leg(count):
        parts = log.read_text().split("made with `") if log.exists() else []
        return parts[-1] if len(parts) == count else ""

    for leg in range(1, legs):
        wait_until(lambda leg=leg: last_leg(leg).count("best modularity") > 2 or state() == "FAILED")
        ask("scancel", "--batch", "--signal=USR1", job)
        wait_until(lambda: state() not in ("RUNNING", "COMPLETING"))
        assert state() == "PENDING", log.read_text()[-2000:]
        # A requeued job is held for two minutes. Slurm revokes one that starts in the second of its end.
        ask("scontrol", "update", f"JobId={job}", "StartTime=now+3")
    wait_until(lambda: state() in ("COMPLETED", "FAILED"))
    assert state() == "COMPLETED", log.read_text()[-2000:]
    return Result(Path(f"pcacd-{job}"), "", "")


@needs_slurm
@pytest.mark.parametrize("mpi", MPIS)
def test_the_script_is_requeued_and_ends_with_the_uninterrupted_answer(mpi):
    args = [write_edges("g.edges", clustered(3000)), "--generations", 150]
    last, whole = run_in_legs(mpi, *args, legs=3), solve(*args)
    assert files(last.folder) == files("out") and last.children < whole.children


@needs_slurm
def test_the_script_passes_on_the_time_that_is_left():
    last = run_in_legs(MPIS[0], KARATE, "--time-limit=5", legs=2)
    (spent,) = map(json.loads, last.folder.with_suffix(".seconds").read_text().split())
    assert spent > 0 and last.run["stop"] == "time-limit"
    assert last.run["options"]["time_limit"] == pytest.approx(5 - spent, abs=0.001)


# It stands for mpirun, and warns the script and the program while the program waits for its graph.
LAUNCHER = """#!/bin/sh
[ "$1" != --version ] || { echo "$VENDOR"; exit; }
shift
"$PCACD" "$@" &
exec 3>pipe.edges
kill -USR1 $PPID $!
cat "$GRAPH" >&3
exec 3>&-
wait $!
"""


def warned_leg(*args, status=0):
    """One leg of the script, which is warned before it has its graph. Tells whether it was requeued."""
    if not Path("bin").exists():
        os.mkfifo("pipe.edges")
        Path("bin").mkdir()
        for name, text in ("mpirun", LAUNCHER), ("scontrol", '#!/bin/sh\ntouch "$1"\n'):
            Path(write(f"bin/{name}", text)).chmod(0o755)
    Path("requeue").unlink(missing_ok=True)
    own = {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}", "SLURM_JOB_ID": "7", "GRAPH": str(KARATE)}
    words = ["bash", ROOT / "hostfiles/slurm.sh", "pipe.edges", *args]
    Path("log").write_text(execute(words, status, env={**os.environ, **own}).stderr)
    return Path("requeue").exists()


@pytest.mark.parametrize(("effort", "is_requeued"), [("normal", True), ("quick", False)])
def test_the_script_is_requeued_if_only_the_checks_were_cut_short(effort, is_requeued):
    """The checkpoint has all the generations and no checks, and quick effort has none to cut."""
    solve(KARATE, "--generations", 2, "--effort", "quick", "--checkpoint", "pcacd-7.checkpoint")
    assert warned_leg("--generations", "2", "--effort", effort) == is_requeued
    assert Result(Path("pcacd-7"), "", "").run["stop"] == "generations"


def test_the_script_gives_up_after_two_legs_in_a_row_that_add_nothing():
    # The first leg keeps the survey, and the one child that any answer needs.
    assert warned_leg() and "added nothing" not in Path("log").read_text()
    assert warned_leg()
    assert "warning: this run added nothing to its checkpoint" in Path("log").read_text()
    assert not warned_leg(status=1)
    assert "two legs in a row added nothing to pcacd-7.checkpoint" in Path("log").read_text()


def test_the_script_goes_round_intels_mpirun(monkeypatch):
    assert warned_leg()
    monkeypatch.setenv("VENDOR", "Intel(R) MPI Library")
    Path(write("bin/mpiexec.hydra", f"#!/bin/sh\ntouch hydra\n{LAUNCHER}")).chmod(0o755)
    assert warned_leg() and Path("hydra").exists()
