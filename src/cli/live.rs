//! `firebox PATH...`

use std::io::{self, IsTerminal};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use firebox_core::geometry::Size;
use firebox_core::load::folder::has_sure_ending;
use firebox_core::sketch::ValueRange;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::console::{report, say};
use firebox_render::gpu::GpuError;
use firebox_render::output::{self, Destination, RenderJob, RenderSettings};

use super::error::CommandError;
use super::inside::Showing;
use super::options::{LoadFlags, seconds};
use super::rerender;
use crate::control::osc;
use crate::request::LoadRequest;
use crate::session::{Controllers, InitialLoad, Layout, Scale, SessionSettings};
use crate::ui::terminal;
use crate::ui::window::{self, Display, WindowOptions};

const PREVIEW_SIZE: Size = Size::new(800, 600);

#[derive(clap::Args)]
pub struct LiveArguments {
    /// Shaders or folders to show side by side [default: the five fires]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The size of the window, in pixels
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// Start the clock at this many seconds
    #[arg(long, value_name = "T", default_value = "0", value_parser = seconds, allow_negative_numbers = true)]
    time: f64,
    /// Start with the clock stopped
    #[arg(long)]
    paused: bool,
    /// Show the picture and nothing else; errors go only to the terminal
    #[arg(long)]
    no_ui: bool,
    /// How to arrange the panes
    #[arg(long, default_value = "grid")]
    layout: Layout,
    /// The resolution, as a share of the pane's; `auto` lowers it only for a very slow shader
    #[arg(long, value_name = "auto|N", default_value = "auto")]
    scale: Scale,
    /// Fill the screen
    #[arg(long)]
    fullscreen: bool,
    /// Stay above other windows
    #[arg(long)]
    on_top: bool,
    /// Draw in the terminal, as happens anyway where there is no display
    #[arg(long)]
    terminal: bool,
    /// Look for saves by polling, for network and container mounts
    #[arg(long)]
    poll: bool,
    /// Start with the sound off
    #[arg(long)]
    mute: bool,
    /// Listen for OSC on this UDP port; from this machine only, unless an address is given
    #[arg(long, value_name = "[ADDRESS:]PORT", value_parser = osc::address)]
    osc: Option<SocketAddr>,
    /// Listen to the MIDI devices with this in their names, or to all
    #[arg(long, value_name = "DEVICE", num_args = 0..=1, default_missing_value = "")]
    midi: Option<String>,
    /// Talk to the language server over standard input and output
    #[arg(long, hide = true)]
    editor: bool,
    #[command(flatten)]
    showing: Showing,
    #[command(flatten)]
    loading: LoadFlags,
}

/// Shows the shaders in a window, or else in the terminal, or else as a picture on disk.
pub fn run(mut arguments: LiveArguments) -> Result<(), CommandError> {
    // In `--midi fire.frag` the word is no device.
    let is_path = |word: &Path| word.exists() || has_sure_ending(word);
    if let Some(word) = &mut arguments.midi
        && is_path(Path::new(word))
    {
        arguments.paths.insert(0, std::mem::take(word).into());
    }
    let loading = &arguments.loading;
    if let Some(size) = arguments.size {
        output::check_size(size)?;
    }
    let mut request = LoadRequest {
        shows: arguments.showing.shows(ValueRange::Auto),
        ..loading.request(arguments.paths.clone())?
    };
    if arguments.editor {
        request.options.unsaved = window::read_unsaved()?;
    }
    let controllers = Controllers {
        osc: arguments.osc,
        midi: arguments.midi.clone(),
    };
    let initial = InitialLoad::load(request.clone(), controllers)?;
    let settings = SessionSettings {
        time: arguments.time,
        is_paused: arguments.paused,
        has_ui: !arguments.no_ui,
        is_muted: arguments.mute,
        layout: arguments.layout,
        scale: arguments.scale,
        polls: arguments.poll,
        api: loading.api(),
        precision: loading.precision,
    };
    let has_terminal = io::stdout().is_terminal();
    if arguments.terminal && !has_terminal {
        let message = "`--terminal` needs standard output to be a terminal";
        return Err(Diagnostic::error(Code::Usage, message).into());
    }
    if !arguments.terminal {
        match Display::connect() {
            Ok(display) => {
                let options = WindowOptions {
                    size: arguments.size,
                    is_fullscreen: arguments.fullscreen,
                    is_on_top: arguments.on_top,
                    has_editor: arguments.editor,
                };
                return Ok(display.run(initial, settings, options)?);
            }
            Err(error) if arguments.editor => return Err(error.into()),
            Err(GpuError::NoDisplay) => {}
            Err(error @ GpuError::Unreachable(_)) => {
                report(&[Diagnostic::warning(Code::Graphics, error)])
            }
            Err(error) => return Err(error.into()),
        }
    }
    if has_terminal {
        Ok(terminal::run(initial, settings)?)
    } else {
        preview(arguments, &request)
    }
}

/// With nowhere to draw, keeps a picture up to date for an editor or a browser to show.
fn preview(arguments: LiveArguments, request: &LoadRequest) -> Result<(), CommandError> {
    let gpu = arguments.loading.gpu()?;
    let folder = tempfile::Builder::new().prefix("firebox-").tempdir();
    let folder = folder.map_err(|error| {
        let message = format!("there is no display, and no folder for a preview: {error}");
        Diagnostic::error(Code::CannotWrite, message)
    })?;
    let destination = Destination::new(folder.keep().join("preview.png"))
        .map_err(|error| Diagnostic::error(Code::CannotWrite, error))?;
    say(format!(
        "there is no display, so firebox will keep this picture up to date instead: {}",
        destination.path.display()
    ));

    let size = arguments.size.unwrap_or(PREVIEW_SIZE);
    let settings = RenderSettings::opaque(size, arguments.loading.precision);
    let job = RenderJob::still(settings, arguments.time, destination);
    rerender::on_each_save(&job, request, gpu, arguments.poll)
}
