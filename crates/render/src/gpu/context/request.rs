//! The kinds of context that firebox can draw with, and how a driver is asked for one.

use firebox_core::validate::Api;
use glutin::config::Config;
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext,
    Robustness, Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;

use crate::gpu::GpuError;

/// A `ContextKind` is a kind of context that firebox can draw with.
#[derive(Clone, Copy)]
pub struct ContextKind {
    pub name: &'static str,
    pub api: Api,
    pub oldest: Version,
}

impl ContextKind {
    fn new(name: &'static str, api: Api, oldest: Version) -> Self {
        Self { name, api, oldest }
    }

    /// Names this kind as it is reached by `route`.
    pub fn through(self, route: &str) -> String {
        format!("{} through {route}", self.name)
    }
}

/// Gives the kinds of `api`, or of any API, in order of preference.
pub fn kinds(api: Option<Api>) -> impl Iterator<Item = ContextKind> {
    let all = [
        ContextKind::new("OpenGL 3.3", Api::Desktop, Version::new(3, 3)),
        ContextKind::new("OpenGL ES 3", Api::Es, Version::new(3, 0)),
        ContextKind::new("OpenGL ES 2", Api::Es, Version::new(2, 0)),
    ];
    all.into_iter()
        .filter(move |kind| api.is_none_or(|wanted| wanted == kind.api))
}

/// A `ContextRequest` says how a context is asked for.
#[derive(Clone, Copy)]
pub struct ContextRequest {
    pub api: Api,
    pub version: Version,
    pub robustness: Robustness,
}

impl ContextRequest {
    /// Asks the driver for a context, which shares its objects with `sharing`.
    pub fn create(
        self,
        config: &Config,
        sharing: Option<&PossiblyCurrentContext>,
    ) -> Result<NotCurrentContext, GpuError> {
        let mut attributes = ContextAttributesBuilder::new().with_robustness(self.robustness);
        attributes = match self.api {
            Api::Desktop => attributes
                .with_context_api(ContextApi::OpenGl(Some(self.version)))
                .with_profile(GlProfile::Core),
            Api::Es => attributes.with_context_api(ContextApi::Gles(Some(self.version))),
        };
        if let Some(other) = sharing {
            attributes = attributes.with_sharing(other);
        }
        let attributes = attributes.build(None);
        // SAFETY: no window handle is passed, and the context shared with is alive for the call.
        Ok(unsafe { config.display().create_context(config, &attributes) }?)
    }
}
