//! Times `firebox lsp` from outside, as an editor meets it.
//!
//!     cargo bench --bench lsp -- [--large FILE]
//!
//! FILE is a long shader with a `main`, such as one that includes much of a library.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use firebox_testing::firebox;
use firebox_testing::lsp::{Client, position_of, uri};
use serde_json::{Value, json};

const FIRE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/fire.frag");
const TURNS: usize = 51;

#[derive(Parser)]
struct Arguments {
    #[arg(long)]
    large: Option<PathBuf>,
    /// cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// A server with one file open, and a line added at the end of its last function to type in.
struct Editor {
    client: Client,
    uri: String,
    line: Value,
}

impl Editor {
    fn open(path: &Path) -> Self {
        let path = path.canonicalize().unwrap();
        let mut text = fs::read_to_string(&path).unwrap();
        text.insert_str(text.rfind('}').unwrap(), "\nfloat typed = sin(0.5);\n");
        let mut client = Client::start(Command::new(firebox()).arg("lsp"), path.parent().unwrap());
        let uri = uri(&path);
        assert!(!has_error(&client.open(&uri, &text)));
        let line = position_of(&text, "float typed")["line"].take();
        Self { client, uri, line }
    }

    fn position(&self, character: usize) -> Value {
        json!({ "line": self.line, "character": character })
    }

    /// Replaces the argument of `sin`, and says whether the file then has an error.
    fn type_argument(&mut self, argument: &str) -> bool {
        let range = json!({ "start": self.position(18), "end": self.position(80) });
        let change = json!({ "range": range, "text": format!("{argument});") });
        has_error(&self.client.change(&self.uri, change))
    }

    fn time_request(&mut self, method: &str) -> f64 {
        let position = self.position(15);
        median_milliseconds(|_| {
            let at = position.clone();
            let answer = self.client.ask(method, &self.uri, at, json!({}));
            assert!(!answer.unwrap().is_null());
        })
    }

    fn resident_mib(&self) -> f64 {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.client.server.0.id())).unwrap();
        let (_, rest) = status.split_once("VmRSS:").unwrap();
        let kib = rest.split_whitespace().next().unwrap();
        kib.parse::<f64>().unwrap() / 1024.0
    }
}

fn main() {
    println!(
        "| | A key to its error (ms) | To no error (ms) | Hover (ms) | Completion (ms) | Resident MiB |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let large = Arguments::parse().large;
    for path in [PathBuf::from(FIRE)].into_iter().chain(large) {
        let mut editor = Editor::open(&path);
        let broken =
            median_milliseconds(|turn| assert!(editor.type_argument(&format!("unknown{turn}"))));
        let whole =
            median_milliseconds(|turn| assert!(!editor.type_argument(&format!("{turn}.0"))));
        let [hover, completion] = ["hover", "completion"].map(|method| editor.time_request(method));
        let name = path.file_name().unwrap().display();
        let mib = editor.resident_mib();
        println!("| {name} | {broken:.1} | {whole:.1} | {hover:.1} | {completion:.1} | {mib:.0} |");
    }

    println!("\n| Edits | Resident MiB |\n|--:|--:|");
    let mut editor = Editor::open(Path::new(FIRE));
    for edit in 1..=10_000 {
        let is_broken = edit % 2 == 0;
        let argument = if is_broken {
            format!("unknown{edit}")
        } else {
            format!("{edit}.0")
        };
        assert_eq!(editor.type_argument(&argument), is_broken);
        if edit % 2000 == 0 {
            println!("| {edit} | {:.1} |", editor.resident_mib());
        }
    }
}

fn has_error(diagnostics: &[Value]) -> bool {
    diagnostics.iter().any(|each| each["severity"] == 1)
}

fn median_milliseconds(mut run: impl FnMut(usize)) -> f64 {
    let time = |turn: usize| {
        let start = Instant::now();
        run(turn);
        start.elapsed().as_secs_f64() * 1000.0
    };
    let mut times: Vec<f64> = (0..TURNS).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[TURNS / 2]
}
