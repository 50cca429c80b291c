//! Looking inside a shader: a value as a picture, a pixel's steps, counts of lines, and undefined operations.
//!
//! Every value comes from the GPU, from an instrumented copy of a pass. The pass itself, and the
//! buffers that it draws, are left as they are.

pub mod describe;
mod display;
mod explain;
mod findings;
mod follow;
pub mod format;
mod lines;
pub mod listing;
mod locate;
mod nan;
mod probe;
mod probe_place;
mod profile;
mod programs;
mod replay;
mod runner;
mod show;
mod stepping;
mod trace;

pub use display::{HEAT_COLOURS, Style, read_range};

pub use findings::{Finding, find_undefined};
pub use follow::{follow, follow_span};
pub use lines::{Line, entry_line};
pub use locate::{code_files, file_name, find_file, find_pass, users_passes};
pub use nan::{explain_black, nan_origin};
pub use profile::{Profile, ProfileSampling};
pub use programs::Programs;
pub use replay::{differing_colour, trace};
pub use runner::PassRunner;
pub use show::{ShownValue, most_hits, show, value_lines};
pub use stepping::Move;
pub use trace::{LineValues, MOST_STEPS, SiteValues, Step, Trace};
