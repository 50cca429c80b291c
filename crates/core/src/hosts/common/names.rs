//! The names that hosts give to time, size, the mouse and the rest.

use std::collections::BTreeSet;

use firebox_glsl::{Meaning, Scalar, Shape, Tree, generated};
use smol_str::SmolStr;

use super::written::HostName;
use crate::rewrite::Edits;
use crate::sketch::{Builtin, FeedSource, TextureKind};

const FLOAT: Shape = Shape::floats(1);
const VEC2: Shape = Shape::floats(2);
const VEC3: Shape = Shape::floats(3);
const VEC4: Shape = Shape::floats(4);

/// Each name has its meaning, and the type that it has when the shader does not declare it.
const UNIFORMS: [(&str, Builtin, Shape); 30] = [
    ("iTime", Builtin::Time, FLOAT),
    ("iGlobalTime", Builtin::Time, FLOAT),
    ("u_time", Builtin::Time, FLOAT),
    ("uTime", Builtin::Time, FLOAT),
    ("u_timeSeconds", Builtin::Time, FLOAT),
    ("time", Builtin::Time, FLOAT),
    ("iChannelTime", Builtin::Time, FLOAT.array(4)),
    ("iResolution", Builtin::Resolution, VEC3),
    ("u_resolution", Builtin::Resolution, VEC2),
    ("uResolution", Builtin::Resolution, VEC2),
    ("u_screenSize", Builtin::Resolution, VEC2),
    ("resolution", Builtin::Resolution, VEC2),
    ("iMouse", Builtin::Drag, VEC4),
    ("iMouseButton", Builtin::Button, VEC4),
    ("u_mouse", Builtin::Pointer, VEC2),
    ("mouse", Builtin::UnitPointer, VEC2),
    ("iFrame", Builtin::Frame, Shape::INT),
    ("iGlobalFrame", Builtin::Frame, Shape::INT),
    ("u_frame", Builtin::Frame, Shape::INT),
    ("iTimeDelta", Builtin::Delta, FLOAT),
    ("u_delta", Builtin::Delta, FLOAT),
    ("iFrameRate", Builtin::FrameRate, FLOAT),
    ("iDate", Builtin::Date, VEC4),
    ("u_date", Builtin::Date, VEC4),
    ("iSampleRate", Builtin::SampleRate, FLOAT),
    ("surfaceSize", Builtin::SurfaceSize, VEC2),
    ("firebox_size", Builtin::TargetSize, VEC2),
    ("firebox_time", Builtin::Time, FLOAT),
    ("firebox_origin", Builtin::TileOrigin, VEC2),
    ("firebox_face", Builtin::CubeFace, Shape::INT),
];

const CHANNEL_SIZES: &str = "iChannelResolution";

/// Some previewers colour the pixels where this function fails. Here it does nothing, with a warning.
pub const ASSERT: &str = "st_assert";

/// These varyings are there whether or not the shader declares them.
pub const VARYINGS: [&str; 4] = ["v_texcoord", "vUv", "v_uv", "surfacePosition"];

/// Gives the meaning and the usual type of a built-in uniform.
pub fn builtin(name: &str) -> Option<(Builtin, Shape)> {
    let &(_, builtin, shape) = UNIFORMS.iter().find(|(known, ..)| *known == name)?;
    Some((builtin, shape))
}

/// Says what feeds a uniform declared as `shape`, unless the shader means something of its own by it.
pub fn source_of(name: &str, shape: Shape) -> Option<FeedSource> {
    if name == CHANNEL_SIZES {
        return Some(FeedSource::Sizes(channels(shape.length?)));
    }
    let (builtin, usual) = builtin(name)?;
    let fits =
        (shape.rows == 1) == (usual.rows == 1) && shape.length.is_some() == usual.length.is_some();
    (fits && shape.columns == 1 && shape.scalar != Scalar::Bool)
        .then_some(FeedSource::Builtin(builtin))
}

/// Says whether `name` stands for something from outside, in a shader that does not define it.
pub fn is_supplied(name: &str) -> bool {
    builtin(name).is_some()
        || VARYINGS.contains(&name)
        || name.starts_with("iChannel")
        || name == "gl_TexCoord"
}

/// Gives the N of `iChannelN`.
pub fn channel_number(name: &str) -> Option<usize> {
    let number: u8 = name.strip_prefix("iChannel")?.parse().ok()?;
    Some(number.into())
}

/// Lists the names of the first `count` channels.
pub(super) fn channels(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("iChannel{index}")).collect()
}

/// Lists the words that `tree` uses and gives no meaning.
pub(super) fn free_words(tree: &Tree) -> impl Iterator<Item = &SmolStr> {
    tree.words()
        .filter_map(|(_, word, meaning)| (meaning == Meaning::Free).then_some(&word.text))
}

/// Declares each of the hosts' names that the code uses and gives no meaning of its own.
/// `kind_of` says what a channel holds.
pub fn declare_free(tree: Tree, kind_of: impl Fn(&str) -> TextureKind) -> Tree {
    let free: BTreeSet<&str> = free_words(&tree).map(SmolStr::as_str).collect();
    let mut header = String::new();
    // A name that is used before its own declaration is the compiler's to refuse.
    for name in free.into_iter().filter(|name| tree.global(name).is_none()) {
        header += &match name {
            CHANNEL_SIZES => format!("uniform vec3 {name}[{}];", channel_count(&tree)),
            "gl_TexCoord" => "varying vec4 gl_TexCoord[1];".to_owned(),
            "gl_Color" => "const vec4 gl_Color = vec4(1.0);".to_owned(),
            ASSERT => {
                format!("void {name}(bool holds) {{}} void {name}(bool holds, int colour) {{}}")
            }
            _ if VARYINGS.contains(&name) => format!("varying vec2 {name};"),
            _ if channel_number(name).is_some() => {
                format!("uniform {} {name};", kind_of(name).sampler())
            }
            _ => match builtin(name) {
                Some((_, shape)) => format!("uniform {};", shape.declare(name)),
                None => continue,
            },
        };
    }
    let mut edits = Edits::default();
    edits.insert(0, generated(&header));
    edits.apply(tree)
}

/// Lists every name that a pass may use without declaring it. `tree` is the finished pass, which knows what
/// its channels hold, and `from_directives` has only what its directives declare.
pub fn host_names(tree: &Tree, from_directives: &Tree) -> Vec<HostName> {
    let mut names = Vec::new();
    let mut add = |name: &str, declaration: String, help| {
        let name = name.to_owned();
        names.push(HostName {
            name,
            declaration,
            help,
        });
    };
    for (name, builtin, shape) in UNIFORMS {
        if !name.starts_with("firebox_") {
            let declaration = format!("uniform {}", shape.declare(name));
            add(name, declaration, builtin.help());
        }
    }
    let count = channel_count(tree);
    for name in channels(count) {
        let declared = tree.global(&name).and_then(|id| tree.declaration_of(id));
        let sampler = declared.map_or("sampler2D", |(declaration, _)| tree.type_name(declaration));
        let help = "A picture, a sound, a video, a buffer or the keyboard, as an `#iChannel` line or `--texture` binds it.";
        add(&name, format!("uniform {sampler} {name}"), help);
    }
    let sizes = format!("uniform vec3 {CHANNEL_SIZES}[{count}]");
    let help = "The width, height and depth of each channel, in texels.";
    add(CHANNEL_SIZES, sizes, help);
    for name in VARYINGS {
        let help = match name {
            "surfacePosition" => {
                "The pixel's place from the centre of the picture, whose height is 1."
            }
            _ => "The pixel's place in the picture, from 0 to 1.",
        };
        add(name, format!("varying vec2 {name}"), help);
    }
    for (_, symbol) in from_directives.symbols().filter(|(_, each)| each.is_global) {
        let mut statements = from_directives.top_level();
        let statement = statements.find(|each| each.range.contains(&symbol.token));
        let tokens = &from_directives.tokens()[statement.map_or(0..0, |each| each.range.clone())];
        let heading = tokens.iter().take_while(|token| !token.is_any(&[";", "{"]));
        let words: Vec<&str> = heading.map(|token| token.text.as_str()).collect();
        let help = "Declared by a directive or by the header.";
        add(&symbol.name, words.join(" "), help);
    }
    names
}

/// Counts the channels: there are four, or as many as the code names.
fn channel_count(tree: &Tree) -> usize {
    tree.words()
        .filter_map(|(_, word, _)| channel_number(&word.text))
        .fold(4, |count, number| count.max(number + 1))
}
