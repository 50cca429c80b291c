//! Tries on one context what firebox needs of it.

use std::rc::Rc;
use std::thread;
use std::time::Instant;

use firebox_core::geometry::Size;
use firebox_core::sketch::TextureKind;
use firebox_render::gpu::{Gpu, GpuError, RenderTarget, Texture, TextureFormat};

use crate::api::{Renderer, Sketch};

/// Red grows to the right and green upwards, by `LEVELS_PER_PIXEL`, and blue comes from a uniform. It is
/// WebGL 1, which every kind of context runs.
const KNOWN_SHADER: &str = "precision mediump float;
uniform float blue; // = 0.2
void main() { gl_FragColor = vec4(floor(gl_FragCoord.xy) / 15.0, blue, 1.0); }";
const KNOWN_SIDE: u32 = 16;
const LEVELS_PER_PIXEL: u32 = 17;
const KNOWN_BLUE: u32 = 51;
/// Drivers round differently.
const TOLERANCE: u32 = 2;

const ONE_PIXEL: Size = Size::new(1, 1);
const YELLOW: [u8; 4] = [255, 255, 0, 255];
const ROUND_TRIPS: usize = 15;

/// A `ContextReport` says whether one kind of context opens, and what works in it.
#[derive(serde::Serialize)]
pub struct ContextReport {
    pub name: String,
    /// This says why it did not open.
    pub error: Option<String>,
    #[serde(flatten)]
    pub findings: Option<Findings>,
}

/// `Findings` describes a context that opened, and how each trial of it went.
#[derive(serde::Serialize)]
pub struct Findings {
    pub renderer: String,
    pub version: String,
    pub picture: Check,
    pub sharing: Check,
    pub round_trip_ms: Option<f64>,
}

/// A `Check` says whether one trial passed, and why not.
#[derive(serde::Serialize)]
pub struct Check {
    ok: bool,
    pub error: Option<String>,
}

impl From<Result<(), String>> for Check {
    fn from(outcome: Result<(), String>) -> Self {
        Self {
            ok: outcome.is_ok(),
            error: outcome.err(),
        }
    }
}

impl ContextReport {
    /// Tries the context, if it opened.
    pub fn new(name: String, outcome: Result<Gpu, GpuError>) -> Self {
        Self {
            name,
            error: outcome.as_ref().err().map(GpuError::cause),
            findings: outcome.ok().map(|gpu| Findings::of(Rc::new(gpu))),
        }
    }
}

impl Findings {
    fn of(gpu: Rc<Gpu>) -> Self {
        Self {
            renderer: gpu.capabilities.renderer.clone(),
            version: gpu.capabilities.version.clone(),
            picture: check_picture(gpu.clone()).into(),
            sharing: check_sharing(&gpu).map_err(|error| error.cause()).into(),
            round_trip_ms: round_trip_ms(&gpu).ok(),
        }
    }
}

/// Draws the known shader as any other is drawn, and compares every pixel.
fn check_picture(gpu: Rc<Gpu>) -> Result<(), String> {
    let picture = Sketch::from_source("doctor.frag", KNOWN_SHADER)
        .and_then(|sketch| Renderer::with_gpu(gpu).render(&sketch, KNOWN_SIDE, KNOWN_SIDE, 0.0))
        .map_err(|error| error.message())?;
    for (index, pixel) in (0..).zip(picture.rgba().chunks(4)) {
        let x = index % KNOWN_SIDE;
        let y = KNOWN_SIDE - 1 - index / KNOWN_SIDE;
        let expected = [x * LEVELS_PER_PIXEL, y * LEVELS_PER_PIXEL, KNOWN_BLUE];
        let is_wrong =
            |(expected, level): (&u32, &u8)| expected.abs_diff(u32::from(*level)) > TOLERANCE;
        if expected.iter().zip(pixel).any(is_wrong) {
            let found = &pixel[..3];
            return Err(format!(
                "pixel {x},{y} is {found:?}, and should be {expected:?}"
            ));
        }
    }
    Ok(())
}

/// Does as a pane does: fills a texture on another thread, in a context of its own, for this one to read.
fn check_sharing(gpu: &Gpu) -> Result<(), GpuError> {
    let shared = gpu.share()?;
    let work = move || {
        let other = shared.make_current()?;
        let texture = other.create_texture(TextureKind::Flat, ONE_PIXEL, TextureFormat::Byte)?;
        fill_with_yellow(&other, &texture);
        other.finish();
        Ok::<Texture, GpuError>(texture)
    };
    let thread = thread::Builder::new().spawn(work);
    let thread =
        thread.map_err(|error| GpuError::Driver(format!("cannot start a thread: {error}")))?;
    let panicked = |_| GpuError::Driver("the second context's thread panicked".into());
    let texture = thread.join().map_err(panicked)??;
    if gpu.read_bytes(&texture, ONE_PIXEL.into()) != YELLOW {
        let cause = "what a second context drew did not reach the first";
        return Err(GpuError::Driver(cause.into()));
    }
    Ok(())
}

/// Gives the median time from handing the GPU next to no work until its result is back.
fn round_trip_ms(gpu: &Gpu) -> Result<f64, GpuError> {
    let texture = gpu.create_texture(TextureKind::Flat, ONE_PIXEL, TextureFormat::Byte)?;
    let mut times = Vec::new();
    for _ in 0..ROUND_TRIPS {
        let start = Instant::now();
        fill_with_yellow(gpu, &texture);
        gpu.read_bytes(&texture, ONE_PIXEL.into());
        times.push(start.elapsed());
    }
    gpu.check()?;
    times.sort();
    Ok(times[ROUND_TRIPS / 2].as_micros() as f64 / 1000.0)
}

fn fill_with_yellow(gpu: &Gpu, texture: &Texture) {
    gpu.bind_target(RenderTarget::Texture(texture, 0), ONE_PIXEL.into());
    gpu.clear(YELLOW.map(|level| f32::from(level) / 255.0));
}
