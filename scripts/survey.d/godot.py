"""Whether `check --target godot` says of real shaders, and of GLSL pasted into one, what Godot's parser says."""
import argparse
import json
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import browser

# Few longer Shadertoy shaders get past Godot, and a sample of refusals alone would show little.
LONGEST_PASTE = 2500
INPUTS = {"iResolution": "vec3", "iMouse": "vec4", "iDate": "vec4", "iFrame": "int", "iTimeDelta": "float"}
INPUTS |= {f"iChannel{number}": "sampler2D" for number in range(4)}
FRAGMENT = "\nvoid fragment() {\n\tvec4 colour;\n\tmainImage(colour, FRAGCOORD.xy);\n\tCOLOR = colour;\n}\n"
# The engine at hand has only the Compatibility renderer, and the verdict is that of Forward+.
OF_RENDERER = re.compile(r"high-end platforms|Forward\+")
REFUSAL = re.compile(r"SHADER ERROR|ERROR: Shader compilation failed|RuntimeError")
# Asking for the RID has the code parsed. Nothing is drawn, so no driver has a say.
SCRIPT = """extends RefCounted
func run():
	for name in %s:
		print("@SHADER ", name)
		var shader = Shader.new()
		shader.resource_path = "res://" + name + ".gdshader"
		shader.code = FileAccess.get_file_as_string("res://" + name + ".txt")
		shader.get_rid()
"""


@dataclass
class Verdict:
    shader: Path
    theirs: str | None
    ours: str | None
    is_loaded: bool
    is_judged: bool


def is_wanted(path: Path) -> bool:
    if path.suffix == ".gdshader":
        return True
    project = browser.Project.read(path)
    return bool(project) and len(project.passes) == 1 and len(project.passes[0]["code"]) <= LONGEST_PASTE


def pasted(shader: Path, folder: Path) -> Path:
    """Writes Shadertoy's code as it is into a Godot shader, with the inputs that it uses and a `fragment()`."""
    code = browser.Project.read(shader).passes[0]["code"]
    uniforms = "".join(f"uniform {kind} {name};\n" for name, kind in INPUTS.items() if name in code or name == "iResolution")
    file = folder / f"{shader.stem}.gdshader"
    file.write_text(f"shader_type canvas_item;\n#define iTime TIME\n{uniforms}{code}{FRAGMENT}")
    return file


def ask_godot(args: argparse.Namespace, files: list[Path]) -> list[str | None]:
    """Gives the first error of each file. All the projects are laid over each other, so that one run takes them."""
    stage = args.work / "godot"
    shutil.rmtree(stage, ignore_errors=True)
    names = []
    for number, file in enumerate(files):
        root = next((folder for folder in file.parents if (folder / "project.godot").exists()), file.parent)
        names.append(str(file.relative_to(root).with_name(f"shader{number}")))
        includes = root.rglob("*.gdshaderinc") if b"#include" in file.read_bytes() else []
        for source, name in [(file, f"{names[-1]}.txt"), *((each, each.relative_to(root)) for each in includes)]:
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, stage / name)
    logs: list[str] = []
    while len(logs) < len(names):
        logs += run_godot(args, stage, names[len(logs) :])
    (args.work / "godot.log").write_text("".join(logs))
    return [next(filter(REFUSAL.match, log.splitlines()), None) for log in logs]


def run_godot(args: argparse.Namespace, stage: Path, names: list[str]) -> list[str]:
    """Gives what Godot prints for each shader, up to and with one that crashes it."""
    (stage / "ask.gd").write_text(SCRIPT % json.dumps(names, ensure_ascii=False))
    command = [args.tools / "godot4-render", args.engine, args.work, stage, "ask.gd", "--size", "2x2"]
    said = subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    logs = said.split("@SHADER ")[1:]
    if not logs:
        raise SystemExit(f"Godot gave no answer:\n{said}")
    return logs


def first_error(args: argparse.Namespace, file: Path, *options: str) -> dict | None:
    command = [args.firebox, "check", "--format", "json", file, *options]
    found = json.loads(subprocess.run(command, capture_output=True, text=True, timeout=args.timeout).stdout)["diagnostics"]
    return next((each for each in found if each["severity"] == "error"), None)


def judge(args: argparse.Namespace, shaders: list[Path]) -> list[Verdict]:
    files = [shader.resolve() if shader.suffix == ".gdshader" else pasted(shader, args.work) for shader in shaders]
    verdicts = []
    for file, theirs in zip(files, ask_godot(args, files)):
        error = first_error(args, file, "--target", "godot")
        ours = error and f"{error['line']}: {error['message']}"
        is_judged = not (error and error["code"] == "unsupported") and not OF_RENDERER.search(theirs or "")
        verdicts.append(Verdict(file, theirs, ours, not first_error(args, file), is_judged))
    return verdicts
