//! Finds how long a video is, and how many frames it has.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::error::{VideoError, check_frame_size};
use super::ffmpeg;
use crate::base::geometry::Size;
use crate::sketch::Video;
use crate::source::ReadSet;
use crate::source::disk::ReadError;

const QUESTIONS: &str = "-v error -select_streams v:0 -of json -show_entries stream=r_frame_rate,avg_frame_rate,duration:stream_tags=DURATION:format=duration,format_name";
/// A file with uneven frames may claim the rate of its clock.
const FASTEST: f64 = 240.0;
const UNINDEXED_FORMATS: [&str; 2] = ["mpegts", "mpeg"];
/// A playlist can lead to a file that never ends, and no save is loaded meanwhile.
const LONGEST_WAIT: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

pub fn probe(path: &Path, read_set: &mut ReadSet) -> Result<Video, VideoError> {
    read_set.look_at(path)?;
    if path
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("gif"))
    {
        return probe_gif(path);
    }
    let answers = ask_ffprobe(path)?;
    let stream = &answers["streams"][0];
    let rates = [&stream["r_frame_rate"], &stream["avg_frame_rate"]];
    let rate = rates
        .into_iter()
        .filter_map(fraction)
        .find(|rate| (1e-3..=FASTEST).contains(rate))
        .unwrap_or(60.0);
    let lengths = [
        &stream["duration"],
        &stream["tags"]["DURATION"],
        &answers["format"]["duration"],
    ];
    let length = lengths
        .into_iter()
        .find_map(seconds)
        .filter(|_| stream.is_object())
        .ok_or(VideoError::Empty)?;
    let frame_count = ((length * rate).round() as u64).max(1);
    Ok(Video {
        path: path.into(),
        duration: frame_count as f64 / rate,
        frame_count,
        gif_starts: None,
        seeks_to_keyframes: !UNINDEXED_FORMATS
            .iter()
            .any(|name| answers["format"]["format_name"] == *name),
    })
}

fn ask_ffprobe(path: &Path) -> Result<Value, VideoError> {
    let start = || {
        let (answers, messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let child = Command::new("ffprobe")
            .args(QUESTIONS.split(' '))
            .args(ffmpeg::local_input(path))
            .stdin(Stdio::null())
            .stdout(answers.try_clone()?)
            .stderr(messages.try_clone()?)
            .spawn()?;
        Ok((child, answers, messages))
    };
    let (mut child, answers, messages) = start().map_err(VideoError::NoFfmpeg)?;
    let deadline = Instant::now() + LONGEST_WAIT;
    let status = loop {
        match child.try_wait().map_err(VideoError::NoFfmpeg)? {
            Some(status) => break status,
            None if Instant::now() < deadline => thread::sleep(POLL_INTERVAL),
            None => {
                let _ = child.kill().and_then(|()| child.wait());
                return Err(VideoError::ProbeStalled);
            }
        }
    };
    if !status.success() {
        return Err(ffmpeg::complaint(&ffmpeg::printed_to(&messages)));
    }
    serde_json::from_slice(&ffmpeg::printed_to(&answers)).map_err(|_| VideoError::Empty)
}

/// `30000/1001`
fn fraction(value: &Value) -> Option<f64> {
    let (above, below) = value.as_str()?.split_once('/')?;
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}

/// `62.5` or `00:01:02.5`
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
    let (mut starts, mut hundredths) = (Vec::new(), 0_u64);
    while let Ok(Some(frame)) = decoder.read_next_frame() {
        starts.push(hundredths as f64 / 100.0);
        // Browsers slow the fastest GIFs down.
        hundredths += if frame.delay < 2 {
            10
        } else {
            u64::from(frame.delay)
        };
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
    })
}
