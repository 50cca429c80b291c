"""Whether real shaders, once exported, are accepted by an engine's compilers and draw what firebox draws."""
import argparse
import concurrent.futures
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from dataclasses import asdict, dataclass
from pathlib import Path

import browser

SIZE = "64x48"
TIME = "2.5"
# Each run of an engine takes this many shaders, so that a survey that is stopped loses little.
BATCH = 15
ENDINGS = {"godot": "tres", "hlsl": "hlsl", "wgsl": "wgsl"}
GODOT_IMPORTER = Path(__file__).resolve().parents[2] / "tests/firebox/engines/godot/importer.gd"
COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.S)
# A hash takes the fraction of a sine that is multiplied by a large number, in one statement.
SIN_HASH = re.compile(r"\b(fract|mod)\s*\([^;]*\b(sin|cos|tan)\s*\([^;]*(\d{3}|\de\d)|\b(fract|mod)\s*\([^;]*(\d{3}|\de\d)[^;]*\b(sin|cos|tan)\s*\(")


@dataclass
class Verdict:
    shader: str
    is_drawn_here: bool = True
    refusal: str | None = None
    has_sin_hash: bool = False
    has_textures: bool = False
    gap: float | None = None


def run(*command: object, timeout: int, env: dict[str, str] | None = None) -> subprocess.CompletedProcess:
    try:
        return subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace", timeout=timeout, env=env)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 124, "", f"error: no answer in {timeout} s")


def first_error(text: str) -> str:
    return next((line for line in text.splitlines() if line.startswith("error")), text[-200:])


def draw_in_godot(args: argparse.Namespace, files: list[Path], out: Path) -> dict[Path, str | None]:
    importer = Path(shutil.copy(GODOT_IMPORTER, files[0].parent))
    for shader in (file.with_suffix(".gdshader") for file in files):
        # The renderer would put a number for TIME, and a compiler folds undefined arithmetic its own way.
        code = re.sub(r"\bTIME\b", "held_time", shader.read_text())
        shader.write_text(re.sub(r"(?m)^render_mode .*", rf"\g<0> uniform float held_time = {TIME};", code))
    said = run(args.tools / "godot4-render", args.engine, out, files[0].parent, importer.name, *(file.name for file in files),
               "--size", SIZE, "--time", TIME, timeout=300).stdout
    errors: dict[Path, str | None] = dict.fromkeys(files, "Godot gave no answer")
    for job in said.split("@JOB ")[1:]:
        name, _, log = job.partition("\n")
        picture = out / f"{name}.png"
        if picture.exists():
            picture.rename(out / f"{Path(name).stem}.png")
            errors[files[0].parent / name] = next((line for line in log.splitlines() if "ERROR" in line), None)
    return errors


def answers(said: str, files: list[Path]) -> dict[Path, str | None]:
    """Reads a renderer's lines of JSON, each of which names a file and gives every compiler's errors."""
    errors: dict[Path, str | None] = dict.fromkeys(files, "the renderer gave no answer")
    for line in said.splitlines():
        if line.startswith("{"):
            answer = json.loads(line)
            file = Path(answer.pop("file"))
            errors[file] = next((f"{key}: {text}" for key, text in answer.items() if isinstance(text, str)), None)
    return errors


def draw_in_wgpu(args: argparse.Namespace, files: list[Path], out: Path) -> dict[Path, str | None]:
    """The renderer in --tools binds nothing, so the files with textures go to one that does."""
    textured = [file for file in files if "@binding" in file.read_text()]
    plain = [file for file in files if file not in textured]
    errors = {}
    for tool, group in ((args.tools / "wgsl-render", plain), (Path(__file__).with_name("wgsl_textures.py"), textured)):
        if group:
            errors |= answers(run(tool, out, *group, "--size", SIZE, "--time", TIME, timeout=900).stdout, group)
    return errors


def draw_in_direct3d(args: argparse.Namespace, files: list[Path], out: Path) -> dict[Path, str | None]:
    # The renderer keeps Wine's prefix under TMPDIR and stops its server at the end, so each thread needs its own.
    home = Path(tempfile.gettempdir()) / f"firebox-wine-{threading.current_thread().name}"
    home.mkdir(exist_ok=True)
    command = [args.tools / "hlsl-render", args.engine, out, *files, "--size", SIZE, "--time", TIME]
    return answers(run(*command, timeout=900, env=os.environ | {"TMPDIR": str(home)}).stdout, files)


def draw(args: argparse.Namespace, files: list[Path], out: Path) -> dict[Path, str | None]:
    """Has the engine draw each file to `out`, and gives its errors."""
    if args.export == "godot":
        return draw_in_godot(args, files, out)
    if args.export == "wgsl":
        return draw_in_wgpu(args, files, out)
    return draw_in_direct3d(args, files, out)


def judge_batch(args: argparse.Namespace, shaders: list[Path], folder: Path) -> list[Verdict]:
    store = folder / "verdicts.json"
    if store.exists():
        return [Verdict(**fields) for fields in json.loads(store.read_text())]
    verdicts = {}
    for shader in shaders:
        file = folder / "files" / f"s{shader.stem}.{ENDINGS[args.export]}"
        code = COMMENT.sub(" ", browser.Project.read(shader).passes[0]["code"])
        verdict = verdicts[file] = Verdict(str(shader), has_sin_hash=bool(SIN_HASH.search(code)))
        frame = ["--size", SIZE, *args.options]
        if run(args.firebox, "render", shader, "-o", folder / "ours" / f"{file.stem}.png", "--time", TIME, *frame, timeout=args.timeout).returncode:
            verdict.is_drawn_here = False
        elif (exported := run(args.firebox, "export", shader, "-o", file, *frame, timeout=args.timeout)).returncode:
            verdict.refusal = first_error(exported.stderr)
        verdict.has_textures = any(file.parent.glob(f"{file.stem}_*"))
    files = [file for file in verdicts if file.exists()]
    for file, error in (draw(args, files, folder / "theirs") if files else {}).items():
        verdicts[file].refusal = error
        ours, theirs = (folder / side / f"{file.stem}.png" for side in ("ours", "theirs"))
        # The renderer of HLSL binds no texture.
        if not error and (args.export != "hlsl" or not verdicts[file].has_textures):
            said = run(args.firebox, "diff", ours, theirs, timeout=args.timeout).stdout
            verdicts[file].gap = float(said.split()[1]) if theirs.exists() else 255.0
    store.write_text(json.dumps([asdict(verdict) for verdict in verdicts.values()]))
    return list(verdicts.values())


def judge(args: argparse.Namespace, shaders: list[Path]) -> list[Verdict]:
    def judge_from(start: int) -> list[Verdict]:
        folder = args.work / f"{args.export}-{start}"
        folder.mkdir(exist_ok=True)
        return judge_batch(args, shaders[start : start + BATCH], folder)

    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        return [verdict for batch in pool.map(judge_from, range(0, len(shaders), BATCH)) for verdict in batch]
