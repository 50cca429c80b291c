//! The fragment shaders of three.js's `ShaderMaterial`, on a plane that faces the camera.

mod add_ons;
mod chunks;

use super::common::channels::ChannelRequest;
use super::common::pass::{self, Adaptation, Convention, PassSource};
use super::common::{Builder, Host, Options, PassText, Supplied};
use crate::base::FileId;
use crate::base::diagnostic::Failure;
use crate::glsl::preprocess::{NamedFile, PreprocessOptions, include_arguments};
use crate::glsl::{Reader, Token, Type};
use crate::sketch::{Filter, Language, Output, Pass, Sampling, Wrap};

const NAMES: [(&str, &str, &str); 5] = [
    (
        "cameraPosition",
        "The camera's place in the world. Here it is two units in front of the plane.",
        "const vec3 cameraPosition = vec3(0.0, 0.0, 2.0);",
    ),
    (
        "viewMatrix",
        "From world space to view space.",
        "const mat4 viewMatrix = mat4(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -2, 1);",
    ),
    (
        "isOrthographic",
        "Whether the camera has no perspective.",
        "const bool isOrthographic = false;",
    ),
    (
        "luminance",
        "The brightness of a colour in linear light.",
        "float luminance(vec3 rgb) { return dot(rgb, vec3(0.2126, 0.7152, 0.0722)); }",
    ),
    (
        "linearToOutputTexel",
        "Encodes linear light as sRGB.",
        "vec4 linearToOutputTexel(vec4 light) {
            vec3 curved = 1.055 * pow(max(light.rgb, 0.0), vec3(1.0 / 2.4)) - 0.055;
            return vec4(mix(curved, 12.92 * light.rgb, step(light.rgb, vec3(0.0031308))), light.a);
        }",
    ),
];

pub struct Three;

impl Host for Three {
    fn names(&self) -> &'static [&'static str] {
        &["three"]
    }

    /// By a chunk, by an add-on's names, or by one of the camera's that the file does not declare.
    fn recognises(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        let includes_chunk = |line: &[Token]| {
            let arguments = include_arguments(line)
                .filter(|arguments| arguments.first().is_some_and(|open| open.is("<")));
            let named =
                arguments.and_then(|arguments| NamedFile::read(arguments, &reader.files.sources));
            named.is_some_and(|named| named.name == "common" || named.name.ends_with("_fragment"))
        };
        let is_free = |name: &&str| {
            let first = lexed.tokens.windows(2).find(|pair| pair[1].is(name));
            first.is_some_and(|pair| {
                Type::builtin(&pair[0].text).is_none() && !pair[0].is_any(&[".", ",", "define"])
            })
        };
        let has_sign = add_ons::is_custom_material(&lexed)
            || lexed.token_lines().any(includes_chunk)
            || ["cameraPosition", "viewMatrix", "linearToOutputTexel"]
                .iter()
                .any(is_free);
        add_ons::is_effect(&lexed)
            || (has_sign
                && lexed.has_any(&["main"])
                && !lexed.has_any(&["gl_Position", "csm_Position"])
                && !pass::needs_plain_host(reader, file))
    }

    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        adaptation().preprocess_options(Convention::OwnMain.preprocess_options(
            reader,
            options,
            file,
            Language::Es300,
        ))
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let files = [root];
        let source = PassSource {
            adaptation: adaptation(),
            ..PassSource::new(&files, Convention::OwnMain)
        };
        let mut unbound = pass::compile(builder, &source)?;
        if let Some(input) = unbound
            .interface
            .samplers
            .iter()
            .find(|each| each.name == add_ons::EFFECT_INPUT)
        {
            let request = ChannelRequest::new(
                builder.test_card(input, false),
                Sampling::plain(Filter::Linear, Wrap::Clamp),
            );
            unbound.directives.requests.insert(
                input.name.clone(),
                ChannelRequest {
                    is_srgb: true,
                    ..request
                },
            );
        }
        Ok(vec![builder.finish_pass(
            "Image".into(),
            unbound,
            Output::Image,
        )?])
    }

    fn texts(&self, _: &mut Reader, _: &Options, root: FileId) -> Result<Vec<PassText>, Failure> {
        Ok(vec![PassText::with_own_main(root)])
    }
}

fn adaptation() -> Adaptation {
    Adaptation {
        defines: vec![("pc_fragColor", "gl_FragColor")],
        chunks: &chunks::CHUNKS,
        languages: vec![Language::Es300, Language::Es100],
        supplied: [Supplied::table(&NAMES), add_ons::supplied()].concat(),
        rewrite: Some(|tree, _| Ok(add_ons::complete(tree))),
        ..Adaptation::default()
    }
}
