//! Godot's files of settings: `project.godot`, and the `.import` beside a picture.

use std::path::Path;

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::{Code, Diagnostic};

use super::document::{Property, Section, Variant};
use super::parser::parse_settings;
use crate::files::ReadError;
use crate::hosts::common::Builder;
use crate::hosts::godot::project::project_root;
use crate::limits;

/// A `ConfigFile` holds the sections of one file of settings, or none if there is no such file.
#[derive(Default)]
pub struct ConfigFile(Vec<Section>);

impl ConfigFile {
    /// Reads the settings of the project that `file` belongs to.
    pub fn of_project(file: FileId, builder: &mut Builder<'_>) -> Self {
        let files = &mut builder.reader.files;
        let path = files.sources[file].path.clone();
        match project_root(&path, files) {
            Some(root) => Self::open(&root.join("project.godot"), builder),
            None => Self::default(),
        }
    }

    /// Reads the file at `path`. A fault gives a warning and no settings, since most shaders need none.
    pub fn open(path: &Path, builder: &mut Builder<'_>) -> Self {
        let sections = match builder.reader.files.open(path, limits::SOURCE_BYTES) {
            Ok(file) => parse_settings(file, &builder.reader),
            Err(ReadError::Absent) => Ok(Vec::new()),
            Err(cause) => {
                let message = format!("cannot read these settings: {cause}");
                let error = Diagnostic::error(Code::CannotRead, message);
                Err(error.in_file(path).into())
            }
        };
        Self(sections.unwrap_or_else(|failure| {
            builder.notes.extend(failure.into_warnings());
            Vec::new()
        }))
    }

    /// Lists the settings under the heading `[section]`.
    pub fn properties(&self, section: &str) -> &[Property] {
        let found = self.0.iter().find(|each| each.tag == section);
        found.map_or(&[], |found| found.properties.as_slice())
    }

    /// Finds the setting `name` under the heading `[section]`.
    pub fn property(&self, section: &str, name: &str) -> Option<&Property> {
        let mut properties = self.properties(section).iter();
        properties.rfind(|each| each.name == name)
    }

    /// Reads a setting that is a whole number, or a bool as 0 or 1.
    pub fn integer(&self, section: &str, name: &str) -> Option<i32> {
        match self.property(section, name)?.value {
            Variant::Number(number) => Some(number as i32),
            _ => None,
        }
    }
}
