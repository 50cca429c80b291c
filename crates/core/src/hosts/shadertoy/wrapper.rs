//! The code that the site puts round a pass, for a browser's verdict on it.

use crate::hosts::common::{BrowserWrapper, PassText};
use crate::sketch::{Language, PassKind};

const UNIFORMS: &str = "precision highp float; precision highp int;
    uniform vec3 iResolution, iChannelResolution[4];
    uniform float iTime, iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
    uniform int iFrame;
    uniform vec4 iMouse, iDate;";

/// Gives the site's declarations for `pass`, and the `main` that calls its entry point.
pub(super) fn wrapper(pass: &PassText, language: Language) -> BrowserWrapper {
    let (preamble, output) = match language {
        Language::Es100 => (
            "#extension GL_OES_standard_derivatives : enable",
            "gl_FragColor",
        ),
        _ => (
            "precision highp sampler3D; out highp vec4 firebox_out;",
            "firebox_out",
        ),
    };
    let (name, types, rays) = match pass.kind {
        PassKind::Cube => ("mainCubemap", ", vec3, vec3", ", vec3(0), vec3(1)"),
        _ => ("mainImage", "", ""),
    };
    let mut uniforms = UNIFORMS.to_owned();
    for (number, kind) in pass.channels.iter().enumerate() {
        uniforms += &format!("uniform {} iChannel{number};", kind.sampler());
    }
    let call = format!("{name}(firebox_color, gl_FragCoord.xy{rays})");
    BrowserWrapper {
        lines: vec!["#define HW_PERFORMANCE 1".into(), preamble.into()],
        uniforms,
        entry_macro: "mainImage",
        prototype: format!("void {name}(out vec4, vec2{types});"),
        main: format!("void main() {{ vec4 firebox_color; {call}; {output} = firebox_color; }}"),
    }
}
