//! Renames, and those that are refused.

use super::*;

#[test]
fn a_rename_reaches_other_shaders_inactive_code_and_presets() {
    let mut editor = shader_with_library();
    let other = "#define GAIN 1.0\n#include \"lib/rise.glsl\"\nvoid main() { gl_FragColor = vec4(rise(0.5)); }";
    editor.scratch.write("b.frag", other);
    let edit = editor
        .ask("rename", "rise(at", json!({ "newName": "climb" }))
        .unwrap();
    assert_eq!(
        editor.edited("b.frag", &edit),
        other.replace("rise(", "climb(")
    );
    assert_eq!(
        editor.edited("lib/rise.glsl", &edit),
        LIBRARY.replace("rise(", "climb(")
    );

    for (marker, old) in [("heat;", "heat"), ("far;", "far"), ("HALF = ", "HALF")] {
        let edit = editor
            .ask("rename", marker, json!({ "newName": "fresh" }))
            .unwrap();
        assert_eq!(editor.edited("a.frag", &edit), SHADER.replace(old, "fresh"));
    }
    let edit = editor
        .ask("rename", "level = rise", json!({ "newName": "fresh" }))
        .unwrap();
    assert_eq!(
        editor.edited("a.frag", &edit).replace("fresh", "level"),
        SHADER
    );
    assert_eq!(editor.edited("a.frag", &edit).matches("fresh").count(), 3);
}

#[test]
fn a_rename_that_would_change_the_shader_is_refused_with_the_reason() {
    let mut editor = shader_with_library();
    for (marker, name, reason) in [
        ("iResolution", "size", "not declared in the shader"),
        ("mainImage", "draw", "the host goes by"),
        ("level = rise", "vec3", "cannot be a name"),
        ("level = rise", "at", "would"),
        ("level = rise", "HALF", "what other code means"),
        ("heat;", "u_time", ""),
    ] {
        editor.retype(
            &SHADER
                .replace("; // = 0.5 in 0..1", ";")
                .replace("vec3(level)", "vec3(level, HALF, 0)"),
        );
        let error = editor
            .ask("rename", marker, json!({ "newName": name }))
            .unwrap_err();
        assert!(
            error["message"].as_str().unwrap().contains(reason),
            "{name}: {error}"
        );
    }
}

#[test]
fn a_rename_follows_the_name_through_shared_includes_and_unused_libraries() {
    let shader =
        "float gain = 1.0;\n#include \"lib.glsl\"\nvoid main() { gl_FragColor = vec4(level()); }";
    let library = "float level() { return gain; }";
    let unused = "#include \"lib.glsl\"\nfloat twice() { return 2.0 * level(); }";
    let mut editor = Editor::open(
        "a.frag",
        shader,
        &[("lib.glsl", library), ("unused.glsl", unused)],
    );
    let others: Vec<String> = (0..40).map(|number| format!("b{number}.frag")).collect();
    others
        .iter()
        .for_each(|name| editor.scratch.write(name, shader));
    for old in ["gain", "level"] {
        let edit = editor
            .ask("rename", old, json!({ "newName": "fresh" }))
            .unwrap();
        let shaders = others.iter().map(|name| (name.as_str(), shader));
        for (name, text) in shaders.chain([
            ("a.frag", shader),
            ("lib.glsl", library),
            ("unused.glsl", unused),
        ]) {
            assert_eq!(
                editor.edited(name, &edit),
                text.replace(old, "fresh"),
                "{name}"
            );
        }
    }
}

#[test]
fn a_rename_keeps_inactive_branches_working_or_is_refused() {
    let text = "struct S { float far; }; struct T { float far; };
void main() {
    T t;
#ifdef FINE
    float steps = t.far, spare = steps;
#else
    float steps = 2.0;
#endif
    gl_FragColor = vec4(steps);
}";
    let mut editor = Editor::open("a.frag", text, &[]);
    let edit = editor
        .ask("rename", "steps = 2", json!({ "newName": "fresh" }))
        .unwrap();
    assert_eq!(
        editor.edited("a.frag", &edit),
        text.replace("steps", "fresh")
    );
    for (marker, name) in [
        ("steps = 2", "spare"),
        ("steps = t", "fresh"),
        ("far", "fresh"),
    ] {
        let error = editor
            .ask("rename", marker, json!({ "newName": name }))
            .unwrap_err();
        assert!(
            error["message"].as_str().unwrap().contains("inactive"),
            "{error}"
        );
    }
}
