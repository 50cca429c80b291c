//! The GLSL that instrumented code calls, and what its uniforms and its colour mean.
//!
//! What every site runs has no `if` and no `?:`. Mesa's time to compile grows with the square of their number.

use firebox_glsl::{Scalar, Shape};

use super::operation::Operation;
use super::site::{Site, SiteKind};
use crate::sketch::Language;

/// A `vec4`. The block of 2×2 pixels at `(2i, 2j)` of the target stands for the one at
/// `xy + z * (i, j)` of the picture, so `(0, 0, 2, 0)` changes nothing. With `w` at 1, every pixel
/// stands for the one at `xy`.
pub const GRID: &str = "firebox_grid";

/// An `ivec4` that holds a `Choice`.
pub const CHOICE: &str = "firebox_choice";

/// An array of `vec4`: in a trace of a pass with a vertex stage, each input at each pixel of the block.
pub const INPUTS: &str = "firebox_inputs";

/// A value's fourth number is 0 where the pixel never got there, as where nothing is drawn. A real 0
/// is stored as this, the least that a 16-bit float holds in full.
pub const STAND_IN_FOR_ZERO: f64 = -1.0 / 16384.0;

/// A float holds this many flags exactly.
pub const FAULTS_IN_CHANNEL: usize = 24;

/// A value takes at most this many records of a trace, which is one for each column of a `mat4`.
pub const RECORDS_IN_VALUE: usize = 4;

/// A pixel's colour is looked for over at most this many steps.
const MOST_STEPS_FOR_COLOUR: usize = 4_000_000;

/// A `Choice` says what one draw of instrumented code is to give. Each kind is for the code of one mode.
#[derive(Clone, Copy)]
pub enum Choice {
    /// This gives the value at `site`, that time that it is reached, or else the last time.
    Value { site: usize, hit: Option<u32> },
    /// This counts how often `site` is reached.
    Hits { site: usize },
    /// Cell 0 has the number of records, whether they were cut, and whether the pixel was discarded.
    /// Cells 1 and 2 are of a far longer run: the colour, and the same three numbers.
    TraceSummary(TraceLimits),
    /// Cell `2n` has one more than the site of record `n`, and then its indices. Cell `2n + 1` has its numbers.
    TraceRecords(TraceLimits),
    /// Each site of the entry function has `RECORDS_IN_VALUE` pairs of cells, for its last value in a far
    /// longer run. They are as for `TraceRecords`, with the record's number in place of the site's.
    LastValues {
        cells_in_row: usize,
        first_site: usize,
    },
    /// This gives one bit for each of this page's faults, `FAULTS_IN_CHANNEL` to a channel.
    Faults { page: usize },
    /// This gives the operands of the fault at `site`, the first time that it happens.
    Operands { site: usize },
    /// This counts how often each of four counters is reached.
    Counters([usize; 4]),
    /// This counts how many statements are run in all.
    Statements,
    /// This gives the vertex stage's output with this index, or for `None`, 1 wherever anything is drawn.
    Input(Option<usize>),
}

/// `TraceLimits` say how a trace's cells are laid out, and where the trace is cut.
#[derive(Clone, Copy)]
pub struct TraceLimits {
    pub cells_in_row: usize,
    pub records: usize,
    pub steps: usize,
}

impl Choice {
    /// Gives the value of `CHOICE`, as the code in this file reads it.
    pub fn numbers(self) -> [f64; 4] {
        let trace = |kind: f64, limits: TraceLimits| {
            [
                kind,
                limits.cells_in_row as f64,
                limits.records as f64,
                limits.steps as f64,
            ]
        };
        match self {
            Self::Value { site, hit } => [
                site as f64,
                hit.map_or(i32::MAX.into(), f64::from),
                hit.map_or(1.0, f64::from),
                0.0,
            ],
            Self::Hits { site } => [site as f64, 0.0, -1.0, 0.0],
            Self::TraceSummary(limits) => trace(0.0, limits),
            Self::TraceRecords(limits) => trace(1.0, limits),
            Self::LastValues {
                cells_in_row,
                first_site,
            } => [
                2.0,
                cells_in_row as f64,
                (RECORDS_IN_VALUE * first_site) as f64,
                0.0,
            ],
            Self::Faults { page } => [-1.0, page as f64, 0.0, 0.0],
            Self::Operands { site } | Self::Input(Some(site)) => [site as f64, 0.0, 0.0, 0.0],
            Self::Counters(counters) => counters.map(|counter| counter as f64),
            Self::Statements | Self::Input(None) => [-1.0; 4],
        }
    }
}

/// Writes what every mode's code starts with.
pub(super) fn common(language: Language) -> String {
    let mut code = format!("const float firebox_zero = {STAND_IN_FOR_ZERO:?};");
    code += &format!("const int firebox_longest_run = {MOST_STEPS_FOR_COLOUR};");
    for rows in 1..=4 {
        let shape = Shape::floats(rows);
        let result = match language {
            // This language cannot `mix` by a bool.
            Language::Es100 => "when ? yes : no".to_owned(),
            _ => format!("mix(no, yes, {}(when))", Shape::vector(Scalar::Bool, rows)),
        };
        code += &format!(
            "{shape} firebox_select(bool when, {shape} yes, {shape} no) {{ return {result}; }}"
        );
    }
    code + COMMON
}

const COMMON: &str = "
uniform vec4 firebox_grid;
uniform ivec4 firebox_choice;
vec4 firebox_coord = vec4(0.0), firebox_kept = vec4(0.0);
bool firebox_stopped = false, firebox_discarded = false;
void firebox_nothing() {}
void firebox_discard();
void firebox_locate() {
    vec2 block = floor(gl_FragCoord.xy / 2.0);
    vec2 spread = block * firebox_grid.z + (gl_FragCoord.xy - 2.0 * block);
    firebox_coord = vec4(firebox_grid.xy + (firebox_grid.w > 0.0 ? vec2(0.5) : spread), gl_FragCoord.zw);
}
";

/// This keeps the value of one site.
pub(super) const VALUE: &str = "
int firebox_hits = 0;
bool firebox_must_stop() { return firebox_stopped; }
void firebox_keep(int site, vec4 value) {
    bool is_hit = site == firebox_choice.x && !firebox_stopped;
    firebox_hits += int(is_hit);
    firebox_kept = firebox_select(is_hit && firebox_hits <= firebox_choice.y, value, firebox_kept);
}
void firebox_start() {}
vec4 firebox_finish(vec4 colour) {
    if (firebox_choice.z < 0) return vec4(firebox_hits);
    if (firebox_hits < firebox_choice.z) return vec4(0.0);
    return vec4(firebox_kept.xyz, firebox_kept.w == 0.0 ? firebox_zero : firebox_kept.w);
}
";

/// Each cell keeps the record that it wants. A fault that does not happen, or a step after the stop, is not
/// counted, so whatever it leaves is overwritten or never read.
///
/// Every cell runs to the same end, since llvmpipe loses values in a pixel that leaves nested loops before its neighbours.
pub(super) const TRACE: &str = "
int firebox_cell = 0, firebox_wanted = 0, firebox_wanted_last = -1, firebox_records = 0, firebox_steps = 0;
int firebox_most_records = 0, firebox_most_steps = 0;
float firebox_site = 0.0;
vec3 firebox_indices = vec3(0.0);
vec4 firebox_last_label = vec4(0.0);
bool firebox_must_stop() {
    firebox_stopped = firebox_stopped || firebox_records > firebox_most_records || firebox_steps > firebox_most_steps;
    return firebox_stopped;
}
void firebox_note_indices(vec3 indices) {
    firebox_indices = firebox_select(firebox_records <= firebox_wanted, indices, firebox_indices);
}
bool firebox_mark(int site) {
    bool is_wanted = firebox_records == firebox_wanted;
    firebox_site = firebox_select(is_wanted, float(site + 1), firebox_site);
    firebox_records += int(!firebox_stopped);
    return is_wanted;
}
bool firebox_mark_last(int site, int slot) {
    bool is_wanted = slot == firebox_wanted_last && !firebox_stopped;
    firebox_last_label = firebox_select(is_wanted, vec4(firebox_records + 1, firebox_indices), firebox_last_label);
    bool is_record = firebox_mark(site);
    return is_wanted || is_record;
}
void firebox_fault(int site, inout bool seen, bool bad, vec4 operands) {
    bool is_wanted = firebox_records == firebox_wanted;
    firebox_site = firebox_select(is_wanted, float(site + 1), firebox_site);
    firebox_kept = firebox_select(is_wanted, operands, firebox_kept);
    firebox_records += int(bad && !firebox_stopped);
}
void firebox_start() {
    ivec2 cell = ivec2(gl_FragCoord.xy / (2.0 - firebox_grid.w));
    firebox_cell = cell.y * firebox_choice.y + cell.x;
    firebox_most_records = firebox_choice.z;
    firebox_most_steps = firebox_choice.w;
    firebox_wanted = 2 * firebox_longest_run;
    if (firebox_choice.x == 2) firebox_wanted_last = firebox_choice.z + firebox_cell / 2;
    if (firebox_choice.x == 1) {
        firebox_wanted = firebox_cell / 2;
    } else if (firebox_choice.x == 2 || firebox_cell > 0) {
        firebox_most_records = firebox_most_steps = firebox_longest_run;
    }
}
vec4 firebox_finish(vec4 colour) {
    vec4 label = firebox_choice.x == 1 ? vec4(firebox_site, firebox_indices) : firebox_last_label;
    if (firebox_choice.x > 0) return firebox_cell / 2 * 2 == firebox_cell ? label : firebox_kept;
    return firebox_cell == 1 ? colour : vec4(firebox_records, firebox_stopped && !firebox_discarded, firebox_discarded, 0);
}
";

/// This notes which faults happen, and the operands of one.
pub(super) const CHECK: &str = "
bool firebox_must_stop() { return firebox_stopped; }
void firebox_fault(int site, inout bool seen, bool bad, vec4 operands) {
    bool is_first = bad && !seen && !firebox_stopped;
    firebox_kept = firebox_select(is_first && site == firebox_choice.x, operands, firebox_kept);
    seen = seen || is_first;
}
bool firebox_read(int site, inout bool seen, inout vec4 unset, vec4 components) {
    bool bad = dot(unset, components) > 0.0;
    firebox_fault(site, seen, bad, unset * components);
    unset = firebox_select(bad, vec4(0.0), unset);
    return bad;
}
void firebox_start() {}
vec4 firebox_flags(bool is_finite);
vec4 firebox_finish(vec4 colour) {
    return firebox_choice.x < 0 ? firebox_flags(all(lessThan(abs(colour), vec4(1e30)))) : firebox_kept;
}
";

/// This counts the runs of statements.
pub(super) const PROFILE: &str = "
float firebox_total = 0.0;
bool firebox_must_stop() { return firebox_stopped; }
bool firebox_count(int counter, float statements) {
    float runs = float(!firebox_stopped);
    firebox_kept += runs * vec4(equal(firebox_choice, ivec4(counter)));
    firebox_total += runs * statements;
    return true;
}
void firebox_start() {}
vec4 firebox_finish(vec4 colour) { return firebox_choice.x < 0 ? vec4(vec3(firebox_total), 1.0) : firebox_kept; }
";

/// Writes a statement that keeps `value`, which has `shape`, as the colour that shows `site`.
pub(super) fn value_body(shape: Shape) -> String {
    let first = column(shape, 0);
    let colour = match shape.rows {
        1 => "vec3(value), 1.0".to_owned(),
        2 => format!("{first}, 0.0, 1.0"),
        3 => format!("{first}, 1.0"),
        _ => first,
    };
    format!("firebox_keep(site, vec4({colour}));")
}

/// Writes statements that record `value`, which has `shape`, as a step at `site`. With `keeps_last`, they
/// also serve `Choice::LastValues`.
pub(super) fn trace_body(shape: Shape, keeps_last: bool) -> String {
    let vectors: Vec<String> = if shape.scalar.is_integer() {
        // A float holds only 24 bits, so an integer goes as its two halves.
        let base = if shape.scalar == Scalar::Uint {
            "65536u"
        } else {
            "65536"
        };
        let high = format!("value / {base}");
        let low = format!("value - {high} * {base}");
        vec![high, low]
    } else {
        (0..shape.columns)
            .map(|index| column(shape, index))
            .collect()
    };
    let floats = Shape::floats(shape.rows);
    let kept = format!("firebox_kept.{}", &"xyzw"[..shape.rows]);
    let mut body = "firebox_steps++;".to_owned();
    for (index, vector) in vectors.iter().enumerate() {
        let mark = if keeps_last {
            format!("firebox_mark_last(site, {RECORDS_IN_VALUE} * site + {index})")
        } else {
            "firebox_mark(site)".to_owned()
        };
        body += &format!("{kept} = firebox_select({mark}, {floats}({vector}), {kept});");
    }
    body
}

fn column(shape: Shape, index: usize) -> String {
    match shape.columns {
        1 => "value".to_owned(),
        _ => format!("value[{index}]"),
    }
}

/// Writes the definition of `firebox_flags`, for the faults at `sites`.
pub(super) fn flags_function(sites: &[Site]) -> String {
    let flag = |(number, site): (usize, &Site)| match site.kind {
        // Every GPU gives infinity here, and shaders rely on that. It is a fault only if it spoils the colour.
        SiteKind::Fault(Operation::FloatByZero) => format!("firebox_fault{number} && !is_finite"),
        _ => format!("firebox_fault{number}"),
    };
    let flags: Vec<String> = sites.iter().enumerate().map(flag).collect();
    let mut body = String::new();
    for (index, channel) in flags.chunks(FAULTS_IN_CHANNEL).enumerate() {
        let bits = channel.iter().enumerate();
        let terms: Vec<String> = bits
            .map(|(bit, flag)| format!("float({flag}) * {}.0", 1 << bit))
            .collect();
        let page = index / 4;
        let component = index % 4;
        body += &format!(
            "if (firebox_choice.y == {page}) flags[{component}] = {};",
            terms.join(" + ")
        );
    }
    format!("vec4 firebox_flags(bool is_finite) {{ vec4 flags = vec4(0.0); {body} return flags; }}")
}
