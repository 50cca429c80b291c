//! WAV, MP3, Ogg Vorbis and FLAC files, as samples.

use std::io::Cursor;
use std::path::Path;

use firebox_core::files::{Files, ReadError, ReadSet};
use firebox_core::limits;
use firebox_core::sketch::{Stereo, Track};
use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

/// A lossy file overshoots 1 a little, and browsers keep that. A float file could overflow the mix to NaN.
const LOUDEST: f32 = 4.0;

/// A `SoundError` says why a file gave no samples.
#[derive(Debug, thiserror::Error)]
pub enum SoundError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(
        "it is damaged, or is not WAV, MP3, Ogg Vorbis or FLAC ({0}); `ffmpeg -i FILE out.flac` converts other kinds"
    )]
    Decode(#[from] Error),
    #[error("there is no sound in it")]
    Empty,
    #[error("its samples are past the limit of {} MiB, which is about 50 minutes", limits::TEXTURE_BYTES / limits::MIB)]
    TooLong,
}

/// Decodes the whole file at `path`. Of more than two channels, the first two are taken.
pub fn decode(path: &Path, files: &dyn Files, read_set: &mut ReadSet) -> Result<Track, SoundError> {
    let mut bytes = read_set.read(files, path, limits::TEXTURE_BYTES)?;
    if bytes.is_empty() {
        return Err(SoundError::Empty);
    }
    bytes.drain(..bytes.len() - without_id3_tags(&bytes).len());
    let stream = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
    let probe = symphonia::default::get_probe();
    let hint = Default::default();
    let mut format = probe.probe(&hint, stream, Default::default(), Default::default())?;
    let (id, codec) = format
        .default_track(TrackType::Audio)
        .and_then(|listed| Some((listed.id, listed.codec_params.as_ref()?.audio()?)))
        .ok_or(SoundError::Empty)?;
    let codecs = symphonia::default::get_codecs();
    let mut decoder = codecs.make_audio_decoder(codec, &Default::default())?;

    let mut track = Track::default();
    let mut interleaved = Vec::<f32>::new();
    // As in a player, a bad packet is left out, and a file that is cut short plays as far as it goes.
    while let Ok(Some(packet)) = format.next_packet() {
        if packet.track_id == id
            && let Ok(decoded) = decoder.decode(&packet)
        {
            let channels = decoded.spec().channels().count().max(1);
            track.rate = decoded.spec().rate();
            decoded.copy_to_vec_interleaved(&mut interleaved);
            let bounded = |level: f32| {
                if level.is_finite() {
                    level.clamp(-LOUDEST, LOUDEST)
                } else {
                    0.0
                }
            };
            let frames = interleaved.chunks_exact(channels);
            let stereo = frames.map(|frame| [frame[0], frame[1 % channels]].map(bounded));
            track.samples.extend(stereo);
        }
        if (track.samples.len() * size_of::<Stereo>()) as u64 > limits::TEXTURE_BYTES {
            return Err(SoundError::TooLong);
        }
    }
    track.samples.shrink_to_fit();
    if track.samples.is_empty() || track.rate == 0 {
        return Err(SoundError::Empty);
    }
    Ok(track)
}

/// symphonia looks only 1 MiB ahead for the sound, and a cover picture can be larger. Its own reader
/// of these tags would refuse the whole file for a fault in one.
fn without_id3_tags(mut bytes: &[u8]) -> &[u8] {
    const HEADER_BYTES: usize = 10;
    while let [b'I', b'D', b'3', _, _, _, a, b, c, d, ..] = *bytes {
        // Each byte of the length holds seven bits.
        let length = [a, b, c, d]
            .iter()
            .fold(0, |length, byte| (length << 7) | usize::from(byte & 0x7F));
        match bytes.get(HEADER_BYTES + length..) {
            Some(rest) => bytes = rest,
            None => break,
        }
    }
    bytes
}
