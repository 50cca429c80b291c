//! Each rule, with code that Godot refuses and code like it that Godot takes.

use firebox_glsl::diagnostic::{Code, Diagnostic, Severity};

use crate::load::Options;
use crate::testing::{analyse, engine_refusals};

/// The file says how it is written.
const CASES: &str = include_str!("cases.txt");
const MARK: char = '§';

fn refusals(texts: &[(&str, &str)]) -> Vec<Diagnostic> {
    engine_refusals(texts)
        .unwrap_or_else(|failure| Some(failure.0))
        .unwrap()
}

fn warnings(name: &str, text: &str) -> Vec<Diagnostic> {
    let analysis = analyse(&[(name, text)], &Options::default());
    assert_eq!(analysis.errors, []);
    let mut notes = analysis.sketch.unwrap().notes;
    notes.retain(|note| note.severity == Severity::Warning);
    notes
}

#[test]
fn each_case_is_refused_at_its_mark_or_else_taken() {
    let mut frame = "";
    let mut wrong = Vec::new();
    for line in CASES
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with("//"))
    {
        if let Some(next) = line.strip_prefix("== ") {
            frame = next;
            continue;
        }
        let marked = frame.replace("...", line).replace('¶', "\n");
        let found = refusals(&[("a.gdshader", &marked.replace(MARK, ""))]);
        let places: Vec<usize> = found
            .iter()
            .map(|it| it.span().unwrap().range().start)
            .collect();
        let is_complete = |it: &Diagnostic| it.code == Code::GodotRefuses && it.hint.is_some();
        if places != Vec::from_iter(marked.find(MARK)) || !found.iter().all(is_complete) {
            let said: Vec<String> = found.iter().map(Diagnostic::short).collect();
            wrong.push(format!("{line}\n    {said:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_load_gives_the_same_findings_as_warnings() {
    let text =
        "shader_type canvas_item;\nfloat heat = 0.5;\nvoid fragment() { COLOR.r = heat * 2; }";
    let mut errors = refusals(&[("a.gdshader", text)]);
    assert_eq!(errors.len(), 2);
    for error in &mut errors {
        assert_eq!(error.severity, Severity::Error);
        error.severity = Severity::Warning;
    }
    let short = |all: &[Diagnostic]| all.iter().map(Diagnostic::short).collect::<Vec<_>>();
    assert_eq!(short(&warnings("a.gdshader", text)), short(&errors));
}

#[test]
fn a_shader_for_godot_3_is_refused_only_when_the_verdict_is_asked_for() {
    let old_hint = "shader_type canvas_item; uniform vec4 tint : hint_color = vec4(1.0);";
    for (name, text) in [
        ("a.gdshader", old_hint),
        ("a.shader", "shader_type canvas_item;"),
    ] {
        assert_eq!(refusals(&[(name, text)]).len(), 1);
        assert_eq!(warnings(name, text), []);
    }
}

#[test]
fn a_material_is_judged_by_its_shader_and_that_by_its_includes() {
    let material = "[gd_resource type=\"ShaderMaterial\" format=3]
[ext_resource type=\"Shader\" path=\"a.gdshader\" id=\"1\"]
[resource]
shader = ExtResource(\"1\")";
    let found = refusals(&[
        ("a.tres", material),
        (
            "a.gdshader",
            "shader_type canvas_item;\n#include \"b.gdshaderinc\"",
        ),
        ("b.gdshaderinc", "\n\nfloat heat;"),
    ]);
    assert!(found[0].short().contains("b.gdshaderinc:3:7"), "{found:?}");
}

#[test]
fn another_host_has_no_verdict() {
    assert_eq!(engine_refusals(&[("a.frag", "void main() {}")]), Ok(None));
}
