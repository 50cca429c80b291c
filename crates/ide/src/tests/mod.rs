//! An editor's questions, asked of files in memory.

mod navigation;
mod problems;
mod rename;

use std::path::Path;
use std::rc::Rc;

use firebox_angle::Angle;
use firebox_core::World;
use firebox_core::files::MemoryFiles;
use firebox_core::load::Options;
use firebox_glsl::Span;
use insta::assert_snapshot;

use super::*;

const LIBRARY: &str = "// Rises from 0 to 1.\nfloat rise(float x) { return x * GAIN; }\n";

const SHADER: &str = "#define GAIN (2.0 * HALF) // How steep.
const float HALF = 1.0 / 2.0;
#include \"lib/rise.glsl\"
struct Lamp { vec3 tint; float far; };
uniform float heat; // = 0.5 in 0..1
// preset hot: heat=1
void mainImage(out vec4 colour, vec2 at) {
    Lamp lamp = Lamp(vec3(1.0, 0.5, 0.25), heat);
    float level = rise(at.x / iResolution.x) * GAIN;
    { float level = 1.0; lamp.far += level; }
#ifdef DEBUG
    level = lamp.far;
#endif
    colour = vec4(mix(lamp.tint, vec3(level), 0.5), 1.0);
}
";

/// A `Fixture` is some files, of which the first is open in the editor.
struct Fixture<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Fixture<'a> {
    /// Opens `text` as `a.frag`, beside `LIBRARY`.
    fn shader(text: &'a str) -> Self {
        Self(vec![("a.frag", text), ("lib/rise.glsl", LIBRARY)])
    }

    fn ask<T>(&self, question: impl FnOnce(&Workspace<'_>, FileContext) -> T) -> T {
        let world = World {
            files: &MemoryFiles::of(&self.0[1..]),
            validator: &Angle,
        };
        let mut workspace = Workspace::new(world, Options::default());
        workspace.folders.push("/".into());
        let (name, text) = self.0[0];
        let path = Path::new("/").join(name);
        workspace.set_text(&path, Some(text));
        let context = workspace.context(&path);
        question(&workspace, context)
    }

    /// Asks at the `|` of `marked`, which is otherwise a part of the open text.
    fn ask_at<T>(
        &self,
        marked: &str,
        question: impl FnOnce(&Workspace<'_>, Rc<Index>, Span) -> T,
    ) -> T {
        let start = self.0[0].1.find(&marked.replace('|', "")).unwrap();
        let offset = start + marked.find('|').unwrap();
        self.ask(|workspace, context| {
            let place = Span::new(context.file.unwrap(), offset..offset);
            question(workspace, context.index, place)
        })
    }

    /// Gives the hover at a mark, on one line.
    fn hover(&self, marked: &str) -> String {
        let help = self.ask_at(marked, |_, index, place| hover(&index, place).unwrap());
        format!("{}\n{}", help.code, help.text)
            .trim()
            .replace('\n', " ¶ ")
    }
}

/// Gives `path:line:column` for the start of `span`, and the text in it.
fn shown(index: &Index, span: Span) -> String {
    let source = &index.sources[span.file];
    let at = source.position(span.range());
    let text = index.sources.text(span);
    format!(
        "{}:{}:{} {text:?}",
        source.path.display(),
        at.line,
        at.column
    )
}
