//! Copies the panes' frames to where they are seen: plainly, marked, or as a difference.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use super::layout::Layout;
use super::state::Session;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::{Rect, Size};
use crate::glsl::Shape;
use crate::gpu::{Geometry, Gpu, Program, Surface, Texture, TextureFormat};
use crate::output::Picture;
use crate::sketch::{Filter, Sampling, TextureKind, Wrap};
use crate::translate::Api;

const BACKGROUND: [f32; 4] = [0.063, 0.063, 0.07, 1.0];

const VERTEX: &str = "attribute vec2 corner; varying vec2 uv;
    void main() { uv = corner * 0.5 + 0.5; gl_Position = vec4(corner, 0.0, 1.0); }";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Look {
    Plain,
    Marked,
    Difference,
}

impl Look {
    /// Statements that leave a colour in `shown`, which starts as the pixel of `a`.
    fn code(self) -> &'static str {
        match self {
            Self::Plain => "",
            // A compiler may assume that no float is NaN, so the bits are tested instead.
            Self::Marked => {
                "uvec3 bits = floatBitsToUint(shown) & 0x7FFFFFFFu;
                bool striped = mod(gl_FragCoord.x + gl_FragCoord.y, 8.0) < 4.0;
                if (any(greaterThan(bits, uvec3(0x7F800000u)))) shown = vec3(1.0, 0.0, 1.0);
                else if (any(equal(bits, uvec3(0x7F800000u)))) shown = vec3(0.0, 1.0, 1.0);
                else if (striped && any(greaterThan(shown, vec3(1.0)))) shown = vec3(1.0, 0.0, 0.0);
                else if (striped && any(lessThan(shown, vec3(0.0)))) shown = vec3(0.0, 0.3, 1.0);"
            }
            Self::Difference => {
                "shown = gain * abs(clamp(shown, 0.0, 1.0) - clamp(texture2D(b, uv).rgb, 0.0, 1.0));"
            }
        }
    }
}

pub struct Compositor {
    programs: HashMap<Look, Program>,
    gpu: Rc<Gpu>,
}

impl Compositor {
    pub fn new(gpu: Rc<Gpu>) -> Self {
        Self {
            programs: HashMap::new(),
            gpu,
        }
    }

    /// Draws the session on `surface`, which shows the part `window` of the space that its slots are in.
    pub fn draw(
        &mut self,
        session: &Session,
        surface: Surface<'_>,
        window: Rect,
    ) -> Result<(), Failure> {
        let place = |rect: Rect| {
            Rect {
                x: rect.x - window.x,
                y: rect.y - window.y,
                ..rect
            }
            .flipped(window.size.height)
        };
        let slots = session.slots();
        let frames: Vec<_> = slots
            .iter()
            .filter_map(|slot| Some((slot, &*session.panes[slot.pane].shown()?.texture)))
            .collect();
        if !frames.iter().any(|(slot, _)| slot.visible == window) {
            self.gpu.aim(surface, window.size.into());
            self.gpu.clear(if session.setup.has_ui {
                BACKGROUND
            } else {
                [0.0, 0.0, 0.0, 1.0]
            });
        }
        if let (Layout::Diff, [(slot, a), (_, b)]) = (session.layout(), &frames[..]) {
            return self.copy(
                Look::Difference,
                &[a, b],
                session.view.gain,
                surface,
                [slot.picture, slot.visible].map(place),
            );
        }
        // Where frames are bytes, nothing is left in them to mark.
        let look = |texture: &Texture| {
            if session.view.has_marks && texture.format != TextureFormat::Byte {
                Look::Marked
            } else {
                Look::Plain
            }
        };
        frames.iter().try_for_each(|(slot, texture)| {
            self.copy(
                look(texture),
                &[texture],
                1.0,
                surface,
                [slot.picture, slot.visible].map(place),
            )
        })
    }

    /// Draws one frame at the bottom left of `surface`.
    pub fn show(&mut self, frame: &Texture, surface: Surface<'_>) -> Result<(), Failure> {
        self.copy(Look::Plain, &[frame], 1.0, surface, [frame.size.into(); 2])
    }

    /// The smallest rectangle that holds every picture.
    pub fn capture(&mut self, session: &Session) -> Result<Picture, Failure> {
        let pictures: Vec<Rect> = session.slots().iter().map(|slot| slot.picture).collect();
        let first = pictures
            .first()
            .ok_or_else(|| Diagnostic::error("there is no picture on show"))?;
        let (right, bottom) = pictures.iter().fold((0, 0), |(right, bottom), rect| {
            (rect.right().max(right), rect.end_y().max(bottom))
        });
        self.picture(
            session,
            Rect::new(first.x, first.y, right - first.x, bottom - first.y),
        )
    }

    pub fn picture(&mut self, session: &Session, window: Rect) -> Result<Picture, Failure> {
        let target = self
            .gpu
            .blank(TextureKind::Flat, window.size, TextureFormat::Byte)?;
        self.draw(session, Surface::Texture(&target, 0), window)?;
        let picture = Picture::read(&self.gpu, &target, window.size.into(), false);
        // After a reset, a read gives black and no error.
        self.gpu.check()?;
        Ok(picture)
    }

    /// Stretches `textures` over the first rectangle, and draws the part in the second.
    fn copy(
        &mut self,
        look: Look,
        textures: &[&Texture],
        gain: f64,
        surface: Surface<'_>,
        [whole, part]: [Rect; 2],
    ) -> Result<(), Failure> {
        let gpu = &*self.gpu;
        gpu.aim(surface, whole);
        let program = match self.programs.entry(look) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(free) => free.insert(link(gpu, look)?),
        };
        program.activate();
        let set = |name: &str, shape: Shape, number: f64| {
            program
                .uniform(name)
                .inspect(|uniform| program.set(uniform, shape, &[number]))
        };
        for ((texture, name), unit) in textures.iter().zip(["a", "b"]).zip(1..) {
            gpu.sample(unit, texture, sampling(gpu, texture, whole.size, look));
            set(name, Shape::INT, unit.into());
        }
        set("gain", Shape::floats(1), gain);
        gpu.draw(Geometry::Quad, part);
        Ok(())
    }
}

fn sampling(gpu: &Gpu, texture: &Texture, shown: Size, look: Look) -> Sampling {
    let blends =
        texture.size != shown && look != Look::Marked && texture.format <= gpu.abilities.filterable;
    Sampling::plain(
        if blends {
            Filter::Linear
        } else {
            Filter::Nearest
        },
        Wrap::Clamp,
    )
}

fn link(gpu: &Gpu, look: Look) -> Result<Program, Failure> {
    let (version, precision) = match gpu.abilities.api {
        Api::Desktop => ("330 core", "highp"),
        Api::Es if gpu.abilities.is_es2 => ("100", "mediump"),
        Api::Es => ("300 es", "highp"),
    };
    // AMD's Windows driver refuses a precision on a sampler in desktop GLSL.
    let sampler_precision = if gpu.abilities.api == Api::Desktop {
        ""
    } else {
        precision
    };
    let fragment = format!(
        "uniform {sampler_precision} sampler2D a, b; uniform float gain; varying vec2 uv;
        void main() {{ vec3 shown = texture2D(a, uv).rgb; {} gl_FragColor = vec4(shown, 1.0); }}",
        look.code()
    );
    let (vertex, fragment) = if gpu.abilities.is_es2 {
        (VERTEX.to_owned(), fragment)
    } else {
        let fragment = fragment
            .replace("varying", "out vec4 color; in")
            .replace("texture2D", "texture")
            .replace("gl_FragColor", "color");
        (
            VERTEX.replace("attribute", "in").replace("varying", "out"),
            fragment,
        )
    };
    let header =
        format!("#version {version}\nprecision {precision} float; precision {precision} int;\n");
    Program::link(gpu, &(header.clone() + &vertex), &(header + &fragment)).map_err(|refusal| {
        Diagnostic::error(format!(
            "the driver refused firebox's own shader: {}",
            refusal.log
        ))
        .into()
    })
}
