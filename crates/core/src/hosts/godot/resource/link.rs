//! A resource in its document, and the others that it refers to.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::{FileId, Span};

use super::document::{Property, ResourceFile, Section, Variant};
use super::parser::parse;
use super::uid;
use crate::files::Reader;
use crate::limits;

/// Textures that only wrap another can form a cycle, so no more than these are followed.
pub const MOST_WRAPPERS: usize = 8;

/// One section of a document: a resource or a node.
#[derive(Clone)]
pub struct Resource {
    document: Rc<ResourceFile>,
    index: usize,
}

/// What a property refers to.
pub enum Link {
    Resource(Resource),
    /// A picture or a shader, with the place that names it.
    File(PathBuf, Span),
}

impl Link {
    /// Follows the path or the uid that is `written` at `span`.
    pub fn written(
        written: &str,
        span: Span,
        reader: &mut Reader,
    ) -> Result<Option<Self>, Failure> {
        let path = uid::resolve(written, "", span.file, &mut reader.files);
        Self::open(&path, span, reader)
    }

    fn open(path: &Path, span: Span, reader: &mut Reader) -> Result<Option<Self>, Failure> {
        if path.extension() != Some("tres".as_ref()) {
            return Ok(Some(Self::File(path.to_owned(), span)));
        }
        let file = reader
            .files
            .open(path, limits::SOURCE_BYTES)
            .or_else(|cause| {
                reader.fail(
                    Code::CannotRead,
                    Some(span),
                    format!("cannot read `{}`: {cause}", path.display()),
                )
            })?;
        Ok(Resource::all_in(file, reader)?
            .into_iter()
            .find(|each| each.section().tag == "resource")
            .map(Self::Resource))
    }
}

impl Resource {
    /// Every section of `file`.
    pub fn all_in(file: FileId, reader: &Reader) -> Result<Vec<Self>, Failure> {
        let document = Rc::new(parse(file, reader)?);
        Ok(Self::all_of(&document).collect())
    }

    /// Lists every section of the file that this one is in.
    pub fn all_in_same_file(&self) -> impl Iterator<Item = Self> {
        Self::all_of(&self.document)
    }

    fn all_of(document: &Rc<ResourceFile>) -> impl Iterator<Item = Self> {
        (0..document.sections.len()).map(move |index| Self {
            document: document.clone(),
            index,
        })
    }

    pub fn section(&self) -> &Section {
        &self.document.sections[self.index]
    }

    pub fn file(&self) -> FileId {
        self.document.file
    }

    /// The same for one resource, however it was reached.
    pub fn identity(&self) -> (FileId, usize) {
        (self.file(), self.index)
    }

    /// The file's own resource has its type in the heading of the file.
    pub fn kind(&self) -> &str {
        let index = if self.section().tag == "resource" {
            0
        } else {
            self.index
        };
        self.document.sections[index].text("type")
    }

    pub fn is_godot_3(&self) -> bool {
        matches!(
            self.document.sections[0].attribute("format"),
            Some(Variant::Number(..3.0))
        )
    }

    /// `None` for one that is at its default, which Godot leaves out or writes as `null`.
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.listed(name)
            .filter(|property| property.value != Variant::Null)
    }

    pub fn listed(&self, name: &str) -> Option<&Property> {
        self.section()
            .properties
            .iter()
            .rfind(|property| property.name == name)
    }

    pub fn numbers(&self, name: &str) -> Option<Vec<f32>> {
        Some(
            self.property(name)?
                .value
                .numbers()
                .into_iter()
                .map(|number| number as f32)
                .collect(),
        )
    }

    pub fn vector<const N: usize>(&self, name: &str, default: [f32; N]) -> [f32; N] {
        self.numbers(name)
            .and_then(|numbers| numbers.try_into().ok())
            .unwrap_or(default)
    }

    pub fn number(&self, name: &str, default: f32) -> f32 {
        self.vector(name, [default])[0]
    }

    pub fn integer(&self, name: &str, default: i32) -> i32 {
        match self.property(name) {
            Some(Property {
                value: Variant::Number(number),
                ..
            }) => *number as i64 as i32,
            _ => default,
        }
    }

    pub fn is_on(&self, name: &str, default: bool) -> bool {
        self.integer(name, default.into()) != 0
    }

    /// What the property `name` refers to. `None` if it is not set.
    pub fn link(&self, name: &str, reader: &mut Reader) -> Result<Option<Link>, Failure> {
        self.property(name).map_or(Ok(None), |property| {
            self.follow(&property.value, property.span, reader)
        })
    }

    /// As `link`, for a property that can only hold another resource.
    pub fn child(&self, name: &str, reader: &mut Reader) -> Result<Option<Self>, Failure> {
        match self.link(name, reader)? {
            Some(Link::File(path, span)) => reader.fail(
                Code::Unsupported,
                Some(span),
                format!(
                    "firebox reads Godot's resources only as text, and `{}` is not a `.tres`",
                    path.display()
                ),
            ),
            Some(Link::Resource(resource)) => Ok(Some(resource)),
            None => Ok(None),
        }
    }

    /// `None` if `value`, which is written at `span`, is no reference.
    pub fn follow(
        &self,
        value: &Variant,
        span: Span,
        reader: &mut Reader,
    ) -> Result<Option<Link>, Failure> {
        let (tag, id) = match value {
            Variant::Compound(name, id) if name == "SubResource" => ("sub_resource", id.first()),
            Variant::Compound(name, id) if name == "ExtResource" => ("ext_resource", id.first()),
            _ => return Ok(None),
        };
        let sections = &self.document.sections;
        let Some(index) = sections
            .iter()
            .position(|section| section.tag == tag && section.attribute("id") == id)
        else {
            return reader.fail(
                Code::BadFormat,
                Some(span),
                format!("this file has no `{tag}` with that id"),
            );
        };
        if tag == "sub_resource" {
            return Ok(Some(Link::Resource(Self {
                index,
                ..self.clone()
            })));
        }
        let section = &sections[index];
        let path = section.target.get_or_init(|| {
            let files = &mut reader.files;
            uid::resolve(
                section.text("path"),
                section.text("uid"),
                self.file(),
                files,
            )
        });
        Link::open(path, section.span, reader)
    }
}
