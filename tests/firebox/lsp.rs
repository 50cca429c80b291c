//! `firebox lsp`, over plain JSON-RPC.

use std::fs;

use serde_json::{Value, json};

use crate::support::lsp::{Client, position_of, uri};
use crate::support::*;

/// A server, with one file open whose text is in no file on disk.
struct Editor {
    scratch: Scratch,
    client: Client,
    uri: String,
    text: String,
    diagnostics: Vec<Value>,
}

impl Editor {
    fn open(name: &str, text: &str, on_disk: &[(&str, &str)]) -> Self {
        let scratch = Scratch::new();
        on_disk
            .iter()
            .for_each(|(name, text)| scratch.write(name, text));
        let mut client = Client::start(&mut scratch.command(FIREBOX, "lsp"), &scratch.path(""));
        let uri = uri(&scratch.path(name));
        Self {
            diagnostics: client.open(&uri, text),
            scratch,
            client,
            uri,
            text: text.to_owned(),
        }
    }

    fn retype(&mut self, text: &str) -> Vec<String> {
        self.text = text.to_owned();
        self.diagnostics = self.client.change(&self.uri, json!({ "text": text }));
        summaries(&self.diagnostics)
    }

    #[track_caller]
    fn ask(&mut self, method: &str, marker: &str, more: Value) -> Result<Value, Value> {
        self.client
            .ask(method, &self.uri, position_of(&self.text, marker), more)
    }

    #[track_caller]
    fn hover(&mut self, marker: &str) -> String {
        self.ask("hover", marker, json!({})).unwrap()["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// What is offered at the `|` of `text`.
    #[track_caller]
    fn complete(&mut self, text: &str) -> Vec<String> {
        self.retype(&text.replace('|', ""));
        let items = self
            .client
            .ask("completion", &self.uri, position_of(text, "|"), json!({}))
            .unwrap();
        items
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["label"].as_str().unwrap().to_owned())
            .collect()
    }

    /// The text of the file called `name` after a workspace edit.
    fn edited(&self, name: &str, edit: &Value) -> String {
        let own = uri(&self.scratch.path(name));
        let mut text = if own == self.uri {
            self.text.clone()
        } else {
            self.scratch.read(name)
        };
        for edit in edit["changes"][&own].as_array().into_iter().flatten().rev() {
            let offset = |end: &str| {
                let [line, character] = ["line", "character"]
                    .map(|key| edit["range"][end][key].as_u64().unwrap() as usize);
                text.split_inclusive('\n')
                    .take(line)
                    .map(str::len)
                    .sum::<usize>()
                    + character
            };
            text.replace_range(
                offset("start")..offset("end"),
                edit["newText"].as_str().unwrap(),
            );
        }
        text
    }
}

/// `line:start-end`, counted from 0.
fn summary(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

fn summaries(diagnostics: &[Value]) -> Vec<String> {
    diagnostics
        .iter()
        .map(|each| {
            format!(
                "{} {}",
                summary(&each["range"]),
                each["message"].as_str().unwrap()
            )
        })
        .collect()
}

const LIBRARY: &str =
    "// Rises from 0 to 1.\n// It is [not](a link).\nfloat rise(float x) { return x * GAIN; }\n";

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

fn shader_with_library() -> Editor {
    Editor::open("a.frag", SHADER, &[("lib/rise.glsl", LIBRARY)])
}

#[test]
fn errors_have_the_words_of_check_and_inactive_code_is_dimmed() {
    let mut editor = shader_with_library();
    let [inactive] = &editor.diagnostics[..] else {
        panic!("{:?}", editor.diagnostics)
    };
    assert_eq!(
        [&inactive["range"]["start"]["line"], &inactive["tags"]],
        [&json!(11), &json!([1])]
    );

    let broken =
        "/* 🔥é */ void mainImage(out vec4 c, vec2 p) {\r\n  /* 🔥 */ c = vec4(iTme);\r\n}";
    assert_eq!(
        editor.retype(broken),
        ["1:20-24 `iTme`: undeclared identifier (did you mean `iTime`?)"]
    );
    editor.scratch.write("b.frag", broken);
    editor
        .scratch
        .run("check b.frag --format short")
        .fails(&["`iTme`: undeclared identifier (did you mean `iTime`?)"]);

    let at = json!({ "line": 1, "character": 22 });
    let typed = editor.client.change(
        &editor.uri,
        json!({ "range": { "start": at, "end": at }, "text": "i" }),
    );
    assert_eq!(typed, [] as [Value; 0]);
    assert_eq!(
        editor.scratch.names(),
        ["b.frag", "lib"],
        "the server writes nothing"
    );
}

#[test]
fn every_dialect_is_judged_with_its_own_names_and_no_gpu() {
    for (name, good, bad) in [
        (
            "a.gdshader",
            "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(UV, TIME, 1); }",
            "UV",
        ),
        (
            "a.frag",
            "uniform float u_time;\nvoid main() { gl_FragColor = vec4(u_time); }",
            "u_time)",
        ),
        (
            "a.frag",
            "#version 330\nout vec4 c; void main() { c = vec4(gl_FragCoord.x * 2); }",
            "gl_FragCoord",
        ),
        (
            "a.frag",
            "#iUniform float k = 1.0\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(k); }",
            "k)",
        ),
    ] {
        let mut editor = Editor::open(name, good, &[]);
        assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
        let errors = editor.retype(&good.replace(bad, &format!("no{bad}")));
        assert!(
            errors[0].starts_with("1:") && errors[0].contains("undeclared"),
            "{errors:?}"
        );
    }
}

#[test]
fn an_include_is_judged_in_a_shader_that_uses_it() {
    let mut editor = Editor::open("lib/rise.glsl", LIBRARY, &[("a.frag", SHADER)]);
    assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
    assert!(editor.hover("GAIN").contains("How steep."));
    assert!(editor.retype(&LIBRARY.replace("GAIN", "HALT"))[0].contains("did you mean `HALF`?"));

    let in_shader = summaries(
        &editor
            .client
            .open(&uri(&editor.scratch.path("a.frag")), SHADER),
    );
    assert!(
        in_shader[0].starts_with("2:9-24 in rise.glsl:3: `HALT`"),
        "{in_shader:?}"
    );
}

#[test]
fn a_library_that_nothing_uses_has_only_its_syntax_judged() {
    let mut editor = Editor::open("rise.glsl", LIBRARY, &[]);
    assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
    assert!(editor.retype("float f() { return 1.0 }")[0].contains("syntax error"));
}

#[test]
fn an_include_that_is_deleted_or_comes_back_is_noticed_with_no_key() {
    let mut editor = shader_with_library();
    let first_message = |message: &Value| {
        message["params"]["diagnostics"][0]["message"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    fs::remove_file(editor.scratch.path("lib/rise.glsl")).unwrap();
    editor
        .client
        .wait_for(|message| first_message(message).contains("cannot include `lib/rise.glsl`"));
    editor.scratch.write("lib/rise.glsl", LIBRARY);
    editor
        .client
        .wait_for(|message| first_message(message) == "this code is not active");
}

#[test]
fn hints_are_quick_fixes() {
    let mut editor = Editor::open("a.frag", "", &[]);
    for (wrong, right) in [
        ("float x = iTme;", "float x = iTime;"),
        ("float x = frac(p.x);", "float x = fract(p.x);"),
        ("float x = 1.0\n", "float x = 1.0;\n"),
        ("float x = p.x * 2 + 1;", "float x = p.x * 2.0 + 1.0;"),
        ("float x = 1.0 − p.x;", "float x = 1.0 - p.x;"),
    ] {
        let text = |statement: &str| {
            format!("void mainImage(out vec4 c, vec2 p) {{\n{statement} c = vec4(x); }}")
        };
        editor.retype(&text(wrong));
        let parameters =
            json!({ "range": editor.diagnostics[0]["range"], "context": { "diagnostics": [] } });
        let actions = editor.ask("codeAction", "c =", parameters).unwrap();
        assert_eq!(actions[0]["kind"], "quickfix", "{wrong}");
        editor.text = editor.text.replace('−', "_");
        assert_eq!(editor.edited("a.frag", &actions[0]["edit"]), text(right));
    }
}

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

#[test]
fn bad_messages_get_errors_and_the_server_lives_on() {
    let mut editor = Editor::open("dossier été/a b.frag", &solid(RED), &[]);
    let client = &mut editor.client;
    let expect_error = |client: &mut Client, code: i64| {
        client.wait_for(|message| message["error"]["code"] == code)
    };
    client.send("{ not JSON");
    expect_error(client, -32700);
    client.send_bytes(b"Nonsense: \xff\r\n\r\n");
    expect_error(client, -32700);
    client.send(r#"{ "id": 77, "method": 5 }"#);
    assert_eq!(expect_error(client, -32600)["id"], 77);
    assert_eq!(
        client.request("no/suchThing", json!({})).unwrap_err()["code"],
        -32601
    );
    assert_eq!(
        client
            .request("textDocument/hover", json!({ "position": 3 }))
            .unwrap_err()["code"],
        -32602
    );
    client.notify("textDocument/didChange", json!([]));

    let far = json!({ "line": 99, "character": 99 });
    assert_eq!(
        client.ask("hover", &editor.uri, far.clone(), json!({})),
        Ok(Value::Null)
    );
    assert!(
        client
            .ask("hover", "file:///not-open.frag", far, json!({}))
            .is_err()
    );
    assert!(
        summaries(&client.open("untitled:Untitled-1", &shader("nothing")))[0].contains("`nothing`")
    );
    assert!(editor.retype(&"// Padding.\n".repeat(3 << 19))[0].contains("limit"));
    assert!(editor.ask("completion", "Padding", json!({})).is_ok());
    assert_eq!(editor.retype(&solid(RED)), [] as [&str; 0]);

    editor.client.request("shutdown", Value::Null).unwrap();
    editor.client.notify("exit", Value::Null);
    assert_eq!(editor.client.server.exit_status(), Some(0));
}

#[test]
fn every_request_is_answered_at_every_place_of_every_prefix() {
    let mut editor = shader_with_library();
    for end in (0..SHADER.len()).step_by(7) {
        editor.retype(&SHADER[..end]);
        for back in [0, 3] {
            let at = position_of(&format!("{}|", &SHADER[..end.saturating_sub(back)]), "|");
            for method in [
                "hover",
                "completion",
                "signatureHelp",
                "definition",
                "references",
                "rename",
                "documentSymbol",
                "documentColor",
            ] {
                let more =
                    json!({ "newName": "fresh", "context": { "includeDeclaration": false } });
                let code = editor
                    .client
                    .ask(method, &editor.uri, at.clone(), more)
                    .err()
                    .map(|error| error["code"].clone());
                assert!(
                    code.is_none_or(|code| method == "rename" && code == -32803),
                    "{method} after {end} bytes"
                );
            }
        }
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

#[test]
fn unsaved_text_is_read_through_a_link() {
    let shader = "#include \"link/lib.glsl\"\nvoid main() { gl_FragColor = vec4(level()); }";
    let mut editor = Editor::open(
        "a.frag",
        shader,
        &[("real/lib.glsl", "float level() { return 1.0; }")],
    );
    std::os::unix::fs::symlink("real", editor.scratch.path("link")).unwrap();
    assert_eq!(editor.retype(shader), [] as [&str; 0]);
    let library = uri(&editor.scratch.path("real/lib.glsl"));
    let diagnostics = editor
        .client
        .open(&library, "float level() { return nothing; }");
    assert!(summaries(&diagnostics)[0].contains("`nothing`"));
}

#[test]
fn a_cube_pass_is_judged_by_its_code_alone() {
    let text = "void mainCubemap(out vec4 c, vec2 p, vec3 from, vec3 ray) { c = vec4(ray, 1); }";
    let mut editor = Editor::open("cube.frag", text, &[]);
    assert_eq!(summaries(&editor.diagnostics), [] as [&str; 0]);
    assert!(editor.retype(&text.replace("(ray", "(rya"))[0].contains("`rya`"));
}
