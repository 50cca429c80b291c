//! The sound of a render, as a WAV file: the Sound pass, and the files that the shader listens to.

use std::io::{self, BufWriter};
use std::rc::Rc;

use firebox_core::sketch::{SAMPLE_RATE, TunedSketch};
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_os::atomic::AtomicFile;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::error::OutputError;
use super::job::RenderJob;
use crate::gpu::Gpu;
use crate::player::{CHUNK_SAMPLES, DrawError, Synthesiser};

const FORMAT: WavSpec = WavSpec {
    channels: 2,
    sample_rate: SAMPLE_RATE,
    bits_per_sample: 16,
    sample_format: SampleFormat::Int,
};
/// A WAV file holds 4 GiB, which is a little more.
const MOST_HOURS: f64 = 6.0;

/// Writes the sound of `pane` for the length of `job`, to a file that can take the destination's place.
pub fn write(
    job: &RenderJob,
    gpu: &Rc<Gpu>,
    pane: &TunedSketch,

    is_interrupted: &mut dyn FnMut() -> bool,
) -> Result<AtomicFile, DrawError> {
    let path = &job.destination.path;
    let seconds = job.seconds();
    if seconds.end - seconds.start > MOST_HOURS * 3600.0 {
        let message = format!("the sound is longer than the limit of {MOST_HOURS} hours");
        let error = Diagnostic::error(Code::PastLimit, message);
        return Err(error.hint("pass `--mute`, or render it in parts").into());
    }
    let sound = pane.sketch.sound.iter().flatten().next();
    let mut synthesiser = sound
        .map(|sound| Synthesiser::new(gpu.clone(), sound.clone(), &pane.values))
        .transpose()?;
    let tracks = pane.sketch.tracks();
    let rate = f64::from(SAMPLE_RATE);
    let file = AtomicFile::new(path)?;
    let unwritten = |error: hound::Error| OutputError::writing(path)(io::Error::other(error));
    let mut writer = WavWriter::new(BufWriter::new(file.file()), FORMAT).map_err(unwritten)?;

    let first = (seconds.start * rate).round() as i64;
    let mut chunk = Vec::new();
    for sample in first..first + ((seconds.end - seconds.start) * rate).round() as i64 {
        let within = sample.rem_euclid(CHUNK_SAMPLES as i64) as usize;
        if within == 0 && is_interrupted() {
            return Err(DrawError::Interrupted);
        }
        if let Some(synthesiser) = &mut synthesiser
            && sample >= 0
            && (within == 0 || chunk.is_empty())
        {
            let number = u32::try_from(sample / CHUNK_SAMPLES as i64).unwrap_or(u32::MAX);
            chunk = synthesiser.chunk(number, &pane.values, is_interrupted)?;
        }
        let time = sample as f64 / rate;
        for side in 0..2 {
            let of_tracks: f32 = tracks.iter().map(|track| track.at(time)[side]).sum();
            let level = of_tracks + chunk.get(within).map_or(0.0, |stereo| stereo[side]);
            let rounded = (level * 32768.0).round() as i16;
            writer.write_sample(rounded).map_err(unwritten)?;
        }
    }
    writer.finalize().map_err(unwritten)?;
    Ok(file)
}
