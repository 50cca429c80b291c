use std::fs;
use std::path::{Path, PathBuf};

use firebox_core::files::encoding;
use firebox_core::load::{Options, Shader};
use firebox_core::sketch::{Sketch, Values};
use firebox_glsl::text::Encoding;
use firebox_testing::Scratch;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::error::EditError;
use crate::request::load_alone;

const MAIN: &str = "void main() {}";

fn load(path: &Path) -> Sketch {
    let loaded = load_alone(&Shader::File(path.into()), &Options::default());
    loaded.outcome.unwrap()
}

fn write_defaults(sketch: &Sketch, values: &Values) -> Result<Vec<PathBuf>, EditError> {
    super::write_defaults(sketch, &Options::default(), values)
}

fn write_preset(sketch: &Sketch, name: &str, values: &Values) -> Result<Vec<PathBuf>, EditError> {
    super::write_preset(sketch, &Options::default(), name, values)
}

/// Makes a folder that lasts as long as the first result, and names a file in it.
fn temporary(name: &str) -> (Scratch, PathBuf) {
    let folder = Scratch::new();
    let path = folder.path(name);
    (folder, path)
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

fn values(pairs: &[(&str, &[f64])]) -> Values {
    let pair = |&(name, value): &(&str, &[f64])| (name.to_owned(), value.to_vec());
    pairs.iter().map(pair).collect()
}

#[test]
fn each_way_of_giving_a_default_is_edited_in_place() {
    let (_folder, path) = temporary("a.frag");
    for (before, value, after) in [
        (
            "uniform float p; // = 0.55 in 0..1 Heat",
            &[0.25][..],
            "uniform float p; // = 0.25 in 0..1 Heat",
        ),
        (
            "uniform vec3 p; //=1,0.45,0 color",
            &[0.0, 0.5, 1.0],
            "uniform vec3 p; //=0, 0.5, 1 color",
        ),
        (
            "uniform int p; // = b of a|b",
            &[0.0],
            "uniform int p; // = a of a|b",
        ),
        (
            "shader_type spatial;\nuniform float p : hint_range(0, 4) = 1; // a",
            &[2.5],
            "shader_type spatial;\nuniform float p : hint_range(0, 4) = 2.5; // a",
        ),
        (
            "shader_type spatial;\nuniform vec3 p : source_color;",
            &[0.0, 0.5, 1.0],
            "shader_type spatial;\nuniform vec3 p : source_color = vec3(0.0, 0.5, 1.0);",
        ),
        (
            "uniform float p; // in 0-1 units",
            &[2.0],
            "uniform float p; // = 2 - in 0-1 units",
        ),
        ("uniform bool p;", &[1.0], "uniform bool p; // = true"),
        (
            "uniform float p; // how hot",
            &[2.0],
            "uniform float p; // = 2 how hot",
        ),
        (
            "uniform float p, q; // = 3",
            &[2.0],
            "uniform float p /* = 2 */, q; // = 3",
        ),
        (
            "uniform vec2 p = vec2(1.0) * 2.0;",
            &[3.0, 4.0],
            "uniform vec2 p = vec2(3.0, 4.0);",
        ),
        (
            "#iUniform color3 p = color3(1) in {0, 1}",
            &[0.0, 0.5, 1.0],
            "#iUniform color3 p = color3(0.0, 0.5, 1.0) in {0, 1}",
        ),
    ] {
        fs::write(&path, format!("{before}\n{MAIN}")).unwrap();
        write_defaults(&load(&path), &values(&[("p", value)])).unwrap();
        assert_eq!(read(&path), format!("{after}\n{MAIN}"));
        assert_eq!(load(&path).parameter("p").unwrap().default, value);
    }
}

#[cfg(unix)]
#[test]
fn encoding_line_ends_mode_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (folder, real) = temporary("real.frag");
    let link = folder.path("link.frag");
    symlink(&real, &link).unwrap();
    for (mark, encoding) in [
        ("\u{FEFF}", Encoding::Utf16Le),
        ("", Encoding::Legacy),
        ("\u{FEFF}", Encoding::Utf8),
    ] {
        let bytes = |preset: &str| {
            let text = format!("{mark}// très\r\nuniform float p; /* a\r\nb */{preset}\r\n{MAIN}");
            encoding::encode(&text, encoding).unwrap()
        };
        fs::write(&real, bytes("")).unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        write_preset(&load(&link), "hot", &values(&[("p", &[9.0])])).unwrap();
        write_preset(&load(&link), "hot", &values(&[("p", &[2.0])])).unwrap();

        assert_eq!(fs::read(&real).unwrap(), bytes("\r\n// preset hot: p=2"));
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert!(link.is_symlink());
    }
}

#[test]
fn a_preset_stays_inside_what_encloses_the_code() {
    let (folder, path) = temporary("a.frag");
    folder.write("p.glsl", "uniform float p;");
    for (code, gap, closer) in [
        ("<script>uniform float p; void main() {}", "\n", "</script>"),
        (
            "<script>uniform float p; void main() {} // end",
            "\n",
            "</script>\n",
        ),
        (
            "```glsl\n#include \"p.glsl\"\nvoid main() {}",
            "",
            "\n```\n",
        ),
    ] {
        fs::write(&path, format!("{code}{closer}")).unwrap();
        write_preset(&load(&path), "hot", &values(&[("p", &[2.0])])).unwrap();
        let expected = format!("{code}\n// preset hot: p=2{gap}{closer}");
        assert_eq!(read(&path), expected);
        assert_eq!(load(&path).presets[0].values, values(&[("p", &[2.0])]));
    }
}

#[test]
fn a_preset_follows_the_whole_of_a_long_declaration() {
    let (_folder, path) = temporary("a.frag");
    for declaration in [
        "uniform float p = 0.5 *\n2.0;",
        "uniform float p =\n#ifndef A\n0.4\n#else\n1.6\n#endif\n;",
    ] {
        fs::write(&path, format!("{declaration}\n{MAIN}")).unwrap();
        write_preset(&load(&path), "hot", &values(&[("p", &[2.0])])).unwrap();
        let expected = format!("{declaration}\n// preset hot: p=2\n{MAIN}");
        assert_eq!(read(&path), expected);
    }
}

#[test]
fn a_json_project_is_never_written() {
    let (_folder, path) = temporary("a.json");
    let text =
        r#"{"renderpass": [{"code": "uniform float p; void mainImage(out vec4 c, vec2 at) {}"}]}"#;
    fs::write(&path, text).unwrap();
    let sketch = load(&path);
    let values = values(&[("p", &[2.0])]);

    let outcome = write_preset(&sketch, "hot", &values);
    assert!(matches!(outcome, Err(EditError::NotOnDisk(_))));
    let outcome = write_defaults(&sketch, &values);
    assert!(matches!(outcome, Err(EditError::NotOnDisk(_))));
    assert_eq!(read(&path), text);
}

#[test]
fn a_default_goes_to_the_file_that_declares_it() {
    let (folder, path) = temporary("a.frag");
    let included = folder.path("p.glsl");
    fs::write(&included, "uniform float p; // = 1").unwrap();
    fs::write(&path, format!("#include \"p.glsl\"\n{MAIN}")).unwrap();

    let written = write_defaults(&load(&path), &values(&[("p", &[2.0])])).unwrap();
    assert_eq!(read(&included), "uniform float p; // = 2");
    assert_eq!(written, [included]);
}

#[test]
fn a_file_that_changed_underneath_is_left_alone() {
    let (folder, path) = temporary("a.frag");
    fs::write(&path, format!("uniform float p; // = 1\n{MAIN}")).unwrap();
    let sketch = load(&path);
    fs::write(&path, "newer work").unwrap();

    let outcome = write_defaults(&sketch, &values(&[("p", &[2.0])]));
    assert!(matches!(outcome, Err(EditError::Changed(_))));
    assert_eq!(read(&path), "newer work");
    assert_eq!(folder.names().len(), 1);
}

/// Tries to make 0.6 the default of `p` in a file of `bytes`, and gives the outcome and the bytes afterwards.
fn tune(bytes: impl AsRef<[u8]>) -> (Result<(), String>, Vec<u8>) {
    let (folder, path) = temporary("a.frag");
    fs::write(&path, bytes).unwrap();
    let outcome = write_defaults(&load(&path), &values(&[("p", &[0.6])]));
    assert_eq!(folder.names().len(), 1);
    let outcome = outcome.map(drop).map_err(|error| error.to_string());
    (outcome, fs::read(&path).unwrap())
}

const MACROS: &str =
    "#define PICK(a, b) a\n#define SWAP(a, b) b - a\n#define SQUARE(x) x * x\n#define ONE() 1.0\n";

#[test]
fn an_initialiser_with_macros_or_branches_is_written_whole() {
    for (before, after) in [
        ("2.0 * PICK(0.4, 0.2);", "0.6;"),
        ("PICK(0.4, 0.2) * 2.0;", "0.6;"),
        ("PICK(0.4, 0.2);", "PICK(0.6, 0.2);"),
        ("SWAP(0.4, 0.2); // how hot", "0.6; // how hot"),
        ("SQUARE(0.4) /* how hot */;", "0.6 /* how hot */;"),
        ("ONE();", "0.6;"),
        ("ONE(); // = 0.3 in 0..1", "ONE(); // = 0.6 in 0..1"),
        (
            "\n#ifdef A\n0.4 // a\n#else\n1.6\n#endif\n;",
            "\n#ifdef A\n0.4 // a\n#else\n0.6\n#endif\n;",
        ),
    ] {
        let text = |value: &str| format!("{MACROS}uniform float p = {value}\n{MAIN}");
        let (outcome, bytes) = tune(text(before));
        assert_eq!(outcome, Ok(()));
        assert_eq!(String::from_utf8(bytes).unwrap(), text(after));
    }
}

#[test]
fn a_comment_inside_a_macro_call_holds_the_default() {
    let text = |value: &str| {
        format!("#define TUNE(name) uniform float name\nTUNE(p /* = {value} */);\n{MAIN}")
    };
    assert_eq!(tune(text("2")), (Ok(()), text("0.6").into()));
}

#[test]
fn a_godot_default_goes_after_a_macro_call() {
    let text = |rest: &str| {
        format!(
            "shader_type spatial;\n#define UP_TO(x) hint_range(0, x)\nuniform float p : UP_TO(2){rest};"
        )
    };
    assert_eq!(tune(text("")), (Ok(()), text(" = 0.6").into()));
}

#[test]
fn what_would_lose_or_change_anything_else_is_refused() {
    let interrupted = "a comment or a directive";
    for (declaration, reason) in [
        (
            "uniform float p = 0.5 *\n#ifdef A\n0.4\n#else\n1.6\n#endif\n* 1.0;",
            interrupted,
        ),
        (
            "uniform float p = 0.5 *\n#ifndef A\n0.4;\n#else\n1.6;\n#endif",
            interrupted,
        ),
        ("uniform float p = 0.5 /* measured */ * 2.0;", interrupted),
        ("#iUniform float p = 0.5 /* measured */ * 2.0", interrupted),
        (
            "#define BOTH(v) uniform float p = v; float q = v;\nBOTH(0.5)",
            "would change the code",
        ),
        (
            "#define BOTH(v) uniform float p = v, q = v;\nBOTH(0.5)",
            "would change `q`",
        ),
        (
            "uniform float p; // preset hot: p=2",
            "would change the preset `hot`",
        ),
        (
            "#define ALL uniform float p = 0.5;\nALL",
            "in a struct or a macro",
        ),
    ] {
        let text = format!("{declaration}\n{MAIN}");
        let (outcome, bytes) = tune(&text);
        let message = outcome.expect_err(declaration);
        assert!(message.contains(reason), "{declaration}: {message}");
        assert_eq!(bytes, text.as_bytes());
    }
}

#[test]
fn a_preset_that_would_not_be_read_back_is_refused() {
    let (_folder, path) = temporary("a.frag");
    let text = format!("uniform int p; // = a of a|b*/\n/* preset hot: p=a */\n{MAIN}");
    fs::write(&path, &text).unwrap();
    let outcome = write_preset(&load(&path), "hot", &values(&[("p", &[1.0])]));
    assert!(matches!(outcome, Err(EditError::WouldChangeMore { .. })));
    assert_eq!(read(&path), text);
}

#[test]
fn the_new_text_is_loaded_with_the_options_of_the_running_sketch() {
    let (folder, path) = temporary("a.frag");
    let library = folder.path("library");
    fs::create_dir(&library).unwrap();
    let included = |value: &str| {
        format!("#ifdef A\nuniform float p = {value};\n#else\nuniform float p = 1.0;\n#endif")
    };
    fs::write(library.join("p.glsl"), included("0.5")).unwrap();
    fs::write(&path, format!("#include <p.glsl>\n{MAIN}")).unwrap();
    let options = Options {
        include_folders: vec![library.clone()],
        defines: vec![("A".into(), "1".into())],
        ..Options::default()
    };
    let sketch = load_alone(&Shader::File(path), &options).outcome.unwrap();

    super::write_defaults(&sketch, &options, &values(&[("p", &[2.0])])).unwrap();
    assert_eq!(read(library.join("p.glsl")), included("2.0"));

    // The running sketch is now behind its include, which is the reason to give.
    let error = super::write_preset(&sketch, &options, "hot", &Values::new()).unwrap_err();
    assert!(matches!(error, EditError::Changed(changed) if changed.ends_with("p.glsl")));
}

/// A `Storage` is one way to store a file. In the text, `~` stands for something malformed and `é` for
/// itself.
#[derive(Clone, Copy, Debug)]
enum Storage {
    Plain(Encoding),
    MarkAndLegacyBytes,
    LoneSurrogates,
    OddLength,
}

const STORAGES: [Storage; 7] = [
    Storage::Plain(Encoding::Utf8),
    Storage::Plain(Encoding::Legacy),
    Storage::Plain(Encoding::Utf16Le),
    Storage::Plain(Encoding::Utf16Be),
    Storage::MarkAndLegacyBytes,
    Storage::LoneSurrogates,
    Storage::OddLength,
];

impl Storage {
    fn store(self, text: &str) -> Vec<u8> {
        let marked = format!("\u{FEFF}{text}");
        match self {
            Self::Plain(encoding) => encoding::encode(text, encoding).unwrap(),
            Self::MarkAndLegacyBytes => marked
                .split('~')
                .map(str::as_bytes)
                .collect::<Vec<_>>()
                .join(b"\xE9 \xF0\x9F".as_slice()),
            Self::LoneSurrogates => {
                let tilde = u16::from(b'~');
                let spoil = |unit| if unit == tilde { 0xD800 } else { unit };
                let units = marked.encode_utf16().map(spoil);
                units.flat_map(u16::to_be_bytes).collect()
            }
            Self::OddLength => [
                encoding::encode(&marked, Encoding::Utf16Le).unwrap(),
                b"\n".to_vec(),
            ]
            .concat(),
        }
    }
}

#[test]
fn malformed_bytes_are_kept_as_they_are() {
    let text =
        |value: &str| format!("// caf~ é~~\nuniform float p; // = {value} tr~s\n{MAIN} // ~");
    for storage in STORAGES {
        let tuned = tune(storage.store(&text("1")));
        assert_eq!(tuned, (Ok(()), storage.store(&text("0.6"))), "{storage:?}");
    }
}

/// These are parts of an initialiser, each of which comes to a number.
const OPERANDS: [&str; 10] = [
    "0.5",
    "(1.0 + 2.0)",
    "PICK(0.4, 0.2)",
    "PICK(ONE(), 0.2)",
    "SWAP(0.4, 0.2)",
    "SQUARE(0.3)",
    "ONE()",
    "/* note é~ */ 2.0",
    "3.0 // note\n",
    "\n#ifdef MOBILE\n0.125 // note\n#else\n1.5\n#endif\n",
];

const COMMENTS: [&str; 6] = [
    "",
    " // note é~",
    " // = 0.75 in 0..1 note",
    " /* note */",
    " //2 note",
    " // in note",
];

/// Gives what follows the name of a float, and whether no comment or directive interrupts its initialiser.
fn declaration_rest() -> impl Strategy<Value = (String, bool)> {
    let operands = prop::collection::vec(prop::sample::select(&OPERANDS[..]), 0..4);
    (operands, prop::sample::select(&COMMENTS[..])).prop_map(|(operands, comment)| {
        let value = operands.join(" * ");
        let equals = if operands.is_empty() { "" } else { " = " };
        let is_plain = !value.contains("note");
        (format!("{equals}{value};{comment}"), is_plain)
    })
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_write_changes_one_value_or_nothing(
        (rest, is_plain) in declaration_rest(),
        (other_rest, _) in declaration_rest(),
        storage in prop::sample::select(&STORAGES[..]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
        number in prop::num::f32::NORMAL,
        is_preset: bool,
    ) {
        let head = format!("// é~\n{MACROS}uniform float p").replace('\n', line_end);
        let tail = format!("\nuniform float q{other_rest}").replace('\n', line_end);
        let ending = format!("{line_end}void main() {{ gl_FragColor = vec4(p, q, 0, 1); }} // ~");
        let old_text = format!("{head}{}{tail}{ending}", rest.replace('\n', line_end));
        let (_folder, path) = temporary("a.frag");
        fs::write(&path, storage.store(&old_text)).unwrap();
        let old = load(&path);
        let tuned = values(&[("p", &[number.into()])]);

        let outcome = if is_preset { write_preset(&old, "hot", &tuned) } else { write_defaults(&old, &tuned) };
        let bytes = fs::read(&path).unwrap();
        if let Err(error) = outcome {
            prop_assert!(!is_plain && matches!(error, EditError::CommentInValue { .. }), "{error}");
            prop_assert_eq!(bytes, storage.store(&old_text));
            return Ok(());
        }

        let new = load(&path);
        let stored = if is_preset { &new.presets[0].values["p"] } else { &new.parameter("p").unwrap().default };
        prop_assert_eq!(stored[0] as f32, number);
        prop_assert_eq!(&new.parameter("q").unwrap().default, &old.parameter("q").unwrap().default);
        let count = |sketch: &Sketch, word: &str| sketch.sources[sketch.root].text.matches(word).count();
        for word in ["#", "note", "MOBILE\n0.125", "\u{FFFD}"] {
            prop_assert_eq!(count(&new, word), count(&old, word), "{}", word);
        }
        let old_bytes = storage.store(&old_text);
        let kept_start = storage.store(&head).len() - 1;
        let kept_end = storage.store(&ending).len() - storage.store("").len();
        prop_assert!(bytes.starts_with(&old_bytes[..kept_start]));
        prop_assert!(bytes.ends_with(&old_bytes[old_bytes.len() - kept_end..]));
    }
}

#[test]
fn a_header_and_a_material_take_new_defaults_in_their_own_notation() {
    let (_folder, path) = temporary("a.txt");
    let isf = |input: &str| format!(r#"/*{{ "INPUTS": [{{ "NAME": "p"{input} }}] }}*/ {MAIN}"#);
    let material = |value: &str| {
        format!("[gd_scene format=3]\r\n[sub_resource type=\"Shader\" id=\"s\"]\r\ncode = \"shader_type spatial; uniform vec3 p : source_color;\"\r
[sub_resource type=\"ShaderMaterial\" id=\"m\"]\r\nshader = SubResource(\"s\")\r\nshader_parameter/p = {value}\r\n")
    };
    for (before, value, after) in [
        (
            isf(r#", "TYPE": "point2D", "DEFAULT": [0,0]"#),
            &[0.5, 2.0][..],
            isf(r#", "TYPE": "point2D", "DEFAULT": [0.5, 2]"#),
        ),
        (
            isf(r#", "TYPE": "bool""#),
            &[0.0],
            isf(r#", "DEFAULT": false, "TYPE": "bool""#),
        ),
        (
            material("null"),
            &[0.0, 0.5, 1.0],
            material("Color(0, 0.5, 1, 1)"),
        ),
        (
            material("Vector3(1, 1, 1)"),
            &[0.0, 0.5, 1.0],
            material("Vector3(0, 0.5, 1)"),
        ),
        (
            material("1").replace("vec3 p : source_color", "bvec3 p"),
            &[0.0, 1.0, 1.0],
            material("6").replace("vec3 p : source_color", "bvec3 p"),
        ),
    ] {
        fs::write(&path, before).unwrap();
        write_defaults(&load(&path), &values(&[("p", value)])).unwrap();
        assert_eq!(read(&path), after);
    }
    let outcome = write_preset(&load(&path), "a", &Values::new());
    assert!(matches!(outcome, Err(EditError::PresetInMaterial(_))));
}

#[test]
fn a_midi_mapping_goes_into_the_comment() {
    let (_folder, path) = temporary("a.frag");
    for (before, after) in [
        (
            "; // = 0.5 in 0..1 Heat",
            Some("; // = 0.5 midi 21 in 0..1 Heat"),
        ),
        (
            "; // = 7 in 0..7 midi 7 On midi 7",
            Some("; // = 7 in 0..7 midi 21 On midi 7"),
        ),
        ("; // Heat", Some("; // = 1 midi 21 Heat")),
        (" = 0.5;", None),
    ] {
        let text = |rest: &str| format!("uniform float p{rest}\n{MAIN}");
        fs::write(&path, text(before)).unwrap();
        let outcome = super::write_midi(&load(&path), &Options::default(), "p", 21);
        assert_eq!(outcome.is_ok(), after.is_some(), "{before}");
        assert_eq!(read(&path), text(after.unwrap_or(before)));
    }
}

#[test]
fn new_defaults_leave_what_each_preset_draws_as_it_was() {
    let (_folder, path) = temporary("a.frag");
    let text = |a: &str, b: &str, presets: &str| {
        format!(
            "uniform float a; // = {a}\r\nuniform vec2 b; // = {b}\r\nuniform float c; // = 7\r\n{presets}\r\n{MAIN}"
        )
    };
    let before = "// preset one: a=5 \r\n/* preset two: c=1,\r\n*/\r\n// preset all: a=0 b=0\r\n// preset none:";
    let after = "// preset one: a=5 b=2,3 \r\n/* preset two: c=1, a=1 b=2,3\r\n*/\r\n// preset all: a=0 b=0\r\n// preset none: a=1 b=2,3";
    fs::write(&path, text("1", "2, 3", before)).unwrap();
    let tuned = values(&[("a", &[4.0]), ("b", &[8.0, 9.0]), ("c", &[7.0])]);
    write_defaults(&load(&path), &tuned).unwrap();
    assert_eq!(read(&path), text("4", "8, 9", after));
}
