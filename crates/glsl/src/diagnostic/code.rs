//! The kinds of diagnostic.

/// A `Code` says what kind of thing a diagnostic is about, so that no program need read its words.
///
/// Other programs see these names in kebab case, so none may be renamed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    /// The text does not follow the grammar of its language.
    SyntaxError,
    /// A character cannot stand outside a comment.
    StrayCharacter,
    /// Code uses a name that nothing declares.
    UnknownName,
    /// No function of that name takes these arguments.
    NoMatchingCall,
    /// A value is not of the type that its place needs.
    TypeMismatch,
    /// A compiler has some other objection to the code.
    Compiler,
    /// The driver refuses code that is valid.
    DriverRefuses,
    /// The shader runs in firebox, but a browser would refuse it.
    BrowserRefuses,
    /// Godot 4 would refuse the shader, which may still run in firebox.
    GodotRefuses,
    /// A directive or a macro call is wrong.
    BadDirective,
    /// An include cannot be found or read, or includes itself.
    BadInclude,
    /// The shader has no function that draws.
    NoEntryPoint,
    /// The text is in a language that firebox does not run.
    OtherLanguage,
    /// A host's project file or header is malformed.
    BadFormat,
    /// A parameter's or a preset's comment cannot be read.
    BadComment,
    /// A value does not suit its parameter.
    BadValue,
    /// Nothing gives a uniform its value.
    NoValue,
    /// A flag, a comment or a setting names something that is not there.
    NoSuchName,
    /// Nothing is bound to a sampler.
    UnboundSampler,
    /// A picture, a sound or a video cannot be used.
    BadTexture,
    /// Something generated takes the place of what firebox does not have.
    StandIn,
    /// The shader needs something that firebox cannot do.
    Unsupported,
    /// A part of the input has no effect in firebox.
    Ignored,
    /// firebox does what the host does, which may surprise.
    HostBehaviour,
    /// The input is past one of firebox's limits.
    PastLimit,
    /// An operation has a result that differs between drivers.
    UndefinedOperation,
    /// The picture holds NaNs.
    NotANumber,
    /// The whole picture is black.
    BlackPicture,
    /// The debugger cannot show or trace what was asked.
    CannotShow,
    /// This gives the range of a value that is shown as a picture.
    ShownRange,
    /// The target of an export cannot do what the shader does.
    CannotExport,
    /// An export needs work by hand, or may draw something else.
    ExportDiffers,
    /// The shader has a licence that limits its use.
    Licence,
    /// A file is written otherwise than was asked, because its format demands that.
    OutputAdjusted,
    /// A file or a folder cannot be read.
    CannotRead,
    /// A file cannot be written.
    CannotWrite,
    /// There is no picture yet to act on.
    NoPicture,
    /// The command line asks for something that cannot be done.
    Usage,
    /// Work took too long, and was given up.
    Timeout,
    /// OpenGL is missing, lacks a feature, or was reset.
    Graphics,
    /// A sound device, a camera or a controller has a problem.
    Device,
    /// The operating system refuses something else.
    System,
    /// firebox itself has a fault.
    Crash,
}

impl std::fmt::Display for Code {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        serde::Serialize::serialize(self, formatter)
    }
}
