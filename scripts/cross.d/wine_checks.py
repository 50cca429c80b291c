"""Runs firebox.exe under Wine as a user would. scripts/windows builds it, sets Wine up, and calls this.

usage: wine_checks.py FIREBOX.EXE UNIT_TESTS LINUX_FIREBOX SCREENSHOT_FOLDER [CHECK...]

UNIT_TESTS has the path of one test program on each line.
"""

import json
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from desktop import Desktop, wait_until

EXE, LINUX_FIREBOX, SCREENSHOTS = (Path(sys.argv[index]).resolve() for index in (1, 3, 4))
UNIT_TESTS = sys.argv[2].splitlines()
PROJECT = Path(__file__).resolve().parents[2]

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)

# Places in a window of 800x600 that shows one pane with one slider.
PICTURE = (275, 300)
SLIDER_END = (765, 97)
WRITE_DEFAULTS = (605, 148)


def solid(colour):
    return f"void main() {{ gl_FragColor = vec4(vec3{colour} / 255.0, 1.0); }}\n"


def run(folder, *command):
    """Gives the standard output of a command that must succeed."""
    # Files rather than pipes, which Wine's own long-lived processes would hold open.
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        status = subprocess.run(command, cwd=folder, stdout=output, stderr=errors, timeout=1200).returncode
        output.seek(0)
        errors.seek(0)
        text = output.read()
        assert status == 0, f"{command} ended with {status}:\n{text}{errors.read()}"
        return text


class Window:
    """firebox.exe's live view. On leaving, it is photographed, and must quit cleanly at the key Q."""

    def __init__(self, desktop, folder, name, *arguments):
        self.desktop = desktop
        self.screenshot = SCREENSHOTS / f"{name}.png"
        self.log = folder / f"{name}.log"
        with open(self.log, "w") as log:
            command = ["wine", EXE, *arguments]
            self.process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        self.desktop.save_screenshot(self.screenshot)
        try:
            if failure is None:
                self.desktop.xdotool("search --onlyvisible --name firebox$ windowfocus --sync")
                self.desktop.xdotool("key q")
                status = self.process.wait(timeout=60)
                # Wine 8 can die in its own signal handler as it ends a program's threads. A Windows program that
                # crashes gives a status instead.
                if status == -signal.SIGSEGV:
                    print("    Wine crashed while firebox.exe quit", flush=True)
                assert status in (0, -signal.SIGSEGV), f"firebox.exe quit with {status}:\n{self.log.read_text()}"
        finally:
            self.process.kill()
            self.process.wait()

    def on_screen(self, places):
        assert self.process.poll() is None, f"firebox.exe ended:\n{self.log.read_text()}"
        geometry = self.desktop.xdotool("search --sync --onlyvisible --name firebox$ getwindowgeometry --shell")
        fields = dict(line.split("=") for line in geometry.split())
        return [(int(fields["X"]) + x, int(fields["Y"]) + y) for x, y in places]

    def colours(self, places):
        return self.desktop.colours(self.on_screen(places))

    def wait_for(self, place, colour):
        wait_until(
            lambda: self.colours([place]) == [colour],
            lambda: f"{place} is {self.colours([place])[0]}, not {colour}:\n{self.log.read_text()}",
        )

    def wait_for_log(self, words):
        wait_until(lambda: words in self.log.read_text(), lambda: f"no `{words}` in:\n{self.log.read_text()}")

    def click(self, place):
        [(x, y)] = self.on_screen([place])
        self.desktop.xdotool(f"mousemove {x} {y} sleep 0.3 mousedown 1 sleep 0.1 mouseup 1")


def doctor_finds_a_context_that_draws_and_shares(desktop, folder):
    first = json.loads(run(folder, "wine", EXE, "doctor", "--format", "json"))["contexts"][0]
    assert first["name"] == "OpenGL 3.3 through WGL" and first["sharing"]["ok"], first


def render_equals_linux(desktop, folder):
    shutil.copy(PROJECT / "shaders/fire.frag", folder)
    arguments = "render fire.frag --size 320x240 --time 2.5 -o".split()
    run(folder, "wine", EXE, *arguments, "windows.png")
    run(folder, LINUX_FIREBOX, *arguments, "linux.png")
    run(folder, LINUX_FIREBOX, "diff", "windows.png", "linux.png")


def five_panes_draw(desktop, folder):
    arguments = "--size 1000x300 --no-ui".split()
    with Window(desktop, folder, "five-panes", *arguments) as window:
        for pane in range(5):
            places = [(200 * pane + x, y) for x in range(20, 180, 4) for y in range(40, 280, 4)]

            def flame():
                return [(red, green, blue) for red, green, blue in window.colours(places) if red > blue + 60]

            wait_until(lambda: len(flame()) > 20, lambda: f"pane {pane + 1} shows no flame")
            first = flame()
            wait_until(lambda: flame() != first, lambda: f"the flame of pane {pane + 1} stands still")


def follows_saves(desktop, folder, name, typed_path):
    shader = folder / "My Shaders/Flame One.frag"
    shader.parent.mkdir()
    shader.write_text(solid(RED))
    with Window(desktop, folder, name, typed_path, "--size", "800x600") as window:
        window.wait_for(PICTURE, RED)
        shader.write_text(solid(GREEN))
        window.wait_for(PICTURE, GREEN)
        shader.write_text("void main() { oops }")
        window.wait_for_log("oops")
        # Many editors save by renaming a new file over the old.
        draft = shader.with_suffix(".tmp")
        draft.write_text(solid(BLUE))
        draft.replace(shader)
        window.wait_for(PICTURE, BLUE)
        assert "poll" not in window.log.read_text(), window.log.read_text()


def saves_arrive(desktop, folder):
    follows_saves(desktop, folder, "saves", "My Shaders/Flame One.frag")


def saves_arrive_with_backslashes_and_spaces(desktop, folder):
    whole_path = "Z:" + str(folder / "My Shaders/Flame One.frag").replace("/", "\\")
    follows_saves(desktop, folder, "backslashes", whole_path)


def saves_arrive_for_a_path_in_another_case(desktop, folder):
    follows_saves(desktop, folder, "another-case", "my shaders\\FLAME ONE.frag")


def write_to_file_works(desktop, folder):
    text = "uniform float level; // = {} in 0..1\r\nvoid main() {{ gl_FragColor = vec4(level, 0, 1, 1); }}\r\n"
    shader = folder / "a.frag"
    shader.write_bytes(text.format("0.2").encode())
    with Window(desktop, folder, "write-to-file", "a.frag", "--size", "800x600") as window:
        window.wait_for(PICTURE, (51, 0, 255))
        window.click(SLIDER_END)
        window.wait_for(PICTURE, (255, 0, 255))
        window.click(WRITE_DEFAULTS)
        window.wait_for_log("wrote 1 default")
        assert shader.read_bytes() == text.format("1").encode(), shader.read_bytes()


def the_fire_runs_and_reloads(desktop, folder):
    shader = Path(shutil.copy(PROJECT / "shaders/fire.frag", folder))
    with Window(desktop, folder, "fire", "fire.frag", "--size", "800x600") as window:
        column = [(PICTURE[0], y) for y in range(100, 550, 5)]
        wait_until(lambda: any(red > blue + 60 for red, _, blue in window.colours(column)), lambda: "there is no flame")
        desktop.save_screenshot(SCREENSHOTS / "fire-before.png")
        shader.write_text(solid(GREEN))
        window.wait_for(PICTURE, GREEN)


def ctrl_c_leaves_no_draft(desktop, folder):
    (folder / "a.frag").write_text(solid(RED))
    command = ["wine", EXE, *"render a.frag --size 64x64 --duration 100000 -o a.gif".split()]
    process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL)
    try:
        wait_until(lambda: len(list(folder.iterdir())) > 1, lambda: "no draft was begun")
        # Wine turns this signal into Windows' Ctrl-C event.
        process.send_signal(signal.SIGINT)
        status = process.wait(timeout=60)
    finally:
        process.kill()
    left = [path.name for path in folder.iterdir()]
    assert (status, left) == (130, ["a.frag"]), (status, left)


def unit_tests_pass(desktop, folder):
    assert UNIT_TESTS, "no test program was built"
    for program in UNIT_TESTS:
        summary = run(PROJECT, "wine", program).strip().splitlines()[-1]
        print("   ", summary)


CHECKS = [
    doctor_finds_a_context_that_draws_and_shares,
    render_equals_linux,
    five_panes_draw,
    the_fire_runs_and_reloads,
    saves_arrive,
    saves_arrive_with_backslashes_and_spaces,
    saves_arrive_for_a_path_in_another_case,
    write_to_file_works,
    ctrl_c_leaves_no_draft,
    unit_tests_pass,
]


def passes(check, desktop, folder):
    folder.mkdir()
    try:
        check(desktop, folder)
    except (AssertionError, subprocess.SubprocessError) as failure:
        print(f"FAILED: {check.__name__}: {failure}", flush=True)
        return False
    print(f"ok: {check.__name__}", flush=True)
    return True


def main():
    by_name = {check.__name__: check for check in CHECKS}
    checks = [by_name[name] for name in sys.argv[5:]] or CHECKS
    SCREENSHOTS.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, Desktop(Path(scratch)) as desktop:
        try:
            run(scratch, "wine", "wineboot")
            outcomes = [passes(check, desktop, Path(scratch) / check.__name__) for check in checks]
        finally:
            # This ends only the programs of the prefix that scripts/windows made.
            subprocess.run(["wineserver", "--kill"])
    sys.exit(0 if all(outcomes) else 1)


main()
