"""A virtual X screen whose pixels can be read, with xdotool as its user."""

import os
import struct
import subprocess
import time
import zlib

WIDTH, HEIGHT = 1280, 800
PATIENCE_SECONDS = 120


def wait_until(condition, complaint):
    """Calls `condition` until it holds. If it never does, `complaint` gives the message to fail with."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(complaint())
        time.sleep(0.1)


class Desktop:
    """While it is entered, it is the display of every program that is started."""

    def __init__(self, folder):
        self.folder = folder

    def __enter__(self):
        options = f"-displayfd 1 -screen 0 {WIDTH}x{HEIGHT}x24 -noreset -nolisten tcp -nocursor -fbdir".split()
        self.server = subprocess.Popen(["Xvfb", *options, self.folder], stdout=subprocess.PIPE, text=True)
        os.environ["DISPLAY"] = ":" + self.server.stdout.readline().strip()
        os.environ.pop("WAYLAND_DISPLAY", None)
        return self

    def __exit__(self, *_):
        self.server.terminate()
        self.server.wait()

    def pixels(self):
        """Blue, green, red and a spare byte for each pixel. They end Xvfb's file, after its header."""
        return (self.folder / "Xvfb_screen0").read_bytes()[-4 * WIDTH * HEIGHT :]

    def colours(self, places):
        pixels = self.pixels()
        starts = [4 * (y * WIDTH + x) for x, y in places]
        return [(pixels[start + 2], pixels[start + 1], pixels[start]) for start in starts]

    def xdotool(self, script):
        command = ["xdotool", *script.split()]
        return subprocess.run(command, check=True, capture_output=True, text=True, timeout=PATIENCE_SECONDS).stdout

    def save_screenshot(self, path):
        pixels = self.pixels()
        rgb = bytearray(3 * WIDTH * HEIGHT)
        for channel in range(3):
            rgb[channel::3] = pixels[2 - channel :: 4]
        rows = b"".join(b"\0" + rgb[start : start + 3 * WIDTH] for start in range(0, len(rgb), 3 * WIDTH))
        header = struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 2, 0, 0, 0)
        with open(path, "wb") as file:
            file.write(b"\x89PNG\r\n\x1a\n")
            for chunk in [b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND"]:
                file.write(struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)))
