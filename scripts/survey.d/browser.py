"""Chromium's verdict on Shadertoy shaders, and its picture of those with one pass."""
import base64
import html
import json
import os
import re
import signal
import struct
import subprocess
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

SIZE, TIME = (160, 90), 2.5
BATCH, SECONDS_EACH = 16, 60
SAMPLERS = {"cubemap": "samplerCube", "volume": "sampler3D"}

HEADER = """#version 300 es
precision highp float; precision highp int; precision highp sampler3D;
#define HW_PERFORMANCE 1
uniform vec3 iResolution, iChannelResolution[4];
uniform float iTime, iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
uniform int iFrame;
uniform vec4 iMouse, iDate;
out vec4 survey_color;
"""
MAINS = {
    "cubemap": "void mainCubemap(out vec4, vec2, vec3, vec3); void main() { mainCubemap(survey_color, vec2(0), vec3(0), vec3(1)); }",
    "": "void mainImage(out vec4, vec2); void main() { vec4 c = vec4(0, 0, 0, 1); mainImage(c, gl_FragCoord.xy); survey_color = vec4(c.rgb, 1); }",
}
# Files saved before the site moved to WebGL 2 use these.
OLD_NAMES = "#define iGlobalTime iTime\n#define texture2D texture\n"

# ANGLE on the system's GL, so that both sides draw with the same driver and sin() hashes agree.
CHROMIUM = (
    "xvfb-run -a chromium --headless --disable-quic --no-first-run --disable-background-networking --disable-component-update "
    "--disable-sync --ignore-gpu-blocklist --enable-gpu --use-gl=angle --use-angle=gl --disable-gpu-watchdog --dump-dom"
).split()


@dataclass
class Project:
    """Each pass has the site's own fields. Common is already in front of the code."""

    passes: list[dict]

    @staticmethod
    def read(path: Path) -> "Project | None":
        text = path.read_text(errors="replace")
        if path.suffix != ".json":
            is_bare = "mainImage" in text and not re.search(r"void\s+main\s*\(|#i(?!f)", text)
            return Project([{"type": "image", "inputs": [], "code": OLD_NAMES + text}]) if is_bare else None
        try:
            passes = (whole := json.loads(text)).get("Shader", whole)["renderpass"]
        except (ValueError, KeyError, AttributeError):
            return None
        common = "".join(part["code"] + "\n" for part in passes if part["type"] == "common")
        return Project([part | {"code": common + part["code"]} for part in passes if part["type"] not in ("common", "sound")])

    def is_comparable(self) -> bool:
        """One pass, with only inputs that the survey's own picture can stand in for on both sides."""
        return len(self.passes) == 1 and all(kind(port) in ("texture", "video", "webcam") for port in self.passes[0]["inputs"])

    def flat_channels(self) -> list[int]:
        return [port["channel"] for port in self.passes[0]["inputs"]]

    def job(self) -> dict:
        def source(part: dict) -> str:
            kinds = {port["channel"]: SAMPLERS.get(kind(port)) for port in part["inputs"]}
            channels = "".join(f"uniform {kinds.get(number) or 'sampler2D'} iChannel{number};\n" for number in range(4))
            return HEADER + channels + MAINS.get(part["type"], MAINS[""]) + "\n" + part["code"] + "\n"

        return {"sources": list(map(source, self.passes)), "inputs": self.passes[0]["inputs"] if self.is_comparable() else None}


def kind(port: dict) -> str:
    return port.get("ctype") or port.get("type", "")


def texels() -> bytes:
    return bytes(level for y in range(64) for x in range(64) for level in (4 * x, 4 * y, (x * y * 7) % 256, 255))


def texture() -> bytes:
    """The same texels as a PNG."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    rows = b"".join(b"\0" + texels()[start : start + 256] for start in range(0, 64 * 256, 256))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">2I5B", 64, 64, 8, 6, 0, 0, 0)) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def ask(projects: list[Project]) -> list[dict] | None:
    data = {"jobs": [project.job() for project in projects], "size": SIZE, "time": TIME, "texels": list(texels())}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Path(folder, "page.html")
        page.write_text(Path(__file__).with_name("page.html").read_text().replace("DATA", json.dumps(data).replace("<", "\\u003c"), 1))
        command = [*CHROMIUM, *["--no-sandbox"] * (os.geteuid() == 0), f"--user-data-dir={folder}/profile", page.as_uri()]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, start_new_session=True) as chromium:
            try:
                dom = chromium.communicate(timeout=SECONDS_EACH + 4 * len(projects))[0]
            except subprocess.TimeoutExpired:
                os.killpg(chromium.pid, signal.SIGTERM)
                return None
    found = re.search(r'<pre id="out">(\[.*?)</pre>', dom, re.S)
    return found and json.loads(html.unescape(found[1]))


def judge(projects: dict[str, Project], work: Path) -> dict[str, str]:
    """`ok` or the first error, by name, for each project that Chromium gave an answer on."""
    store = work / "browser.json"
    verdicts = json.loads(store.read_text()) if store.exists() else {}
    names = [name for name in projects if name not in verdicts]
    batches = [names[start : start + BATCH] for start in range(0, len(names), BATCH)]
    while batches:
        batch = batches.pop()
        answers = ask([projects[name] for name in batch])
        if not answers and len(batch) > 1:
            batches += [[name] for name in batch]
            continue
        for name, answer in zip(batch, answers or [{"verdict": None}]):
            verdicts[name] = answer["verdict"]
            if "png" in answer:
                (work / f"{name}.browser.png").write_bytes(base64.b64decode(answer["png"]))
        store.write_text(json.dumps(verdicts))
    return {name: verdicts[name] for name in projects if verdicts[name]}
