//! Renames, and those that are refused.

use super::*;

impl Fixture<'_> {
    /// Gives the text of each file after a rename at a mark.
    fn renamed(&self, marked: &str, name: &str) -> Result<Vec<String>, RenameError> {
        let words = self.ask_at(marked, |workspace, index, place| {
            workspace.rename(index, place, name)
        })?;
        let after = |&(path, text): &(&str, &str)| {
            let file = words.get(&Path::new("/").join(path));
            file.map_or(text.to_owned(), |file| file.renamed(name))
        };
        Ok(self.0.iter().map(after).collect())
    }

    /// Checks that a rename at a mark changes every `old`, in every file.
    #[track_caller]
    fn renames_every(&self, marked: &str, old: &str, new: &str) {
        let expected = Vec::from_iter(self.0.iter().map(|(_, text)| text.replace(old, new)));
        let name = new.trim_end_matches('(');
        assert_eq!(self.renamed(marked, name).unwrap(), expected);
    }
}

#[test]
fn a_rename_reaches_other_shaders_inactive_code_and_presets() {
    let other = "#define GAIN 1.0\n#include \"lib/rise.glsl\"\nvoid main() { gl_FragColor = vec4(rise(0.5)); }";
    let mut files = Fixture::shader(SHADER);
    files.0.push(("b.frag", other));
    files.renames_every("|rise(at", "rise(", "climb(");
    files.renames_every("|heat;", "heat", "fresh");
    files.renames_every("|far;", "far", "fresh");
    files.renames_every("|HALF = ", "HALF", "fresh");

    let text = files.renamed("|level = rise", "fresh").unwrap().remove(0);
    assert_eq!(text.replace("fresh", "level"), SHADER);
    assert_eq!(text.matches("fresh").count(), 3);
}

#[test]
fn a_rename_that_would_change_the_shader_is_refused_with_the_reason() {
    let text = SHADER.replace("; // = 0.5 in 0..1", ";");
    let text = text.replace("vec3(level)", "vec3(level, HALF, 0)");
    let why = |marked, name| Fixture::shader(&text).renamed(marked, name).unwrap_err();
    assert_snapshot!(why("|iResolution", "size"), @"`iResolution` is not declared in the shader: the name is GLSL's or the host's");
    assert_snapshot!(why("|mainImage", "draw"), @"the host goes by the name `mainImage`");
    assert_snapshot!(why("|level = rise", "vec3"), @"`vec3` cannot be a name in GLSL");
    assert_snapshot!(why("|level = rise", "at"), @"the host would feed the shader differently under the new name");
    assert!(matches!(
        why("|level = rise", "HALF"),
        RenameError::WouldChangeMeaning
    ));
    assert_snapshot!(why("|heat;", "u_time"), @"the host would feed the shader differently under the new name");

    let godot = Fixture::shader("shader_type spatial;\nvoid fragment() {}\nvoid mainly() {}");
    assert_snapshot!(godot.renamed("|fragment", "draw").unwrap_err(), @"the host goes by the name `fragment`");
    godot.renames_every("|mainly", "mainly", "fresh");
}

#[test]
fn a_rename_follows_the_name_through_shared_includes_and_unused_libraries() {
    let shader =
        "float gain = 1.0;\n#include \"lib.glsl\"\nvoid main() { gl_FragColor = vec4(level()); }";
    let library = "float level() { return gain; }";
    let unused = "#include \"lib.glsl\"\nfloat twice() { return 2.0 * level(); }";
    let names = Vec::from_iter((0..41).map(|number| format!("b{number}.frag")));
    let shaders = names.iter().map(|name| (name.as_str(), shader));
    let libraries = [("lib.glsl", library), ("unused.glsl", unused)];
    let files = Fixture(shaders.chain(libraries).collect());
    files.renames_every("|gain", "gain", "fresh");
    files.renames_every("|level", "level", "fresh");
}

#[test]
fn a_rename_keeps_inactive_branches_working_or_is_refused() {
    let text = "struct S { float far; }; struct T { float far; };
void main() {
    T t;
#ifdef FINE
    float steps = t.far, spare = steps;
#else
    float steps = 2.0;
#endif
    gl_FragColor = vec4(steps);
}";
    let shader = Fixture::shader(text);
    shader.renames_every("|steps = 2", "steps", "fresh");
    let why = |marked, name| shader.renamed(marked, name).unwrap_err();
    assert_snapshot!(why("|steps = 2", "spare"), @"`spare` is in inactive code or a macro, where firebox cannot tell what it means");
    assert_snapshot!(why("|steps = t", "fresh"), @"this `steps` is in inactive code: rename it where it is active");
    assert_snapshot!(why("|far", "fresh"), @"`far` is in inactive code or a macro, where firebox cannot tell what it means");
}
