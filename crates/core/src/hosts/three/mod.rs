//! The fragment shaders of three.js's `ShaderMaterial`, on a plane that faces the camera.

mod chunks;
mod custom_material;
mod effect;
mod names;
mod unroll;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::preprocess::{PreprocessOptions, include_arguments, survey};
use firebox_glsl::{FileId, Grammar, Tree};

use super::common::channels::ChannelRequest;
use super::common::pass::{self, Adaptation, Convention, PassSource};
use super::common::{Builder, Host, Options, PassText, no_texts};
use crate::files::Reader;
use crate::sketch::{Filter, Language, Output, Pass, Sampling, Wrap};

/// `Three` is the host of three.js's materials, and of the two add-ons that its courses use.
pub struct Three;

impl Host for Three {
    fn names(&self) -> &'static [&'static str] {
        &["three"]
    }

    fn picture_number(&self, sampler: &str) -> Option<usize> {
        (sampler == effect::INPUT).then_some(0)
    }

    fn explain_include(&self, name: &str) -> Option<String> {
        let built_in =
            "`<common>`, `<packing>`, the colour space and those that do nothing by default";
        let cause = crate::files::IncludeError::Absent;
        let may_be_chunk = !name.contains(['.', '/']);
        may_be_chunk.then(|| format!("{cause}; of three.js's chunks, only {built_in} are built in"))
    }

    /// Goes by a chunk, by an add-on's names, or by a name of three.js's that the file does not declare.
    fn recognises(&self, reader: &mut Reader, options: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        let has_angled_include = lexed
            .token_lines()
            .filter_map(include_arguments)
            .any(|name| name.first().is_some_and(|open| open.is("<")));
        let is_worth_parsing = has_angled_include
            || lexed.has_any(&names::SIGNS)
            || lexed.tokens.iter().any(custom_material::is_own_name)
            || effect::may_be_effect(&lexed);
        if !is_worth_parsing || lexed.has_any(&["gl_Position", "csm_Position"]) {
            return false;
        }
        let preprocessing = self.preprocess_options(reader, options, file);
        let active = survey(reader, file, &preprocessing);
        let is_chunk =
            |&each: &FileId| each != file && reader.files.sources[each].encoding.is_none();
        let has_chunk = has_angled_include && active.files.iter().any(is_chunk);
        let tree = Tree::parse(active.tokens, Grammar::Es);
        if effect::is_effect(&tree) {
            return true;
        }
        // No other host has the chunks, whatever else the file looks like.
        if has_chunk {
            return lexed.has_any(&["main", "mainImage"]);
        }
        let has_sign = names::SIGNS.iter().any(|name| tree.uses_undeclared(name))
            || active.tested_names.contains(unroll::INDEX);
        (has_sign || custom_material::is_custom_material(&tree))
            && lexed.has_any(&["main"])
            && !pass::needs_plain_host(reader, options, file)
    }

    fn preprocess_options(
        &self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
    ) -> PreprocessOptions {
        let plain = Convention::OwnMain.preprocess_options(reader, options, file, Language::Es300);
        of_material().preprocess_options(plain)
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let options = self.preprocess_options(&mut builder.reader, builder.options, root);
        let active = survey(&mut builder.reader, root, &options);
        if active.tested_names.contains(unroll::INDEX) {
            let name = unroll::INDEX;
            let message = format!(
                "firebox unrolls a loop after preprocessing, so `#if` cannot test `{name}`"
            );
            let error = Diagnostic::error(Code::Unsupported, message);
            builder.faults.report(error.hint("test it with `if`"))?;
        }
        let files = [root];
        let mut source = PassSource::new(&files, Convention::OwnMain);
        source.adaptation = adaptation(&Tree::parse(active.tokens, Grammar::Es));
        let mut unbound = pass::compile(builder, &source)?;
        let samplers = &unbound.interface.samplers;
        if let Some(input) = samplers.iter().find(|each| each.name == effect::INPUT) {
            let sampling = Sampling::plain(Filter::Linear, Wrap::Clamp);
            let mut request = ChannelRequest::new(builder.test_card(input, false), sampling);
            request.is_srgb = true;
            let requests = &mut unbound.directives.requests;
            requests.insert(input.name.clone(), request);
        }
        let image = builder.finish_pass("Image".into(), unbound, Output::Image)?;
        Ok(vec![image])
    }

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        Err(no_texts("a three.js shader"))
    }
}

fn of_material() -> Adaptation {
    Adaptation {
        defines: names::DEFINES.to_vec(),
        chunks: chunks::CHUNKS,
        languages: vec![Language::Es300, Language::Es100],
        supplied: names::supplied(),
        rewrite: Some(unroll::unroll),
        ..Adaptation::default()
    }
}

/// Both add-ons put a shader into a larger one, which has included the usual chunks already.
fn adaptation(tree: &Tree) -> Adaptation {
    let mut adaptation = of_material();
    if effect::is_effect(tree) {
        adaptation.supplied.extend(chunks::supplied());
        adaptation.supplied.extend(effect::supplied());
        adaptation.rewrite =
            Some(|tree, reader| unroll::unroll(tree, reader).map(effect::complete));
    } else if custom_material::is_custom_material(tree) {
        adaptation.supplied.extend(chunks::supplied());
        adaptation.supplied.extend(custom_material::supplied());
        adaptation.rewrite =
            Some(|tree, reader| unroll::unroll(tree, reader).map(custom_material::complete));
    }
    adaptation
}
