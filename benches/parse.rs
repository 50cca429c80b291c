//! Times the parser and the checker, and shows how their time and memory grow with the source.
//!
//!     cargo bench --bench parse

use std::process::Command;
use std::time::{Duration, Instant};

use firebox_glsl::diagnostic::Faults;
use firebox_glsl::preprocess::{PreprocessOptions, preprocess};
use firebox_glsl::{Grammar, SourceFile, Sources, Token, Tree, parse_within_limits};

const FIRE: &str = include_str!("../shaders/fire.frag");

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [_, flag, copies] = &arguments[..]
        && flag == "--copies"
    {
        return print_row(copies.parse().expect("a number of copies"));
    }
    println!(
        "| Copies of fire.frag | Tokens | Parse and check (ms) | With lexing and preprocessing (ms) | Memory (MiB) |"
    );
    println!("|--:|--:|--:|--:|--:|");
    // Each row has a process of its own, so that its peak memory is its own.
    for copies in ["1", "10", "100", "1000"] {
        let status = Command::new(&arguments[0])
            .args(["--copies", copies])
            .status();
        assert!(status.expect("the benchmark should start itself").success());
    }
}

fn print_row(copies: usize) {
    let text = repeated(copies);
    let before = peak_memory_kib();
    let tree = parse(preprocessed(&text));
    let memory = (peak_memory_kib() - before) as f64 / 1024.0;
    assert!(tree.is_accepted(), "the time of a refusal says nothing");

    let runs = (2000 / copies).clamp(9, 501);
    let checking = median(runs, || tree.tokens().to_vec(), parse);
    let whole = median(runs, || (), |()| parse(preprocessed(&text)));
    let [checking, whole] = [checking, whole].map(|time| time.as_secs_f64() * 1000.0);
    let tokens = tree.tokens().len();
    println!("| {copies} | {tokens} | {checking:.2} | {whole:.2} | {memory:.1} |");
}

/// One shader made of `copies` of the fire, each with global names of its own.
fn repeated(copies: usize) -> String {
    if copies == 1 {
        return FIRE.to_owned();
    }
    let tree = parse(preprocessed(FIRE));
    let mut text = String::new();
    for copy in 0..copies {
        for (index, token) in tree.tokens().iter().enumerate() {
            text += &match tree.meaning(index).symbol() {
                Some(symbol) if tree[symbol].is_global => format!("{}{copy} ", token.text),
                _ => format!("{} ", token.text),
            };
        }
    }
    text
}

fn preprocessed(text: &str) -> Vec<Token> {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("fire.frag", text));
    let options = PreprocessOptions::default();
    let expanded = preprocess(&mut sources, &[file], &options, &mut Faults::default());
    expanded.expect("the fire should preprocess").tokens
}

fn parse(tokens: Vec<Token>) -> Tree {
    parse_within_limits(tokens, Grammar::Es, &Sources::default())
        .expect("the fire is within the limits")
}

fn median<T>(runs: usize, prepare: impl Fn() -> T, timed: impl Fn(T) -> Tree) -> Duration {
    let time = |_| {
        let input = prepare();
        let start = Instant::now();
        std::hint::black_box(timed(input));
        start.elapsed()
    };
    let mut times: Vec<Duration> = (0..runs).map(time).collect();
    times.sort();
    times[runs / 2]
}

fn peak_memory_kib() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux's /proc");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let number = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    number.expect("a peak of resident memory")
}
