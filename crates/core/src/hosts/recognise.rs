//! Which host a file is for.

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};

use crate::files::Reader;
use crate::hosts::common::{Builder, Host, Options, host_comments, named_hosts};
use crate::hosts::{HOSTS, host_names};
use crate::limits;

/// Warns of the `// host` comments of a file, if none of them names a host and no flag does.
pub(crate) fn unknown_hosts(
    reader: &mut Reader,
    options: &Options,
    file: FileId,
) -> Vec<Diagnostic> {
    let known = host_names();
    let comments = host_comments(reader, file);
    let is_known = |(name, _): &(String, _)| known.contains(&name.as_str());
    if options.host.is_some() || comments.iter().any(is_known) {
        return Vec::new();
    }
    let errors = comments.iter().map(|(name, span)| {
        unknown_name("host", name, &known).at(reader.files.sources.place(Some(*span)))
    });
    Failure(errors.collect()).into_warnings()
}

/// Warns of the flags that can do nothing to a file of `host`.
pub(crate) fn ignored_flags(host: &dyn Host, options: &Options) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    if let Some(choice) = &options.choice
        && !host.may_hold_several()
    {
        let message = format!("`--shader {choice}` is ignored, because this file is one shader");
        let hint = "it picks from a Shadertoy JSON file or a Godot scene";
        warnings.push(Diagnostic::warning(Code::Ignored, message).hint(hint));
    }
    if let Some(name) = &options.host
        && host.has_own_format()
        && !host.names().contains(&name.as_str())
        // A project or a scene has no name of its own to compare with.
        && !host.may_hold_several()
    {
        let message =
            format!("`--host {name}` is ignored, because this file's format decides its host");
        warnings.push(Diagnostic::warning(Code::Ignored, message));
    }
    warnings
}

/// Explains a file that is named as a pass and is not plain GLSL. The compiler would blame its syntax.
pub(crate) fn foreign_pass(builder: &mut Builder<'_>) -> Option<Diagnostic> {
    let reader = &mut builder.reader;
    let &(file, span) = builder.pass_files.iter().find(|&&(file, _)| {
        recognise(reader, builder.options, file).is_ok_and(|host| host.has_own_format())
    })?;
    let path = reader.files.sources[file].path.display();
    let message = format!("`{path}` cannot be a pass, because it is not plain GLSL");
    let hint = "a Godot, ISF or JSON file runs only by itself; `firebox render` makes a picture or a video of it, which a channel can read";
    let error = reader.error(Code::Unsupported, Some(span), message);
    Some(error.hint(hint))
}

/// Finds the host of `file`. Its format decides, then the host that the user names, and then its code.
pub(crate) fn recognise(
    reader: &mut Reader,
    options: &Options,
    file: FileId,
) -> Result<&'static dyn Host, Failure> {
    let size = reader.files.sources[file].text.len() as u64;
    let hosts = || HOSTS.iter().filter(|host| size <= host.size_limit());
    let mut of_formats = hosts().filter(|host| host.has_own_format());
    if let Some(&host) = of_formats.find(|host| host.recognises(reader, options, file)) {
        return Ok(host);
    }
    let is_called = |name: &String| hosts().find(|host| host.names().contains(&name.as_str()));
    let names = named_hosts(reader, options, file);
    let named = names.iter().find_map(is_called);
    let mut of_glsl = hosts().filter(|host| !host.has_own_format());
    let host = named.or_else(|| of_glsl.find(|host| host.recognises(reader, options, file)));
    host.copied().ok_or_else(|| {
        let limit = limits::SOURCE_BYTES / limits::MIB;
        let message = format!("this shader is larger than the limit of {limit} MiB");
        Diagnostic::error(Code::PastLimit, message).into()
    })
}
