//! The fragment shaders of three.js's `ShaderMaterial`, on a plane that faces the camera.

mod add_ons;
mod chunks;

use super::common::channels::ChannelRequest;
use super::common::pass::{self, Adaptation, Convention, PassSource};
use super::common::{Builder, Host, Options, PassText, Supplied, no_texts};
use crate::base::FileId;
use crate::base::diagnostic::Failure;
use crate::glsl::preprocess::{PreprocessOptions, include_arguments, survey};
use crate::glsl::{Grammar, Reader, Tree};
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

const SIGNS: [&str; 3] = ["cameraPosition", "viewMatrix", "linearToOutputTexel"];

pub struct Three;

impl Host for Three {
    fn names(&self) -> &'static [&'static str] {
        &["three"]
    }

    /// By a chunk, by an add-on's names, or by one of the camera's that the file does not declare.
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        if add_ons::is_effect(&lexed) {
            return true;
        }
        let has_angled_include = lexed
            .token_lines()
            .filter_map(include_arguments)
            .any(|name| name.first().is_some_and(|open| open.is("<")));
        let is_custom = add_ons::is_custom_material(&lexed);
        let may_be_one = (has_angled_include || is_custom || lexed.has_any(&SIGNS))
            && lexed.has_any(&["main"])
            && !lexed.has_any(&["gl_Position", "csm_Position"]);
        if !may_be_one || pass::needs_plain_host(reader, file) {
            return false;
        }
        let options = self.preprocess_options(reader, options, file);
        let active = survey(reader, file, &options);
        let has_chunk = active
            .files
            .iter()
            .any(|&each| each != file && reader.files.sources[each].encoding.is_none());
        let tree = Tree::parse(active.tokens, Grammar::Es);
        is_custom || has_chunk || SIGNS.iter().any(|name| tree.uses_undeclared(name))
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

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        Err(no_texts("a three.js shader"))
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
