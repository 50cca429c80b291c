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

/// A `Resource` is one section of a document: a resource or a node.
#[derive(Clone)]
pub struct Resource {
    document: Rc<ResourceFile>,
    index: usize,
}

/// A `Link` is what a property refers to.
pub enum Link {
    Resource(Resource),
    /// This is a picture or a shader, with the place that names it.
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
        let opened = reader.files.open(path, limits::SOURCE_BYTES);
        let file = opened.or_else(|cause| {
            let message = format!("cannot read `{}`: {cause}", path.display());
            reader.fail(Code::CannotRead, Some(span), message)
        })?;
        let mut sections = Resource::all_in(file, reader)?.into_iter();
        let own = sections.find(|each| each.section().tag == "resource");
        Ok(own.map(Self::Resource))
    }
}

impl Resource {
    /// Parses `file`, and lists its sections.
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

    /// Gives its heading and its properties.
    pub fn section(&self) -> &Section {
        &self.document.sections[self.index]
    }

    /// Gives the file that it is in.
    pub fn file(&self) -> FileId {
        self.document.file
    }

    /// Gives a key that is the same for one resource, however it was reached.
    pub fn identity(&self) -> (FileId, usize) {
        (self.file(), self.index)
    }

    /// Gives its type. The file's own resource has that in the heading of the file.
    pub fn kind(&self) -> &str {
        match self.section() {
            own if own.tag == "resource" => self.document.sections[0].text("type"),
            other => other.text("type"),
        }
    }

    /// Tells whether its file is in a format from before Godot 4.
    pub fn is_godot_3(&self) -> bool {
        let format = self.document.sections[0].attribute("format");
        matches!(format, Some(Variant::Number(..3.0)))
    }

    /// Finds the property `name`, unless it is at its default, which Godot leaves out or writes as `null`.
    pub fn property(&self, name: &str) -> Option<&Property> {
        self.listed(name).filter(|each| each.value != Variant::Null)
    }

    /// Finds the property `name`, even if it is `null`.
    pub fn listed(&self, name: &str) -> Option<&Property> {
        let mut properties = self.section().properties.iter();
        properties.rfind(|property| property.name == name)
    }

    /// Lists every number in the property `name`, if it is set.
    pub fn numbers(&self, name: &str) -> Option<Vec<f32>> {
        let numbers = self.property(name)?.value.numbers();
        Some(numbers.into_iter().map(|number| number as f32).collect())
    }

    /// Reads a property of `N` numbers. Anything else gives `default`.
    pub fn vector<const N: usize>(&self, name: &str, default: [f32; N]) -> [f32; N] {
        self.numbers(name)
            .and_then(|numbers| numbers.try_into().ok())
            .unwrap_or(default)
    }

    /// Reads a property of one number. Anything else gives `default`.
    pub fn number(&self, name: &str, default: f32) -> f32 {
        self.vector(name, [default])[0]
    }

    /// Reads a whole number, which wraps to 32 bits. Anything else gives `default`.
    pub fn integer(&self, name: &str, default: i32) -> i32 {
        match self.property(name).map(|property| &property.value) {
            Some(Variant::Number(number)) => *number as i64 as i32,
            _ => default,
        }
    }

    /// Reads a bool. Anything but a bool or a number gives `default`.
    pub fn is_on(&self, name: &str, default: bool) -> bool {
        self.integer(name, default.into()) != 0
    }

    /// Finds what the property `name` refers to, if it is set.
    pub fn link(&self, name: &str, reader: &mut Reader) -> Result<Option<Link>, Failure> {
        self.property(name).map_or(Ok(None), |property| {
            self.follow(&property.value, property.span, reader)
        })
    }

    /// Does as `link`, for a property that can only hold another resource.
    pub fn child(&self, name: &str, reader: &mut Reader) -> Result<Option<Self>, Failure> {
        match self.link(name, reader)? {
            Some(Link::File(path, span)) => {
                let path = path.display();
                let message = format!(
                    "firebox reads Godot's resources only as text, and `{path}` is not a `.tres`"
                );
                reader.fail(Code::Unsupported, Some(span), message)
            }
            Some(Link::Resource(resource)) => Ok(Some(resource)),
            None => Ok(None),
        }
    }

    /// Finds what `value`, which is written at `span`, refers to. It gives `None` if that is no reference.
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
        let is_meant = |section: &Section| section.tag == tag && section.attribute("id") == id;
        let Some(index) = sections.iter().position(is_meant) else {
            let message = format!("this file has no `{tag}` with that id");
            return reader.fail(Code::BadFormat, Some(span), message);
        };
        if tag == "sub_resource" {
            let document = self.document.clone();
            return Ok(Some(Link::Resource(Self { document, index })));
        }
        let section = &sections[index];
        let path = section.target.get_or_init(|| {
            let written = section.text("path");
            uid::resolve(written, section.text("uid"), self.file(), &mut reader.files)
        });
        Link::open(path, section.span, reader)
    }
}
