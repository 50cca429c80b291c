//! Makes a sketch that draws one value of another in place of its colour.

use std::collections::BTreeMap;

use firebox_core::rewrite::instrument::{
    Choice, Mode, ProbePlace, Site, SiteKind, StepKind, entry_function, instrument, line_sites,
    written_text,
};
use firebox_core::sketch::{Feed, Hit, Pass, ShaderCode, Show, ShowTarget, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{Shape, Sources, Span, SymbolId, Tree};

use super::display::{self, Palette, Style};
use super::lines::Line;
use super::locate::{find_line, find_pass, pass_for_line, users_passes};
use super::probe::ProbeRequest;
use super::probe_place::places_on_line;
use super::profile::ProfileSampling;
use super::programs::{Grid, ProgramUse, Programs, variant};
use super::runner::PassRunner;
use crate::player::DrawError;

/// A `ShownValue` is what a pane shows in place of its colour.
#[derive(Clone)]
pub struct ShownValue {
    /// This is a name, an expression, or a word such as `result`.
    pub label: String,
    pub shape: Shape,
    /// This is the index of the pass that it is in.
    pub pass: usize,
    pub line: Option<Span>,
    pub is_cost: bool,
    /// This says whether one pixel may get there more than once.
    pub may_repeat: bool,
    code: ShaderCode,
    /// These feed the uniforms that `code` has and the pass has not.
    feeds: Vec<Feed>,
    site: usize,
}

impl ShownValue {
    /// Gives the label of a pane that shows this, and would otherwise have `label`: `57: heat · fire.frag`.
    pub fn title(&self, sketch: &Sketch, label: &str) -> String {
        let own = match self.line {
            Some(span) => format!("{}: {}", Line::of(span, &sketch.sources).number, self.label),
            None => self.label.clone(),
        };
        if label.is_empty() {
            own
        } else {
            format!("{own} · {label}")
        }
    }

    fn variant(&self, sketch: &Sketch, grid: Grid, choice: Choice) -> Pass {
        let mut pass = variant(&sketch.passes[self.pass], &self.code, grid, choice);
        pass.feeds.extend_from_slice(&self.feeds);
        pass
    }
}

/// Works out the value that `--show` asks for, and the code that draws it.
pub fn show(
    programs: &mut Programs,
    show: &Show,
    style: Style,
) -> Result<(Sketch, ShownValue), Failure> {
    let sketch = programs.sketch().clone();
    let preferred = show.pass.as_deref();
    let value = match &show.target {
        ShowTarget::Line(line) => line_value(programs, find_line(&sketch, line)?, preferred),
        ShowTarget::Expression(text, line) => {
            expression_value(&sketch, text, find_line(&sketch, line)?, preferred)
        }
        ShowTarget::Name(name) => named_value(&sketch, name, preferred),
        ShowTarget::Cost => find_pass(&sketch, preferred).map(|pass| cost(programs, pass)),
    };
    let value = value.map_err(|failure| failure.in_file(sketch.path()))?;
    let choice = match show.hit {
        _ if value.is_cost => Choice::Statements,
        Hit::Number(number) if value.line.is_some() => Choice::Value {
            site: value.site,
            hit: Some(number),
        },
        Hit::Number(_) | Hit::Last => Choice::Value {
            site: value.site,
            hit: None,
        },
    };
    let pass = value.variant(&sketch, Grid::Whole, choice);
    let palette = if value.is_cost {
        Palette::Heat
    } else {
        Palette::Components(value.shape.rows)
    };
    let shown = display::showing(&sketch, value.pass, pass, palette, show.range, style);
    Ok((shown, value))
}

/// Counts the most times that any of a sample of pixels gets to `value`.
pub fn most_hits(
    runner: &mut PassRunner<'_>,
    sketch: &Sketch,
    value: &ShownValue,
) -> Result<u32, DrawError> {
    let (grid, size) = ProfileSampling::Sparse.grid(runner.size_of(&sketch.passes[value.pass]));
    let counts = runner.draw(
        &value.variant(sketch, grid, Choice::Hits { site: value.site }),
        size,
    )?;
    Ok(counts
        .iter()
        .map(|[count, ..]| *count as u32)
        .max()
        .unwrap_or(0))
}

/// Lists the lines of a pass that have a value, each with that value's label.
pub fn value_lines(sketch: &Sketch, pass: usize) -> BTreeMap<Line, String> {
    let sites = line_sites(&sketch.passes[pass], &sketch.sources);
    let first = first_sites(&sites, &sketch.sources).into_iter();
    first
        .map(|(line, site)| (line, label(&sites[site])))
        .collect()
}

/// The number of the first site on each line.
fn first_sites(sites: &[Site], sources: &Sources) -> BTreeMap<Line, usize> {
    let mut in_order: Vec<(usize, &Site)> = sites.iter().enumerate().collect();
    in_order.sort_by_key(|(_, site)| (site.span.start, site.tokens.start));
    let mut first = BTreeMap::new();
    for (number, site) in in_order {
        first.entry(Line::of(site.span, sources)).or_insert(number);
    }
    first
}

fn label(site: &Site) -> String {
    match &site.kind {
        SiteKind::Value {
            step: StepKind::Return,
            name,
            ..
        } => format!("{}(){name}", site.function),
        SiteKind::Value { name, .. } if !name.is_empty() => name.clone(),
        _ => "condition".to_owned(),
    }
}

fn line_value(
    programs: &mut Programs,
    line: Span,
    preferred: Option<&str>,
) -> Result<ShownValue, Failure> {
    let pass = pass_for_line(programs.sketch(), line, preferred);
    let program = programs.get(pass, ProgramUse::Lines);
    let sources = &programs.sketch().sources;
    let asked = Line::of(line, sources);
    let first_sites = first_sites(&program.sites, sources);
    // A line in the middle of a statement stands for that statement.
    let earlier = first_sites
        .range(..=asked)
        .next_back()
        .map(|(_, &number)| number);
    let number = earlier.filter(|&number| {
        let site = &program.sites[number];
        Line::between(site.span, site.last, sources).any(|line| line == asked)
    });
    let first = number.map(|number| (number, &program.sites[number]));
    let Some((
        number,
        site @ Site {
            kind: SiteKind::Value { shape, .. },
            ..
        },
    )) = first
    else {
        return Err(no_value(programs.sketch(), pass, line).into());
    };
    let label = label(site);
    Ok(ShownValue {
        label,
        shape: *shape,
        pass,
        line: Some(line),
        is_cost: false,
        may_repeat: site.may_repeat,
        code: program.code.clone(),
        feeds: Vec::new(),
        site: number,
    })
}

fn no_value(sketch: &Sketch, pass: usize, line: Span) -> Diagnostic {
    let lines = value_lines(sketch, pass);
    let sources = &sketch.sources;
    let asked = Line::of(line, sources);
    let error = Diagnostic::error(
        Code::CannotShow,
        format!("line {} has no value to show", asked.number),
    )
    .at(sources.place(Some(line)));
    let in_file = lines.keys().filter(|each| each.file == asked.file);
    match in_file.min_by_key(|each| each.number.abs_diff(asked.number)) {
        Some(nearest) => {
            let number = nearest.number;
            let text = nearest.text(sources).trim();
            error.hint(format!("the nearest line with one is {number}: `{text}`"))
        }
        None => error.hint(
            "a line has one if it declares, assigns, returns or tests something, in active code",
        ),
    }
}

fn expression_value(
    sketch: &Sketch,
    text: &str,
    line: Span,
    preferred: Option<&str>,
) -> Result<ShownValue, Failure> {
    let pass = pass_for_line(sketch, line, preferred);
    let mut first_failure = None;
    for place in places_on_line(&sketch.passes[pass].fragment.tree, line) {
        match probed_value(sketch, pass, text, place, Some(line)) {
            Ok(value) => return Ok(value),
            Err(failure) => first_failure.get_or_insert(failure),
        };
    }
    Err(first_failure.unwrap_or_else(|| {
        let mut error = no_value(sketch, pass, line);
        error.message = format!("there is no code on this line to work `{text}` out after");
        error.into()
    }))
}

fn probed_value(
    sketch: &Sketch,
    pass: usize,
    text: &str,
    place: ProbePlace,
    line: Option<Span>,
) -> Result<ShownValue, Failure> {
    let request = ProbeRequest {
        text,
        pass: &sketch.passes[pass],
        sources: &sketch.sources,
        place,
        line,
    };
    let (probe, feeds) = request.build()?;
    Ok(ShownValue {
        label: text.to_owned(),
        shape: probe.shape,
        pass,
        line,
        is_cost: false,
        may_repeat: line.is_some(),
        code: instrument(request.pass, &sketch.sources, Mode::Probe(&probe)).code,
        feeds,
        site: 0,
    })
}

/// Looks in the preferred pass, and then in each from the last.
fn named_value(
    sketch: &Sketch,
    name: &str,
    preferred: Option<&str>,
) -> Result<ShownValue, Failure> {
    let in_pass =
        |pass: usize| match entry_variable(&sketch.passes[pass].fragment.tree, name, sketch) {
            Some(variable) => variable_value(sketch, pass, name, variable),
            None => probed_value(sketch, pass, name, ProbePlace::End, None),
        };
    in_pass(find_pass(sketch, preferred)?).or_else(|failure| {
        let mut others = users_passes(sketch).rev();
        others.find_map(|pass| in_pass(pass).ok()).ok_or(failure)
    })
}

/// The outermost of the entry function's variables that is called `name`.
fn entry_variable(tree: &Tree, name: &str, sketch: &Sketch) -> Option<SymbolId> {
    let entry = entry_function(tree)?;
    let tokens = entry.name..tree[entry.body?].range.end;
    let named = tree.symbols().filter(|(_, symbol)| {
        symbol.is_variable()
            && tokens.contains(&symbol.token)
            && written_text(tree.token(symbol.token), &sketch.sources) == name
    });
    named
        .max_by_key(|(_, symbol)| symbol.scope.len())
        .map(|(id, _)| id)
}

fn variable_value(
    sketch: &Sketch,
    pass: usize,
    name: &str,
    variable: SymbolId,
) -> Result<ShownValue, Failure> {
    let program = instrument(
        &sketch.passes[pass],
        &sketch.sources,
        Mode::Variable(variable),
    );
    let Some(SiteKind::Value { name, shape, .. }) = program.sites.first().map(|site| &site.kind)
    else {
        let tree = &sketch.passes[pass].fragment.tree;
        let error = Diagnostic::error(Code::CannotShow, format!("`{name}` is never given a value"));
        return Err(error
            .at(sketch.sources.place(tree.token(tree[variable].token).span))
            .into());
    };
    Ok(ShownValue {
        label: name.clone(),
        shape: *shape,
        pass,
        line: None,
        is_cost: false,
        may_repeat: false,
        code: program.code,
        feeds: Vec::new(),
        site: 0,
    })
}

fn cost(programs: &mut Programs, pass: usize) -> ShownValue {
    ShownValue {
        label: "statements run".into(),
        shape: Shape::INT,
        pass,
        line: None,
        is_cost: true,
        may_repeat: false,
        code: programs.get(pass, ProgramUse::Profile).code.clone(),
        feeds: Vec::new(),
        site: 0,
    }
}
