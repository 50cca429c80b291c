//! Hovers, completion, signatures, definitions, references and the outline.

use super::*;

#[test]
fn a_hover_has_the_type_the_comment_the_value_the_expansion_or_the_help() {
    let shader = Fixture::shader(SHADER);
    assert_snapshot!(shader.hover("|rise(at"), @"float rise(float x) ¶ Rises from 0 to 1.");
    assert_snapshot!(shader.hover("|HALF = "), @"const float HALF = 0.5");
    assert_snapshot!(shader.hover("|GAIN;"), @"#define GAIN (2.0 * HALF) ¶ // Value: 1.0 ¶ How steep.");
    assert_snapshot!(shader.hover("|far +="), @"float far");
    assert_snapshot!(shader.hover("|heat);"), @"uniform float heat ¶ = 0.5 in 0..1");
    assert_snapshot!(shader.hover("iResolution.|x"), @"float iResolution.x");
    let text = "shader_type spatial;\nuniform vec3 tint : source_color;\nvoid fragment() { ALBEDO = tint * ";
    let godot = Fixture::shader(text);
    assert_snapshot!(godot.hover("|tint *"), @"uniform vec3 tint");
    assert!(godot.hover("|ALBEDO").contains("linear light"));
    let size = shader.hover("|iResolution");
    assert!(size.starts_with("uniform vec3 iResolution") && size.contains("in pixels"));
    let mix = shader.hover("|mix(");
    assert!(mix.contains("genType mix(genType from, genType to, float amount)"));
    assert!(mix.contains("A blend"));
}

/// Lists what is offered at the `|` of `text`.
fn offered(text: &str) -> String {
    let plain = text.replace('|', "");
    let mut fixture = Fixture::shader(&plain);
    fixture.0.push(("project.godot", ""));
    fixture.ask_at(text, |workspace, index, place| {
        let paths = complete_path(workspace.world.files, &index, place);
        let found = paths.map_or_else(|| complete(&index, place), |paths| paths.entries);
        Vec::from_iter(found.into_iter().map(|each| each.label)).join(" ")
    })
}

#[test]
fn completion_keeps_to_scopes_and_types_in_half_typed_code() {
    let start = &SHADER[..SHADER.find("#ifdef").unwrap()];
    let after = |typed: &str| offered(&format!("{start} {typed}"));
    let names = after("{ float gone; } float near = le|\n float later;");
    let has = |name: &str| names.split(' ').any(|each| each == name);
    let in_scope = ["level", "lamp", "rise", "GAIN", "iTime", "length", "vec3"];
    assert!(in_scope.into_iter().all(has), "{names}");
    assert!(
        !["gone", "later", "x", "far"].into_iter().any(has),
        "{names}"
    );

    assert_snapshot!(after("level = 1.0 + lamp.|"), @"tint far");
    assert_snapshot!(after("if (max(at, 0.0).|) {} }"), @"yx x xy y r rg g");
    assert_snapshot!(after("colour = vec4(lamp.tint.r|\n}"), @"yx x xy xyz y yz z r rg rgb g gb b xz");
    assert_eq!(after("level = 1.|"), "");
    assert_snapshot!(offered("#include \"|"), @"lib project.godot");
    assert_snapshot!(offered("#include \"lib/r|"), @"rise.glsl");
    assert_snapshot!(offered("#include \"res://lib/|"), @"rise.glsl");
}

#[test]
fn signature_help_counts_the_arguments_of_the_open_call() {
    let at = |marked| {
        let help = Fixture::shader(SHADER).ask_at(marked, |_, index, place| {
            signature_help(&index, place).unwrap()
        });
        format!("{} at {}", help.signatures[0].label(), help.argument)
    };
    assert_snapshot!(at("|0.5), 1.0"), @"genType mix(genType from, genType to, genType amount) at 2");
    assert_snapshot!(at("|heat);"), @"Lamp(vec3 tint, float far) at 1");
}

#[test]
fn definitions_and_references_cross_includes_and_macros_and_respect_scopes() {
    let shader = Fixture::shader(SHADER);
    let declared = |marked| {
        shader.ask_at(marked, |_, index, place| {
            shown(&index, definition(&index, place).unwrap())
        })
    };
    assert_snapshot!(declared("|rise(at"), @r#"/lib/rise.glsl:2:7 "rise""#);
    assert_snapshot!(declared("|GAIN;"), @r#"/a.frag:1:9 "GAIN""#);
    assert_snapshot!(declared("|HALF)"), @r#"/a.frag:2:13 "HALF""#);
    assert_snapshot!(declared("|level; }"), @r#"/a.frag:10:13 "level""#);
    assert_snapshot!(declared("|lib/"), @r#"/lib/rise.glsl:1:1 """#);

    let uses = |marked| {
        let words = shader.ask_at(marked, |workspace, index, place| {
            workspace.references(&index, place, true)
        });
        let texts = String::from_iter(words.values().map(|file| file.renamed("@")));
        let lines = texts.lines().filter(|line| line.contains('@'));
        Vec::from_iter(lines.map(str::trim)).join("\n")
    };
    assert_snapshot!(uses("|level = rise"), @"
    float @ = rise(at.x / iResolution.x) * GAIN;
    colour = vec4(mix(lamp.tint, vec3(@), 0.5), 1.0);
    ");
    assert_snapshot!(uses("|GAIN ("), @"
    #define @ (2.0 * HALF) // How steep.
    float level = rise(at.x / iResolution.x) * @;
    float rise(float x) { return x * @; }
    ");
}

#[test]
fn the_outline_and_the_colours_are_listed() {
    Fixture::shader(SHADER).ask_at("|", |_, index, place| {
        let items = outline(&index, place.file);
        let names = Vec::from_iter(items.iter().map(|item| item.name.as_str()));
        assert_eq!(names, ["GAIN", "HALF", "Lamp", "heat", "mainImage"]);
        assert_eq!(items[2].children[1].name, "far");

        let (span, levels) = colours(&index, place.file).pop_first().unwrap();
        assert_snapshot!(shown(&index, span), @r#"/a.frag:8:27 "1.0, 0.5, 0.25""#);
        assert_eq!(levels, [1.0, 0.5, 0.25]);
    });
    assert_snapshot!(colour_text([0.0, 0.33333, 1.0]), @"0.0, 0.333, 1.0");
}
