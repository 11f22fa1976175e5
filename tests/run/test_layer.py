"""The layer's C: without warnings, under sanitizers, and in the ways that it finds a vendor."""

import stat
import sys

import pytest

SANITIZERS = ("-fsanitize=address,undefined", "-fno-sanitize-recover=all")
TOPICS = ("palettes", "levels", "uploads", "display_lists", "bad_input", "contexts")


def test_it_compiles_without_warnings_and_runs_clean_under_sanitizers(
    runs, program, script, tmp_path
):
    env = {
        "CC": f"cc -Werror -Wshadow {' '.join(SANITIZERS)}",
        "GLTEX_VK_CACHE": str(tmp_path / "cache"),
        "ASAN_OPTIONS": "detect_leaks=0",  # Mesa's own would drown ours
    }
    built = [program(topic, *SANITIZERS) for topic in TOPICS]
    check = 'grep -q __asan_report "${LD_LIBRARY_PATH%%:*}/egl0.so" && for p; do "$p" || exit; done'
    done = runs.run(
        script(check),
        *built,
        options=["--emulate", "all"],
        env=env | {"LD_LIBRARY_PATH": None},
    )
    assert done.returncode == 0 and "runtime error" not in done.stderr, done.stdout + done.stderr


@pytest.mark.parametrize("chosen", ["", "mesa"], ids=["asks_the_server", "named_by_the_user"])
def test_the_real_glx_vendor_is_found(runs, program, x_server, chosen):
    env = {"DISPLAY": x_server, "__GLX_VENDOR_LIBRARY_NAME": chosen, "LD_DEBUG": "files"}
    done = runs.run(program("simple", "-DWITH_GLX"), "paletted", env=env)
    assert done.stdout == "paletted passed\n"
    assert "libGLX_mesa.so.0" in done.stderr and "libGLX_indirect" not in done.stderr


def test_a_run_inside_a_run_has_one_layer(runs, api_program):
    inner = (sys.executable, "-m", "gltex_vk", "run", "--")
    done = runs.run(*inner, api_program("simple"), "paletted")
    assert done.stdout == "paletted passed\n" and "paletted texture" in done.stderr


def test_only_the_user_can_enter_the_runs_directory(runs):
    launcher = runs.start("sh", "-c", "echo waiting; read line")
    runs.await_line(launcher)
    (directory,) = runs.temporary.iterdir()
    assert stat.S_IMODE(directory.stat().st_mode) == 0o700
    assert runs.finish(launcher, "\n").returncode == 0


def test_the_launcher_starts_the_program_without_heavy_imports(runs):
    runs.passes("true")  # so that the layer is built
    done = runs.run("sh", "-c", "echo started >&2", env={"PYTHONPROFILEIMPORTTIME": "1"})
    before, found, _ = done.stderr.partition("started\n")
    ours = before[: before.index("gltex_vk._run.launch.supervisor")]
    assert found and not [name for name in ("numpy", "typer", "rich") if name in ours]
