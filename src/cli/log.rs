//! The log of where the time goes, which the variable `FIREBOX_LOG` switches on.

use std::{env, io};

use firebox_os::console::say;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::fmt::{self, time};
use tracing_subscriber::prelude::*;

/// Prints each span to standard error as it closes, if `FIREBOX_LOG` asks for that.
pub fn start() {
    let value = env::var_os("FIREBOX_LOG").unwrap_or_default();
    let value = value.to_string_lossy();
    let level = match value.to_ascii_lowercase().as_str() {
        // No span has the level of an error or a warning.
        "" | "0" | "off" | "error" | "warn" => return,
        "info" => LevelFilter::INFO,
        "1" | "debug" | "trace" => LevelFilter::DEBUG,
        _ => {
            return say(format!(
                "warning: FIREBOX_LOG is `{value}`, so there is no log; set it to `1`, `info` or `debug`"
            ));
        }
    };
    let lines = fmt::layer()
        .with_writer(io::stderr)
        .with_span_events(FmtSpan::CLOSE)
        .with_timer(time::uptime())
        .with_thread_names(true)
        .with_target(false)
        // Its own complaint about a closed standard error would go there too, and panic.
        .log_internal_errors(false);
    // The prefix matches each of firebox's crates, and leaves out winit's spans.
    let own_spans = Targets::new().with_target("firebox", level);
    // This fails only in a program that has a log already.
    let subscriber = tracing_subscriber::registry().with(lines);
    let _ = subscriber.with(own_spans).try_init();
}
