//! The text of exports. The root's tests draw them with the real compilers.

mod convert;
mod flat;
mod glsl;
mod godot;
mod hlsl;
mod wgsl;

use std::path::Path;
use std::sync::Arc;

use firebox_angle::Angle;
use firebox_core::World;
use firebox_core::files::{Files, MemoryFiles, ReadSet};
use firebox_core::load::{self, Options, Shader};
use firebox_core::media::{ImageKey, Media, MediaError};
use firebox_core::sketch::{
    Camera, Image, Microphone, SoundForm, Stream, TextureKind, Track, TunedSketch, Values, Video,
};
use firebox_core::validate::Precision;
use firebox_glsl::diagnostic::Failure;

use crate::{ExportJob, ExportSettings, ExportTarget, Exported, export};

/// Each of these shaders has one family of constructs, and is green all over only if they all work.
const CONSTRUCTS: [(&str, &str); 8] = [
    ("builtins", include_str!("constructs/builtins.frag")),
    ("constructors", include_str!("constructs/constructors.frag")),
    ("effects", include_str!("constructs/effects.frag")),
    ("flow", include_str!("constructs/flow.frag")),
    ("globals", include_str!("constructs/globals.frag")),
    ("matrices", include_str!("constructs/matrices.frag")),
    ("names", include_str!("constructs/names.frag")),
    ("structs", include_str!("constructs/structs.frag")),
];

/// An `ExportCase` is a shader in memory, with the choices of its export.
struct ExportCase {
    files: MemoryFiles,
    path: &'static str,
    values: Values,
    settings: ExportSettings,
}

impl ExportCase {
    fn of(text: &str) -> Self {
        Self::of_file("a.frag", text)
    }

    fn of_file(path: &'static str, text: &str) -> Self {
        Self {
            files: MemoryFiles::of(&[(path, text)]),
            path,
            values: Values::new(),
            settings: ExportSettings::named("picture"),
        }
    }

    fn run(&self, target: ExportTarget) -> Result<Exported, Failure> {
        let world = World {
            files: &self.files,
            validator: &Angle,
        };
        let shader = &Shader::File(self.path.into());
        let options = &Options::default();
        let tuned = &TunedSketch {
            label: String::new(),
            sketch: load::load(world, shader, options, &mut GreyMedia)
                .outcome?
                .into(),
            values: self.values.clone(),
        };
        let job = ExportJob {
            world,
            shader,
            options,
            tuned,
            precision: Precision::High,
            settings: self.settings.clone(),
        };
        export(&job, target, &mut GreyMedia)
    }

    /// Gives the file and then its warnings, or else the errors.
    fn text(&self, target: ExportTarget) -> String {
        let (text, said) = match self.run(target) {
            Ok(exported) => (exported.text, exported.warnings),
            Err(failure) => (String::new(), failure.0),
        };
        said.iter()
            .fold(text, |text, diagnostic| text + &diagnostic.short() + "\n")
    }
}

/// Compares the export of each family of constructs with its snapshot.
fn assert_constructs(language: &str, target: ExportTarget) {
    for (name, text) in CONSTRUCTS {
        insta::assert_snapshot!(
            format!("{language}_{name}"),
            ExportCase::of(text).text(target)
        );
    }
}

/// `GreyMedia` gives one grey texel for any picture, and has no sound or video.
struct GreyMedia;

impl Media for GreyMedia {
    fn image(
        &mut self,
        key: ImageKey,
        _: &dyn Files,
        _: &mut ReadSet,
    ) -> Result<Arc<Image>, MediaError> {
        Ok(Arc::new(Image::solid(key.kind, [128, 128, 128, 255])))
    }

    fn computed(&mut self, _: String, compute: &dyn Fn() -> Image) -> Arc<Image> {
        Arc::new(compute())
    }

    fn track(
        &mut self,
        _: &Path,
        _: &dyn Files,
        _: &mut ReadSet,
    ) -> Result<Arc<Track>, MediaError> {
        unreachable!("these tests name no sound")
    }

    fn video(
        &mut self,
        _: &Path,
        _: &dyn Files,
        _: &mut ReadSet,
    ) -> Result<Arc<Video>, MediaError> {
        unreachable!("these tests name no video")
    }

    fn microphone(&mut self) -> Microphone {
        unreachable!("an export opens no device")
    }

    fn camera(&mut self) -> Camera {
        unreachable!("an export opens no device")
    }

    fn silence(&self, _: SoundForm) -> Image {
        Image::solid(TextureKind::Flat, [0, 0, 0, 255])
    }

    fn first_image(&self, _: &Stream) -> Result<Image, Failure> {
        unreachable!("these tests name no sound or video")
    }
}
