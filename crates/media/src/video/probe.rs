//! Finds how long a video is, and how many frames it has.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use firebox_core::files::{Files, ReadError, ReadSet};
use firebox_core::geometry::Size;
use firebox_core::sketch::Video;
use serde_json::Value;

use super::error::{VideoError, check_frame_size};
use crate::ffmpeg::Invocation;
use crate::formats::has_ending;

const QUESTIONS: &str = "-v error -select_streams v:0 -of json -show_entries stream=codec_name,height,color_space,r_frame_rate,avg_frame_rate,duration:stream_tags=DURATION,alpha_mode:format=duration,format_name";
/// A file with uneven frames may claim the rate of its clock.
const FASTEST: f64 = 240.0;
/// From this height up, browsers take a video that names no colour matrix as BT.709.
const HD_ROWS: u64 = 720;

/// Finds what is needed to play the video or the GIF at `path`.
pub fn probe(path: &Path, files: &dyn Files, read_set: &mut ReadSet) -> Result<Video, VideoError> {
    read_set.look_at(files, path)?;
    if has_ending(path, "gif") {
        return probe_gif(path);
    }
    let answers = Invocation::ffprobe(QUESTIONS).input_file(path).answer()?;
    let answers: Value = serde_json::from_str(&answers).map_err(|_| VideoError::Empty)?;
    let stream = &answers["streams"][0];
    let rates = [&stream["r_frame_rate"], &stream["avg_frame_rate"]];
    let rate = rates
        .into_iter()
        .filter_map(fraction)
        .find(|rate| (1e-3..=FASTEST).contains(rate))
        .unwrap_or(60.0);
    let format = &answers["format"];
    let lengths = [
        &stream["duration"],
        &stream["tags"]["DURATION"],
        &format["duration"],
    ];
    let length = lengths
        .into_iter()
        .find_map(seconds)
        .filter(|_| stream.is_object())
        .ok_or(VideoError::Empty)?;
    let frame_count = ((length * rate).round() as u64).max(1);
    let is_unindexed = matches!(format["format_name"].as_str(), Some("mpegts" | "mpeg"));
    let matrix = stream["color_space"].as_str();
    let is_untagged = matches!(matrix, None | Some("unknown" | "reserved"));
    Ok(Video {
        path: path.into(),
        duration: frame_count as f64 / rate,
        frame_count,
        gif_starts: None,
        seeks_to_keyframes: !is_unindexed,
        alpha_decoder: alpha_decoder(stream),
        is_untagged_hd: stream["height"].as_u64() >= Some(HD_ROWS) && is_untagged,
    })
}

/// WebM keeps alpha beside the picture, where ffmpeg's own decoders do not look.
fn alpha_decoder(stream: &Value) -> Option<&'static str> {
    let has_alpha = stream["tags"]
        .as_object()?
        .iter()
        .any(|(name, value)| name.eq_ignore_ascii_case("alpha_mode") && value == "1");
    match stream["codec_name"].as_str()? {
        "vp8" if has_alpha => Some("libvpx"),
        "vp9" if has_alpha => Some("libvpx-vp9"),
        _ => None,
    }
}

/// Reads a rate such as `30000/1001`.
fn fraction(value: &Value) -> Option<f64> {
    let (above, below) = value.as_str()?.split_once('/')?;
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}

/// Reads a time such as `62.5` or `00:01:02.5`.
fn seconds(value: &Value) -> Option<f64> {
    let total = value.as_str()?.split(':').try_fold(0.0, |total, part| {
        Some(60.0 * total + part.parse::<f64>().ok()?)
    })?;
    (total > 0.0 && total < 1e9).then_some(total)
}

fn probe_gif(path: &Path) -> Result<Video, VideoError> {
    let mut options = gif::DecodeOptions::new();
    options.skip_frame_decoding(true);
    let file = BufReader::new(File::open(path).map_err(ReadError::from)?);
    let mut decoder = options
        .read_info(file)
        .map_err(|error| VideoError::Gif(error.to_string()))?;
    check_frame_size(Size::new(decoder.width().into(), decoder.height().into()))?;
    let mut starts = Vec::new();
    let mut hundredths = 0_u64;
    while let Ok(Some(frame)) = decoder.read_next_frame() {
        starts.push(hundredths as f64 / 100.0);
        // Browsers slow the fastest GIFs down.
        hundredths += u64::from(if frame.delay < 2 { 10 } else { frame.delay });
    }
    if starts.is_empty() {
        return Err(VideoError::Empty);
    }
    Ok(Video {
        path: path.into(),
        duration: hundredths as f64 / 100.0,
        frame_count: starts.len() as u64,
        gif_starts: Some(starts),
        seeks_to_keyframes: false,
        alpha_decoder: None,
        is_untagged_hd: false,
    })
}
