//! Analysis: unsaved text, faults that are gone past, and pictures that are not decoded.

use super::{Analysis, Options};
use crate::testing::analyse;

fn error_lines(analysis: &Analysis) -> Vec<usize> {
    let errors = analysis.errors.iter();
    errors.map(|error| error.position().unwrap().line).collect()
}

#[test]
fn unsaved_text_takes_the_place_of_files_that_are_stale_or_absent() {
    let main = "#include \"new/../new/b.glsl\"\nvoid main() { gl_FragColor = vec4(heat); }";
    let library = "uniform float heat; // = 0.5";
    let mut options = Options::default();
    options.unsaved.insert("a.frag".into(), main.into());
    options.unsaved.insert("new/b.glsl".into(), library.into());
    let analysis = analyse(&[("a.frag", "stale")], &options);
    assert_eq!(analysis.errors, []);
    assert_eq!(analysis.sketch.unwrap().parameters[0].default, [0.5]);
}

#[test]
fn every_kind_of_fault_is_reported_and_the_tree_is_still_there() {
    let text = "#include \"absent.glsl\"
        #iUniform nonsense
        #iChannel0 \"absent.png\"
        #iChannel1 \"absent.frag\"
        uniform float heat; // = 0.5
        void mainImage(out vec4 c, vec2 p) { float local = heat + oops; }";
    let analysis = analyse(&[("a.frag", text)], &Options::default());
    let mut lines = error_lines(&analysis);
    lines.sort_unstable();
    assert_eq!(lines, [1, 2, 3, 4, 6]);
    let sketch = analysis.sketch.unwrap();
    assert_eq!(sketch.parameters[0].default, [0.5]);
    let tree = &sketch.passes[0].fragment.tree;
    assert_eq!(tree.symbols_named("local").len(), 1);

    let godot = "shader_type canvas_item;\nuniform float a = oops;\nuniform float b\nvoid fragment() { float local = ; }";
    let analysis = analyse(&[("a.gdshader", godot)], &Options::default());
    assert_eq!(error_lines(&analysis), [3, 2, 4]);
    let tree = &analysis.sketch.unwrap().passes[0].fragment.tree;
    assert_eq!(tree.symbols_named("local").len(), 1);
}

#[test]
fn a_picture_is_looked_for_but_not_decoded() {
    let text = "#iChannel0 \"broken.png\"\nvoid mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }";
    let texts = [("a.frag", text), ("broken.png", "no picture")];
    assert_eq!(analyse(&texts, &Options::default()).errors, []);
}
