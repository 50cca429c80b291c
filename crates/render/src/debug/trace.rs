//! What happened in one pixel, and how that is read from the GPU's records.

use std::collections::BTreeMap;
use std::sync::Arc;

use firebox_core::rewrite::instrument::{Instrumented, RECORDS_IN_VALUE, Site, SiteKind, StepKind};
use firebox_glsl::{Scalar, Shape, Sources};

use super::lines::Line;

/// A trace is cut at the first turn of a loop after this many steps.
pub const MOST_STEPS: usize = 20_000;

/// A `Trace` holds the steps that one pixel takes in one pass.
pub struct Trace {
    /// This is the index of the pass.
    pub pass: usize,
    /// Pixels count from the bottom left.
    pub pixel: [u32; 2],
    /// `None` if even a far longer run did not end.
    pub colour: Option<[f32; 4]>,
    pub is_discarded: bool,
    /// In a trace that is cut, this many events come before the cut. Those after it are the last
    /// value of each site of the entry function, so the trace still ends as the pixel does.
    pub cut: Option<usize>,
    /// These are in the order that they happened.
    pub events: Vec<TraceEvent>,
    /// Every line that has code in a function. One that is not here has nothing to run.
    pub lines: BTreeMap<Line, LineValues>,
    pub(super) program: Arc<Instrumented>,
}

/// A `TraceEvent` is one time that a site was reached.
pub struct TraceEvent {
    pub site: usize,
    /// 0 in the entry function.
    pub depth: usize,
    /// This is a value, column by column, or the operands of a fault.
    pub numbers: Vec<f64>,
    indices: [i32; 3],
}

/// An event that has a value.
pub struct Step<'a> {
    pub site: &'a Site,
    pub kind: StepKind,
    /// This is a path such as `hits[2].far`. It is empty for a condition, and for a result that is no struct.
    pub name: String,
    pub shape: Shape,
    pub numbers: &'a [f64],
    pub depth: usize,
}

impl Trace {
    /// Gives the sites that the events refer to.
    pub fn sites(&self) -> &[Site] {
        &self.program.sites
    }

    /// Gives the site at which `event` happened.
    pub fn site_of(&self, event: usize) -> &Site {
        &self.sites()[self.events[event].site]
    }

    /// Says whether `event` is a step with a value.
    pub fn has_value(&self, event: usize) -> bool {
        matches!(self.site_of(event).kind, SiteKind::Value { .. })
    }

    /// Gives the event with this index, if it has a value.
    pub fn step(&self, event: usize) -> Option<Step<'_>> {
        let event = self.events.get(event)?;
        let site = &self.sites()[event.site];
        let SiteKind::Value { step, name, shape } = &site.kind else {
            return None;
        };
        let fill = |name: String, index: &i32| name.replacen("[]", &format!("[{index}]"), 1);
        Some(Step {
            site,
            kind: *step,
            name: event.indices.iter().fold(name.clone(), fill),
            shape: *shape,
            numbers: &event.numbers,
            depth: event.depth,
        })
    }

    /// Counts the steps that come before the cut, in a trace that has one.
    pub fn steps_before_cut(&self) -> Option<usize> {
        Some(
            (0..self.cut?)
                .filter(|&event| self.has_value(event))
                .count(),
        )
    }

    /// Each with the index of its event.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = (usize, Step<'_>)> {
        (0..self.events.len()).filter_map(|event| Some((event, self.step(event)?)))
    }
}

/// Reads `cells`, which hold a site and then numbers for each record. A value that they end in the
/// middle of is left out. `None` if a record is missing.
pub(super) fn decode(cells: &[[f32; 4]], sites: &[Site]) -> Option<Vec<TraceEvent>> {
    let mut records = cells.as_chunks::<2>().0;
    let mut events = Vec::new();
    // For each function that is running, how deep it is.
    let mut calls: Vec<usize> = Vec::new();
    while let Some([[number, indices @ ..], _]) = records.first() {
        let number = (*number as usize).checked_sub(1)?;
        let site = sites.get(number)?;
        let Some(own) = records.split_off(..record_count(site)) else {
            break;
        };
        if let SiteKind::Call { is_entry_point } = site.kind {
            // What a global starts from is worked out before the entry function, as if called by it.
            let outer = calls.last().copied().unwrap_or(0);
            calls.push(if is_entry_point { 0 } else { outer + 1 });
        }
        events.push(TraceEvent {
            site: number,
            depth: calls.last().copied().unwrap_or(0),
            numbers: numbers(site, own),
            indices: indices.map(|index| index as i32),
        });
        if site.ends_call {
            calls.pop();
        }
    }
    Some(events)
}

/// Reads the `cells` of `Choice::LastValues`, and gives the values that came after `earlier`, in order.
pub(super) fn decode_last_values(
    cells: &[[f32; 4]],
    program: &Instrumented,
    earlier: &[TraceEvent],
) -> Vec<TraceEvent> {
    let sites = &program.sites;
    let records_before: usize = earlier
        .iter()
        .map(|event| record_count(&sites[event.site]))
        .sum();
    let slots = cells.as_chunks::<2>().0.chunks(RECORDS_IN_VALUE);
    let mut events = BTreeMap::new();
    for (site, records) in program.entry_sites.clone().zip(slots) {
        let [[number, indices @ ..], _] = records[0];
        if number as usize > records_before {
            let event = TraceEvent {
                site,
                depth: 0,
                numbers: numbers(&sites[site], records),
                indices: indices.map(|index| index as i32),
            };
            events.insert(number as usize, event);
        }
    }
    events.into_values().collect()
}

fn record_count(site: &Site) -> usize {
    match site.kind {
        SiteKind::Value { shape, .. } if shape.scalar.is_integer() => 2,
        SiteKind::Value { shape, .. } => shape.columns,
        _ => 1,
    }
}

fn numbers(site: &Site, records: &[[[f32; 4]; 2]]) -> Vec<f64> {
    let vector = |record: usize, rows: usize| {
        records[record][1][..rows]
            .iter()
            .map(|&number| f64::from(number))
    };
    match site.kind {
        SiteKind::Value { shape, .. } if matches!(shape.scalar, Scalar::Int | Scalar::Uint) => {
            let halves = vector(0, shape.rows).zip(vector(1, shape.rows));
            halves.map(|(high, low)| high * 65536.0 + low).collect()
        }
        SiteKind::Value { shape, .. } => (0..shape.columns)
            .flat_map(|column| vector(column, shape.rows))
            .collect(),
        SiteKind::Fault(_) => vector(0, 4).collect(),
        _ => Vec::new(),
    }
}

/// `LineValues` says what a trace has of one line.
#[derive(Default)]
pub struct LineValues {
    pub has_run: bool,
    /// These are the values and faults that start on this line, from left to right.
    pub sites: Vec<SiteValues>,
}

/// The times that one site was reached.
pub struct SiteValues {
    pub site: usize,
    /// There is at least one.
    pub events: Vec<usize>,
}

/// Sorts `events` by the lines that they happen on.
pub(super) fn by_line(
    events: &[TraceEvent],
    sites: &[Site],
    sources: &Sources,
) -> BTreeMap<Line, LineValues> {
    let mut events_of: Vec<Vec<usize>> = vec![Vec::new(); sites.len()];
    for (index, event) in events.iter().enumerate() {
        events_of[event.site].push(index);
    }
    let mut in_order: Vec<usize> = (0..sites.len()).collect();
    in_order.sort_by_key(|&site| sites[site].order());

    let mut lines: BTreeMap<Line, LineValues> = BTreeMap::new();
    for number in in_order {
        let site = &sites[number];
        let events = std::mem::take(&mut events_of[number]);
        let first = Line::of(site.span, sources);
        let has_run = !events.is_empty();
        match site.kind {
            // A fault is noted only when it happens, and a closing brace only if nothing returns first.
            SiteKind::Fault(_) => {}
            SiteKind::Statement if site.ends_call && sources.text(site.span) == "}" => continue,
            // A function that is not called is dim from its heading to its end.
            SiteKind::Call { .. } if has_run => lines.entry(first).or_default().has_run = true,
            _ => Line::between(site.span, site.last, sources)
                .for_each(|line| lines.entry(line).or_default().has_run |= has_run),
        }
        if has_run && matches!(site.kind, SiteKind::Value { .. } | SiteKind::Fault(_)) {
            let values = SiteValues {
                site: number,
                events,
            };
            lines.entry(first).or_default().sites.push(values);
        }
    }
    lines
}
