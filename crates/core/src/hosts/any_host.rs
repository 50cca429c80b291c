//! Questions that go to every host, because a shader may use one host's words while it runs as another's.

use std::path::Path;

use super::HOSTS;
use super::common::{BrowserWrapper, HostFiles, Options, PassText};
use crate::media::Pattern;
use crate::sketch::{Language, SoundForm};

/// Lists the names that `--host` takes, in alphabetical order.
pub fn host_names() -> Vec<&'static str> {
    let names = HOSTS.iter().flat_map(|host| host.names());
    let mut names: Vec<&str> = names.copied().collect();
    names.sort_unstable();
    names
}

/// Says for each host how its files are named and found.
pub fn host_files() -> impl Iterator<Item = HostFiles> {
    HOSTS.iter().map(|host| host.files())
}

/// Says which of the pictures that follow a shader on the command line `sampler` takes.
pub fn picture_number(sampler: &str) -> Option<usize> {
    HOSTS.iter().find_map(|host| host.picture_number(sampler))
}

/// Gives the text that a new shader at `path` starts with, if its ending is one host's own.
pub fn starter(path: &Path) -> Option<&'static str> {
    let ending = path.extension()?.to_str()?;
    HOSTS.iter().find_map(|host| host.starter(ending))
}

/// Says whether what the user binds to `other` goes to `sampler` too.
pub fn shares_texture(sampler: &str, other: &str) -> bool {
    HOSTS.iter().any(|host| host.shares_texture(sampler, other))
}

/// Gives the texture that sound makes in `sampler`, where the shader does not say.
pub fn sound_form(sampler: &str, options: &Options) -> SoundForm {
    let mut forms = HOSTS.iter().map(|host| host.sound_form(sampler, options));
    forms.find_map(|form| form).unwrap_or(SoundForm::WEB_AUDIO)
}

/// Gives the path on some host's site that a channel's `address` names.
pub fn site_path(address: &str) -> Option<&str> {
    HOSTS.iter().find_map(|host| host.site_path(address))
}

/// Gives the pattern that stands for the file called `name` on some host's site.
pub fn site_pattern(name: &str) -> Option<Pattern> {
    HOSTS.iter().find_map(|host| host.site_pattern(name))
}

/// Says why the include `name` was not found, if its form is one host's own.
pub fn explain_include(name: &str) -> Option<String> {
    HOSTS.iter().find_map(|host| host.explain_include(name))
}

/// Gives the code that a browser gets round `pass`, if the pass has no `main` of its own.
pub fn browser_wrapper(pass: &PassText, language: Language) -> Option<BrowserWrapper> {
    let mut hosts = HOSTS.iter();
    hosts.find_map(|host| host.browser_wrapper(pass, language))
}
