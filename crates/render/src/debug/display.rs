//! The passes that turn a buffer of values into a picture.

use firebox_core::geometry::Size;
use firebox_core::rewrite::instrument::STAND_IN_FOR_ZERO;
use firebox_core::sketch::{
    Builtin, Channel, Extent, Feed, Input, Language, Output, Pass, Sampling, ShaderCode, Sketch,
    TextureKind, ValueRange,
};
use firebox_glsl::{Shape, generated};

use crate::player::Player;

const VALUES: &str = "firebox_values";
const EXTREMES: &str = "firebox_extremes";
const RANGE: &str = "firebox_range";

/// These colours run from the fewest statements to the most.
pub const HEAT_COLOURS: [[f32; 3]; 5] = [
    [0.02, 0.02, 0.1],
    [0.35, 0.08, 0.5],
    [0.85, 0.2, 0.25],
    [1.0, 0.65, 0.1],
    [1.0, 1.0, 0.85],
];

/// Each of 32×32 pixels takes the least and the greatest of 8×8 samples.
const FIND_EXTREMES: &str = "
    void main() {
        vec2 range = vec2(1e30, -1e30);
        for (int i = 0; i < 64; i++) {
            vec4 value = valueAt((floor(gl_FragCoord.xy) * 8.0 + vec2(i % 8, i / 8) + 0.5) / 256.0);
            for (int row = 0; row < 3; row++) {
                if (row < rows && value.w != 0.0 && abs(value[row]) < 1e30) {
                    range = vec2(min(range.x, value[row]), max(range.y, value[row]));
                }
            }
        }
        colour = vec4(range, 0.0, 1.0);
    }";

/// The ends are rounded outwards, so that the range of a moving picture mostly stands still.
const FIND_RANGE: &str = "
    uniform sampler2D firebox_extremes;
    void main() {
        vec2 range = vec2(1e30, -1e30);
        for (int i = 0; i < 1024; i++) {
            vec2 part = texelFetch(firebox_extremes, ivec2(i % 32, i / 32), 0).xy;
            range = vec2(min(range.x, part.x), max(range.y, part.y));
        }
        if (range.x > range.y) range = vec2(0.0, 1.0);
        if (rows == 0 || range.y - range.x <= 1e-6 * abs(range.y)) {
            range = vec2(min(range.x, 0.0), max(range.y, range.x < 0.0 ? 0.0 : 1.0));
        }
        float power = pow(10.0, floor(log2(range.y - range.x) / log2(10.0) + 1e-4));
        float unit = range.y - range.x > 2.5 * power ? power : power / 2.0;
        range = vec2(floor(range.x / unit + 1e-3), ceil(range.y / unit - 1e-3)) * unit;
        // Most values of a shader are meant to run from 0 to 1, and are then shown as they are.
        if (range.x >= 0.0 && range.y <= 1.001 && range.y - range.x > 0.49) range = vec2(0.0, 1.0);
        colour = vec4(range, 0.0, 1.0);
    }";

const DISPLAY: &str = "
    uniform vec2 size;
    uniform vec4 style;
    uniform vec3 heat[5];
    void main() {
        vec4 value = pixelValue(size);
        vec2 range = shownRange();
        vec3 shown = (value.xyz - range.x) / (range.y - range.x);
        if (rows == 2) shown.z = 0.0;
        if (style.z > 0.0) {
            float along = clamp(shown.x, 0.0, 1.0) * 4.0;
            int band = int(min(along, 3.0));
            shown = mix(heat[band], heat[band + 1], along - float(band));
        }
        // A compiler may assume that no float is NaN, so the bits are tested instead.
        bool isNan = any(greaterThan(floatBitsToUint(value.xyz) & 0x7FFFFFFFu, uvec3(0x7F800000u)));
        if (isNan && style.x == 0.0) shown = vec3(1.0, 0.0, 1.0);
        colour = vec4(shown, style.x > 0.0 ? (value.w == style.w ? 0.0 : value.w) : 1.0);
        if (value.w == 0.0) {
            bool isStripe = mod(gl_FragCoord.x - gl_FragCoord.y, 12.0) < 3.0;
            colour = style.y > 0.0 ? vec4(0.0) : vec4(isStripe ? vec3(0.2, 0.25, 0.36) : vec3(0.08, 0.1, 0.15), 1.0);
        }
    }";

/// A `Style` says how a picture of values is to be stored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Alpha is the value's fourth number.
    pub keeps_fourth: bool,
    /// Pixels that never got there are clear, and not hatched.
    pub clears_unreached: bool,
}

/// A `Palette` says how values become colours.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Palette {
    /// Red, green and blue are the components of a value that has so many. One alone is grey.
    Components(usize),
    Heat,
}

/// `sketch`, with `values` drawn beside the pass at `index` and shown in place of the image. The
/// buffers go on as they would.
pub(super) fn showing(
    sketch: &Sketch,
    index: usize,
    mut values: Pass,
    palette: Palette,
    range: ValueRange,
    style: Style,
) -> Sketch {
    let mut shown = Sketch {
        shows_value: true,
        ..sketch.clone()
    };
    let image = shown.passes.pop().expect("a sketch has an image pass");
    values.name = VALUES.into();
    values.output = match values.output {
        Output::Image => Output::FloatBuffer(Extent::Aligned),
        Output::ByteBuffer(extent) => Output::FloatBuffer(extent),
        other => other,
    };
    let builder = PassBuilder {
        image: &image,
        values: values.output,
        palette,
    };
    // Just before the pass, its copy sees the same frame of every buffer that the pass does.
    shown.passes.insert(index, values);

    let range_function = match range {
        ValueRange::Fixed(..) => {
            "uniform vec2 fixedRange; vec2 shownRange() { return fixedRange; }"
        }
        ValueRange::Auto => {
            shown
                .passes
                .push(builder.buffer(EXTREMES, 32, FIND_EXTREMES, &[]));
            shown
                .passes
                .push(builder.buffer(RANGE, 1, FIND_RANGE, &[EXTREMES]));
            "uniform sampler2D firebox_range; vec2 shownRange() { return texelFetch(firebox_range, ivec2(0), 0).xy; }"
        }
    };
    let mut display = builder.pass(&format!("{range_function} {DISPLAY}"));
    match range {
        ValueRange::Fixed(low, high) => {
            display
                .feeds
                .push(Feed::constant("fixedRange", Shape::floats(2), [low, high]))
        }
        ValueRange::Auto => display.channels.push(channel(RANGE, TextureKind::Flat)),
    }
    let [keeps_fourth, clears, is_heat] = [
        style.keeps_fourth,
        style.clears_unreached,
        palette == Palette::Heat,
    ]
    .map(f64::from);
    let heat = HEAT_COLOURS
        .as_flattened()
        .iter()
        .map(|&level| f64::from(level));
    display.feeds.extend([
        Feed::builtin("size", Shape::floats(2), Builtin::TargetSize),
        Feed::constant(
            "style",
            Shape::floats(4),
            [keeps_fourth, clears, is_heat, STAND_IN_FOR_ZERO],
        ),
        Feed::constant("heat", Shape::floats(3).array(HEAT_COLOURS.len()), heat),
    ]);
    display.keep_channels_of(&image);
    shown.passes.push(display);
    shown
}

/// Reads the automatic range of the frame that `player` has drawn, if it has one.
pub fn read_range(player: &Player) -> Option<[f32; 2]> {
    let texture = player.buffer(RANGE)?;
    let numbers = player.gpu().read_floats(texture, texture.size.into());
    Some([numbers[0], numbers[1]])
}

struct PassBuilder<'a> {
    image: &'a Pass,
    /// This is what the values are drawn into.
    values: Output,
    palette: Palette,
}

impl PassBuilder<'_> {
    /// Makes an image pass that runs `code`, which can read the values.
    fn pass(&self, code: &str) -> Pass {
        let kind = if self.values == Output::Cube {
            TextureKind::Cube
        } else {
            TextureKind::Flat
        };
        let value_at = match kind {
            // Longitude runs across, and latitude up.
            TextureKind::Cube => {
                "vec2 angle = (uv - 0.5) * radians(vec2(360.0, 180.0));
                return textureLod(firebox_values, vec3(sin(angle.x) * cos(angle.y), sin(angle.y), cos(angle.x) * cos(angle.y)), 0.0);"
            }
            _ => "return textureLod(firebox_values, uv, 0.0);",
        };
        let pixel_value = match self.values {
            // In a picture that is drawn in tiles, the buffer holds one tile.
            Output::FloatBuffer(Extent::Aligned) => {
                "texelFetch(firebox_values, ivec2(gl_FragCoord.xy) % textureSize(firebox_values, 0), 0)"
            }
            _ => "valueAt(gl_FragCoord.xy / size)",
        };
        let text = format!(
            "uniform {} firebox_values; uniform int rows; out vec4 colour;
            vec4 valueAt(vec2 uv) {{ {value_at} }}
            vec4 pixelValue(vec2 size) {{ return {pixel_value}; }}
            {code}",
            kind.sampler()
        );
        let rows = match self.palette {
            Palette::Components(rows) => rows,
            Palette::Heat => 1,
        };
        Pass {
            fragment: ShaderCode::parse(Language::Es300, generated(&text)),
            feeds: vec![Feed::constant("rows", Shape::INT, [rows as f64])],
            channels: vec![channel(VALUES, kind)],
            ..Pass::showing(VALUES, kind, self.image.file)
        }
    }

    fn buffer(&self, name: &str, side: u32, code: &str, reads: &[&str]) -> Pass {
        let mut pass = Pass {
            name: name.into(),
            output: Output::FloatBuffer(Extent::Fixed(Size::new(side, side))),
            ..self.pass(code)
        };
        pass.channels
            .extend(reads.iter().map(|name| channel(name, TextureKind::Flat)));
        if name == RANGE && self.palette == Palette::Heat {
            // With no rows, the range starts at zero.
            pass.feeds = vec![Feed::constant("rows", Shape::INT, [0.0])];
        }
        pass
    }
}

fn channel(pass: &str, kind: TextureKind) -> Channel {
    Channel {
        name: pass.into(),
        uniform: pass.into(),
        kind,
        input: Input::Pass(pass.into()),
        sampling: Sampling::EXACT,
    }
}
