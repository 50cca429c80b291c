#!/usr/bin/env python3
"""Draws exported WGSL with wgpu, and binds each texture just as the comment above it says.

It needs PyPI's wgpu and Pillow. For each file it writes OUT/STEM.png, and prints a line of JSON with any error.
"""
import argparse
import json
import re
from pathlib import Path

import wgpu
from PIL import Image

TEXTURE = re.compile(
    r"// Bind (?P<file>\S+) as (?P<format>[\w-]+), (?P<layers>\d*).*\n"
    r"// magFilter (?P<mag>\w+), minFilter (?P<min>\w+), (?:mipmapFilter (?P<mip>\w+)|no mipmaps), addressMode (?P<wrap>[\w-]+)\.\n"
    r"@group\(0\) @binding\((?P<binding>\d+)\) var \w+: texture_(?P<kind>\w+)<f32>;.*\n"
    r"(?P<sampler>.*: sampler;)?"
)
STAGES = """
struct SurveyCorner {{ @builtin(position) place: vec4f, @location(0) uv: vec2f }}
@vertex fn survey_corner(@builtin(vertex_index) corner: u32) -> SurveyCorner {{
    let uv = vec2f(vec2u(corner & 1u, corner >> 1u));
    return SurveyCorner(vec4f(uv * 2.0 - 1.0, 0.0, 1.0), uv);
}}
@fragment fn survey_colour(corner: SurveyCorner) -> @location(0) vec4f {{
    return {name}(corner.uv, vec2f({width}, {height}), {time});
}}
"""


def upload(device: wgpu.GPUDevice, folder: Path, said: re.Match) -> wgpu.GPUTextureView:
    strip = Image.open(folder / said["file"]).convert("RGBA")
    layers = 6 if said["kind"] == "cube" else int(said["layers"] or 1)
    width, height = strip.width, strip.height // layers
    is_volume = said["kind"] == "3d"
    levels = max(width, height).bit_length() if said["mip"] else 1
    texture = device.create_texture(size=(width, height, layers), dimension="3d" if is_volume else "2d", format=said["format"],
                                    mip_level_count=levels, usage="TEXTURE_BINDING|COPY_DST")
    for level in range(levels):
        size = (max(width >> level, 1), max(height >> level, 1), max(layers >> level, 1) if is_volume else layers)
        # Each channel shrinks by itself, since Pillow would weigh the colours by alpha.
        shrunk = Image.merge("RGBA", [band.resize((size[0], size[1] * size[2]), Image.BOX) for band in strip.split()])
        device.queue.write_texture({"texture": texture, "mip_level": level}, shrunk.tobytes(),
                                   {"bytes_per_row": 4 * size[0], "rows_per_image": size[1]}, size)
    return texture.create_view(dimension=said["kind"].replace("_", "-"))


def bindings(device: wgpu.GPUDevice, file: Path) -> list[dict]:
    entries = []
    for said in TEXTURE.finditer(file.read_text()):
        entries.append({"binding": int(said["binding"]), "resource": upload(device, file.parent, said)})
        if said["sampler"]:
            wraps = {f"address_mode_{axis}": said["wrap"] for axis in "uvw"}
            sampler = device.create_sampler(mag_filter=said["mag"], min_filter=said["min"], mipmap_filter=said["mip"] or "nearest", **wraps)
            entries.append({"binding": int(said["binding"]) + 1, "resource": sampler})
    return entries


def picture(device: wgpu.GPUDevice, file: Path, width: int, height: int, time: float) -> Image.Image:
    shader = device.create_shader_module(code=file.read_text() + STAGES.format(name=file.stem, width=width, height=height, time=time))
    pipeline = device.create_render_pipeline(layout="auto", vertex={"module": shader}, primitive={"topology": "triangle-strip"},
                                             fragment={"module": shader, "targets": [{"format": "rgba8unorm"}]})
    group = device.create_bind_group(layout=pipeline.get_bind_group_layout(0), entries=bindings(device, file))
    extent = (width, height, 1)
    canvas = device.create_texture(size=extent, format="rgba8unorm", usage="RENDER_ATTACHMENT|COPY_SRC")
    commands = device.create_command_encoder()
    render = commands.begin_render_pass(color_attachments=[{"view": canvas.create_view(), "load_op": "clear", "store_op": "store"}])
    render.set_pipeline(pipeline)
    render.set_bind_group(0, group)
    render.draw(4)
    render.end()
    device.queue.submit([commands.finish()])
    texels = device.queue.read_texture({"texture": canvas}, {"bytes_per_row": 4 * width}, extent)
    return Image.frombytes("RGBA", (width, height), bytes(texels)).convert("RGB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--size", required=True)
    parser.add_argument("--time", type=float, required=True)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    gpu = wgpu.gpu.request_adapter_sync().request_device_sync()
    for path in args.files:
        answer = {"file": str(path), "error": None}
        try:
            picture(gpu, path, *map(int, args.size.split("x")), args.time).save(args.out / f"{path.stem}.png")
        except (wgpu.GPUError, OSError) as error:
            answer["error"] = " ".join(str(error).split())
        print(json.dumps(answer), flush=True)
