//! Reads a pass in the first language that takes it.

use firebox_glsl::diagnostic::{Code, Failure, Faults};
use firebox_glsl::{ProblemKind, Tree};

use super::attempt::Attempt;
use super::convention::Convention;
use super::unbound::{PassSource, UnboundPass};
use super::version::WrittenVersion;
use crate::hosts::common::Builder;
use crate::sketch::Language;

/// Makes a pass in the first language that takes it, or fails with the errors that explain the most.
pub fn compile(builder: &mut Builder<'_>, source: &PassSource<'_>) -> Result<UnboundPass, Failure> {
    let options = builder.options;
    let reader = &mut builder.reader;
    let version = WrittenVersion::of_file(reader, options, source.own_file(), source.convention);
    let version = builder.faults.recover(version)?.unwrap_or_default();
    let languages = languages(builder, source, version);
    let validator = builder.validator;
    let keeps_written = builder.is_analysing();
    let attempt = |language: Language| Attempt {
        keeps_written,
        source,
        options,
        validator,
        language,
        is_as_written: version == WrittenVersion::Active(language)
            && source.adaptation.languages.is_empty(),
    };

    // The failure that explains the most, with its language, and the failure before this attempt.
    let mut best = (languages[0], Failure(Vec::new()));
    let mut latest: Option<Failure> = None;
    for language in languages {
        let outcome = attempt(language).run(&mut builder.reader, &mut Faults::default());
        match outcome {
            Ok(pass) if language.is_webgl() => return Ok(pass),
            Ok(pass) if has_same_fault(&pass.code.tree, latest.as_ref()) => {}
            // Only a driver can judge desktop GLSL, so the reason for coming this far is kept.
            Ok(pass) => {
                let es_failure = latest.is_some().then_some(best.1);
                return Ok(UnboundPass { es_failure, ..pass });
            }
            // The fallback from Shadertoy's language is for old shaders, and explains no new one.
            Err(_) if latest.is_some() && source.convention != Convention::OwnMain => {}
            Err(failure) => {
                if latest.is_none() || failure.is_further_than(&best.1) {
                    best = (language, failure.clone());
                }
                latest = Some(failure);
            }
        }
    }
    let (language, failure) = best;
    if !builder.faults.goes_on() {
        return Err(failure);
    }
    attempt(language).run(&mut builder.reader, &mut builder.faults)
}

/// Lists the languages to try, in order. There is at least one.
fn languages(
    builder: &mut Builder<'_>,
    source: &PassSource<'_>,
    version: WrittenVersion,
) -> Vec<Language> {
    use Language::{Desktop, Es100, Es300};

    if let Some(only) = builder.options.language {
        return vec![only];
    }
    if !source.adaptation.languages.is_empty() {
        return source.adaptation.languages.clone();
    }
    let lexed = builder.reader.lexed(source.own_file());
    let names_lod = || lexed.has_any(&["GL_EXT_shader_texture_lod"]);
    let has_own_main = source.convention == Convention::OwnMain;
    match version {
        // Not every driver has this extension, and all have what replaced it.
        WrittenVersion::Active(Es100) if names_lod() => vec![Es100, Es300],
        WrittenVersion::Active(written) => vec![written],
        WrittenVersion::Inactive(hinted) if !hinted.is_webgl() && has_own_main => {
            vec![Es100, Es300, hinted]
        }
        WrittenVersion::Inactive(hinted) if !hinted.is_webgl() => vec![Es300, Es100, hinted],
        _ if has_own_main => vec![Es100, Es300, Desktop(330)],
        _ => vec![Es300, Es100],
    }
}

/// Says whether code for a driver is sure to have the fault that ANGLE found in it as GLSL ES, so that no
/// driver need be asked. It takes both ANGLE and our own checker to say so.
fn has_same_fault(tree: &Tree, as_es: Option<&Failure>) -> bool {
    let Some(first) = as_es.and_then(|failure| failure.0.first()) else {
        return false;
    };
    // `#ifdef GL_ES` may have taken the place away.
    let is_there = |token: usize| first.span().is_some() && tree.token(token).span == first.span();
    match first.code {
        Code::UnknownName => {
            let mut problems = tree.problems().iter();
            problems
                .any(|problem| problem.kind == ProblemKind::Undeclared && is_there(problem.token))
        }
        Code::SyntaxError => !tree.is_accepted() && (0..tree.tokens().len()).any(is_there),
        code => code == Code::PastLimit,
    }
}
