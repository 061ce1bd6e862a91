import os
import runpy
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from driving import (
    CLQ,
    FIXTURES,
    ROOT,
    clq,
    finish,
    small_config,
    spawn,
    without_root_powers,
    write,
)

from clquatre_cli import get_problem, minimize
from clquatre_cli.base.compiled import sources_of
from clquatre_cli.commands.main import main

TINY = "from clquatre_cli.base.random import rand; import numpy; rand(numpy.ones(1, 'uint64'))"


def test_the_wheel_works_outside_the_checkout():
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    zipfile.ZipFile(next(Path().glob("*.whl"))).extractall("site")
    wanted = {
        p.relative_to(ROOT) for p in (ROOT / "clquatre_cli").rglob("*.*") if p.suffix != ".pyc"
    }
    assert all(Path("site", path).exists() for path in wanted)
    environment = os.environ | {"PYTHONPATH": str(Path("site").absolute())}
    finish(spawn("init", "starters", env=environment))
    assert sorted(os.listdir("starters")) == sorted(os.listdir("site/clquatre_cli/configs"))
    assert Path("starters/quick.yaml").is_file()


def test_help_imports_no_numerics():
    command = [sys.executable, "-X", "importtime", *CLQ[1:], "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imports
    assert not any(name in imports for name in ("numpy", "numba", "scipy", "matplotlib"))


@pytest.mark.parametrize("command", main.commands)
def test_each_help_page_ends_with_advice(command):
    assert main.commands[command].epilog.split()[0] in clq(command, "--help").stdout


def compiles(cache, count=1, prefix=(), **environment):
    """Whether each of `count` simultaneous processes had to compile."""
    code = f"from clquatre_cli.base import compiled; compiled.announce_compilation(); {TINY}"
    options = {"env": os.environ | {"CLQ_CACHE_DIR": cache} | environment, "text": True}
    command = [*prefix, sys.executable, "-c", code]
    processes = [subprocess.Popen(command, stderr=subprocess.PIPE, **options) for _ in range(count)]
    return sorted("Compiling" in finish(process)[1] for process in processes)


def test_the_compile_cache_is_shared_by_processes_but_not_by_cpus():
    assert compiles("cache", 2) == [False, True]
    assert compiles("cache", NUMBA_CPU_NAME="generic") == [True]
    assert compiles("cache") == [False]


def test_a_cache_that_cannot_be_written_is_no_obstacle():
    Path("locked").mkdir(0o555)
    assert compiles("locked", prefix=without_root_powers()) == [True]
    assert not os.listdir("locked")


def test_results_go_to_stdout_and_notes_to_stderr():
    out, err = finish(spawn("run", small_config(), "--jobs", 1))
    assert out.startswith("small (cec2013, D = 5)")
    assert "24/24" in err


def test_a_program_written_against_the_first_release(capsys):
    """The expected text is what that release printed."""
    runpy.run_path(str(FIXTURES / "released_program.py"))
    assert capsys.readouterr().out == (FIXTURES / "released_program.txt").read_text()


def test_without_numbas_private_names_only_speed_is_lost(tmp_path):
    code = """
    from clquatre_cli.base import compiled
    real = compiled._private
    compiled._private = lambda module, name, other: real(module, name + "_is_gone", other)
    from clquatre_cli import get_problem, minimize
    problem = get_problem("cec2013", 12, 5)
    print(minimize(problem, problem.bounds, "de", 2000, 1).fun)
    """
    environment = os.environ | {"CLQ_CACHE_DIR": str(tmp_path / "cache")}
    printed = subprocess.check_output([sys.executable, write("bare.py", code)], env=environment)
    problem = get_problem("cec2013", 12, 5)
    assert float(printed) == minimize(problem, problem.bounds, "de", 2000, 1).fun


def test_the_cache_is_keyed_by_all_that_a_kernel_imports():
    search = ROOT / "clquatre_cli" / "cvrp" / "search"
    names = {path.name for path in sources_of(search / "iterate.py")}
    assert {"network.py", "moves.py", "random.py"} <= names
    assert "decoders.py" not in names
