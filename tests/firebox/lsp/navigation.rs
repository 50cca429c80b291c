//! Hovers, completion, signatures, definitions, references and the outline.

use super::*;

#[test]
fn a_hover_has_the_type_the_comment_the_value_the_expansion_or_the_help() {
    let mut editor = shader_with_library();
    for (marker, words) in [
        (
            "rise(at",
            &[
                "float rise(float x)",
                "Rises from 0 to 1.\nIt is \\[not\\](a link).",
            ][..],
        ),
        ("HALF = ", &["const float HALF = 0.5"]),
        (
            "GAIN;",
            &["#define GAIN (2.0 * HALF)", "Value: 1.0", "How steep."],
        ),
        ("far +=", &["float far"]),
        ("heat);", &["uniform float heat", "0.5 in 0..1"]),
        ("iResolution", &["uniform vec3 iResolution", "in pixels"]),
        ("x) * GAIN", &["float iResolution.x"]),
        (
            "mix(",
            &[
                "genType mix(genType from, genType to, float amount)",
                "A blend",
            ],
        ),
    ] {
        let hover = editor.hover(marker);
        assert!(
            words.iter().all(|words| hover.contains(words)),
            "{marker}: {hover}"
        );
    }
    editor.retype("shader_type spatial;\nuniform vec3 tint : source_color;\nvoid fragment() { ALBEDO = tint * ");
    assert!(
        editor.hover("ALBEDO").contains("linear light")
            && editor.hover("tint *").contains("uniform vec3 tint")
    );
}

#[test]
fn completion_keeps_to_scopes_and_types_in_half_typed_code() {
    let mut editor = shader_with_library();
    let start = &SHADER[..SHADER.find("#ifdef").unwrap()];
    let names = editor.complete(&format!(
        "{start} {{ float gone; }} float near = le|\n float later;"
    ));
    let has = |name: &str| names.iter().any(|each| each == name);
    assert!(
        ["level", "lamp", "rise", "GAIN", "iTime", "length", "vec3"]
            .into_iter()
            .all(has),
        "{names:?}"
    );
    assert!(
        !["gone", "later", "x", "far"].into_iter().any(has),
        "{names:?}"
    );

    assert_eq!(
        editor.complete(&format!("{start} level = 1.0 + lamp.|")),
        ["tint", "far"]
    );
    assert_eq!(
        editor.complete(&format!("{start} if (max(at, 0.0).|) {{}} }}")),
        ["yx", "x", "xy", "y", "r", "rg", "g"]
    );
    assert!(
        editor
            .complete(&format!("{start} colour = vec4(lamp.tint.r|\n}}"))
            .contains(&"rgb".into())
    );
    assert_eq!(
        editor.complete(&format!("{start} level = 1.|")),
        [] as [&str; 0]
    );
    assert_eq!(editor.complete("#include \"|"), ["lib"]);
    assert_eq!(editor.complete("#include \"lib/r|"), ["rise.glsl"]);
}

#[test]
fn signature_help_counts_the_arguments_of_the_open_call() {
    let mut editor = shader_with_library();
    let help = editor.ask("signatureHelp", "0.5), 1.0", json!({})).unwrap();
    assert_eq!(
        [&help["signatures"][0]["label"], &help["activeParameter"]],
        [
            &json!("genType mix(genType from, genType to, genType amount)"),
            &json!(2)
        ]
    );
    let help = editor.ask("signatureHelp", "heat);", json!({})).unwrap();
    assert_eq!(
        [
            &help["signatures"][0]["label"],
            &help["signatures"][0]["parameters"][1]["label"]
        ],
        [&json!("Lamp(vec3 tint, float far)"), &json!([16, 25])]
    );
}

#[test]
fn definitions_and_references_cross_includes_and_macros_and_respect_scopes() {
    let mut editor = shader_with_library();
    let place = |location: &Value| {
        format!(
            "{} {}",
            location["uri"]
                .as_str()
                .unwrap()
                .rsplit('/')
                .next()
                .unwrap(),
            summary(&location["range"])
        )
    };
    for (marker, expected) in [
        ("rise(at", "rise.glsl 2:6-10"),
        ("GAIN;", "a.frag 0:8-12"),
        ("HALF)", "a.frag 1:12-16"),
        ("level; }", "a.frag 9:12-17"),
        ("lib/", "rise.glsl 0:0-0"),
    ] {
        assert_eq!(
            place(&editor.ask("definition", marker, json!({})).unwrap()),
            expected
        );
    }
    for (marker, expected) in [
        (
            "level = rise",
            ["a.frag 8:10-15", "a.frag 13:38-43"].as_slice(),
        ),
        (
            "GAIN (",
            &["a.frag 0:8-12", "a.frag 8:47-51", "rise.glsl 2:33-37"],
        ),
    ] {
        let found = editor
            .ask(
                "references",
                marker,
                json!({ "context": { "includeDeclaration": true } }),
            )
            .unwrap();
        assert_eq!(
            found
                .as_array()
                .unwrap()
                .iter()
                .map(place)
                .collect::<Vec<_>>(),
            expected
        );
    }
}

#[test]
fn the_outline_and_the_colours_are_listed() {
    let mut editor = shader_with_library();
    let symbols = editor.ask("documentSymbol", "", json!({})).unwrap();
    let names: Vec<&Value> = symbols
        .as_array()
        .unwrap()
        .iter()
        .map(|symbol| &symbol["name"])
        .collect();
    assert_eq!(names, ["GAIN", "HALF", "Lamp", "heat", "mainImage"]);
    assert_eq!(symbols[2]["children"][1]["name"], "far");

    let colours = editor.ask("documentColor", "", json!({})).unwrap();
    assert_eq!(
        (
            summary(&colours[0]["range"]).as_str(),
            &colours[0]["color"]["blue"]
        ),
        ("7:26-40", &json!(0.25))
    );
    let picked = json!({ "range": colours[0]["range"], "color": { "red": 0, "green": 0.33333, "blue": 1, "alpha": 1 } });
    assert_eq!(
        editor.ask("colorPresentation", "", picked).unwrap()[0]["textEdit"]["newText"],
        "0.0, 0.333, 1.0"
    );
}
