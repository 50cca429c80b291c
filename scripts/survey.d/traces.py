"""Whether the last value that `trace` shows for a shader's output is the colour that `render` draws."""
import json
import math
import re
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path

import browser

WIDTH, HEIGHT = 32, 18
X, Y = 13, 7
FRAME = ["--size", f"{WIDTH}x{HEIGHT}", "--time", "3"]
NEAR = 1  # level of 255
# The first parameter of `mainImage`, which may be a function or a macro.
OUTPUT = re.compile(r"\bmainImage\s*\([\w\s]*?(\w+)\s*,")
COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.S)


@dataclass
class Verdict:
    failure: str | None = None
    is_drawn: bool = True
    is_cut: bool = False
    has_crashed: bool = False


def has_one_pass(shader: Path) -> bool:
    project = browser.Project.read(shader)
    return bool(project) and [part["type"] for part in project.passes] == ["image"]


def level(number: float | str) -> int:
    """As an 8-bit picture stores it. JSON has NaN and the infinities as strings."""
    value = float(number)
    return 0 if math.isnan(value) else round(255 * min(max(value, 0), 1))


def last_output(shader: Path, trace: dict) -> list | None:
    names = OUTPUT.findall(COMMENT.sub(" ", browser.Project.read(shader).passes[0]["code"]))
    steps = [step for step in trace["steps"] if (step["kind"], step["depth"], step["type"]) == ("assign", 0, "vec4")]
    return next((step["value"] for step in reversed(steps) if step["name"] in names), None)


def compare(firebox: Path, shader: Path, options: list[str], timeout: int) -> Verdict:
    runs = []
    for command, *more in (["render", "-o", "-"], ["trace", "--pixel", f"{X},{Y}", "--format", "json"]):
        try:
            run = subprocess.run([firebox, command, shader, *FRAME, *more, *options], capture_output=True, timeout=timeout)
        except subprocess.TimeoutExpired:
            return Verdict(f"`{command}` takes over {timeout} s", is_drawn=bool(runs))
        if run.returncode:
            error = next((line for line in run.stderr.decode(errors="replace").splitlines() if line.startswith("error")), "")
            return Verdict(f"`{command}` ends with status {run.returncode}: {error}", is_drawn=bool(runs), has_crashed=run.returncode != 1)
        runs.append(run)

    start = 4 * ((HEIGHT - 1 - Y) * WIDTH + X)
    drawn = list(runs[0].stdout[start : start + 3])
    trace = json.loads(runs[1].stdout)
    # A discarded pixel is black, whatever its output held.
    value = [0, 0, 0] if trace["discarded"] else last_output(shader, trace)
    if value is None:
        return Verdict(f"none of {len(trace['steps'])} steps writes the output", is_cut=trace["truncated"])
    traced = [level(number) for number in value[:3]]
    agrees = all(abs(ours - theirs) <= NEAR for ours, theirs in zip(traced, drawn, strict=True))
    warning = "with a warning" if b"not the trace's colour" in runs[1].stderr else "with no warning"
    return Verdict(None if agrees else f"traced {traced}, drawn {drawn}, {warning}", is_cut=trace["truncated"])


def judge(firebox: Path, shader: Path, options: list[str], timeout: int, store: Path) -> Verdict:
    """The verdict is kept in `store`, so a survey that was stopped goes on where it was."""
    if not store.exists():
        store.write_text(json.dumps(asdict(compare(firebox, shader, options, timeout))))
    return Verdict(**json.loads(store.read_text()))
