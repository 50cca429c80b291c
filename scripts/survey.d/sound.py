"""Shadertoy's Sound passes: firebox's samples, and Chromium's by the site's method."""
import array
import json
import math
import wave
from pathlib import Path

import browser

SECONDS = 3
SAMPLES = 512 * 256
NEAR = 0.01  # RMS difference, of full scale

HEADER = """#version 300 es
precision highp float; precision highp int;
#define HW_PERFORMANCE 1
uniform float iSampleRate, iChannelTime[4]; uniform vec3 iChannelResolution[4]; uniform vec4 iDate;
uniform sampler2D iChannel0, iChannel1, iChannel2, iChannel3;
out vec4 survey_bytes;
vec2 mainSound(int, float);
void main() {
    float index = floor(gl_FragCoord.x) + 512.0 * floor(gl_FragCoord.y);
    vec2 level = min(floor(32768.0 * (clamp(mainSound(int(index), index / iSampleRate), -1.0, 1.0) + 1.0)), 65535.0);
    survey_bytes = vec4(mod(level, 256.0), floor(level / 256.0)).xzyw / 255.0;
}
"""


def passes(shader: Path) -> dict[str, dict]:
    """By their types."""
    try:
        project = json.loads(shader.read_bytes())
        return {part["type"]: part for part in project.get("Shader", project)["renderpass"]}
    except (ValueError, KeyError, AttributeError):
        return {}


class Job:
    def __init__(self, shader: Path):
        self.passes = passes(shader)

    def job(self) -> dict:
        common = self.passes.get("common", {}).get("code", "")
        return {"sources": [f"{HEADER}{common}\n{self.passes['sound']['code']}\n"], "soundRows": SAMPLES // 512}


def distance(shader: Path, ours: Path) -> float | None:
    """None if the pass reads a texture, or Chromium gives no samples."""
    job = Job(shader)
    answers = None if job.passes["sound"]["inputs"] else browser.ask([job])
    if not answers or "samples" not in answers[0]:
        return None
    with wave.open(str(ours)) as file:
        own = array.array("h", file.readframes(SAMPLES))
    return math.sqrt(sum((a - b + 32768) ** 2 for a, b in zip(own, answers[0]["samples"])) / len(own)) / 32768
