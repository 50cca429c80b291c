//! The command that does what an item of the menu does.

use std::path::Path;

use firebox_core::load::{Options, Shader};
use firebox_core::sketch::{Assignment, Settings, Sketch};
use firebox_core::validate::Precision;
use firebox_export::Blend;

use super::order::ExportOrder;
use super::words::{BLENDS, word_for};
use crate::shell::{set_flag, shell_word};

/// Gives the line for a POSIX shell that carries out `order`, whose shader loads as `sketch`.
pub fn command_line(order: &ExportOrder, sketch: &Sketch) -> String {
    let ExportOrder { shader, choice, .. } = order;
    let path = path_word(shader.path());
    let mut words = Vec::new();
    if let Shader::Text { name, .. } = shader {
        // A built-in fire has no file until `new` writes one.
        let fire = name.file_stem().unwrap_or_default().display();
        words.push(format!("firebox new {path} --from {fire} &&"));
    }
    words.push(format!("firebox export {path}"));
    let pictures = order.options.pictures.iter();
    words.extend(pictures.map(|picture| path_word(Path::new(picture))));

    let output = choice.item.output_for(shader);
    words.push(flag("--to", choice.item.word()));
    words.push(format!("-o {}", path_word(&output)));
    let settings = choice.settings(&output);
    if settings.blend != Blend::Opaque {
        words.push(flag("--blend", word_for(BLENDS, settings.blend)));
    }
    if settings.is_spatial {
        words.push("--spatial".into());
    }
    if order.precision == Precision::Written {
        words.push(flag("--precision", "written"));
    }
    words.extend(loading_flags(shader, &order.options, sketch));
    words.extend(value_flags(order, sketch));
    words.join(" ")
}

/// Leaves out a texture that is for another pane, which the command would refuse.
fn loading_flags(shader: &Shader, options: &Options, sketch: &Sketch) -> Vec<String> {
    let mut flags = Vec::new();
    let part = shader.part().or(options.choice.as_deref());
    flags.extend(part.map(|part| flag("--shader", part)));
    flags.extend(options.host.iter().map(|host| flag("--host", host)));
    if let Some(folder) = &options.media {
        flags.push(format!("--media {}", path_word(folder)));
    }
    for folder in &options.include_folders {
        flags.push(format!("-I {}", path_word(folder)));
    }
    for (name, value) in &options.defines {
        flags.push(flag("-D", &format!("{name}={value}")));
    }
    for Assignment { name, value } in &options.textures {
        if sketch.channels().any(|channel| channel.name == *name) {
            flags.push(flag("--texture", &format!("{name}={value}")));
        }
    }
    flags
}

/// Keeps the preset that the shader was loaded with, since a material's brings its textures.
fn value_flags(order: &ExportOrder, sketch: &Sketch) -> Vec<String> {
    let is_own = |name: &String| sketch.presets.iter().any(|preset| preset.name == *name);
    let start = Settings {
        preset: order.options.preset.clone().filter(is_own),
        assignments: Vec::new(),
    };
    let initial = start.values(sketch).unwrap_or_default();
    let mut flags = Vec::from_iter(start.preset.map(|name| flag("--preset", &name)));
    for parameter in &sketch.parameters {
        let wanted = set_flag(parameter, &order.values);
        if wanted != set_flag(parameter, &initial) {
            flags.push(wanted);
        }
    }
    flags
}

fn flag(name: &str, value: &str) -> String {
    format!("{name} {}", shell_word(value))
}

fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    // It must not be taken for a flag.
    let start = if text.starts_with('-') { "./" } else { "" };
    shell_word(&format!("{start}{text}"))
}
