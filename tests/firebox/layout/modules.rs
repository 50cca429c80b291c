//! Reads a crate's modules, without its test code, and finds where the paths in them lead.

use std::collections::{BTreeMap, BTreeSet};

use super::tokens::{is_word, tokenize};

/// The text of each file, by its path from `src/` with forward slashes.
pub type Files = BTreeMap<String, String>;

/// The names between the `::` of a Rust path.
type ItemPath = Vec<String>;

const ITEM_KEYWORDS: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];
/// Bounds a search through re-exports, which may lead round in a circle.
const MOST_REEXPORTS: usize = 8;

/// One file's use of something in another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Import {
    pub from: String,
    pub to: String,
    /// The path as it is written.
    pub path: String,
    /// False for a `pub use`, and for a path that names only a module.
    pub uses_item: bool,
}

#[derive(Default)]
struct Module {
    file: String,
    items: BTreeSet<String>,
    /// What each `use` brings in, by the name that it gives.
    aliases: BTreeMap<String, ItemPath>,
    globs: Vec<ItemPath>,
    reexported_paths: Vec<ItemPath>,
    /// Those of private `use` items, and those in the code.
    used_paths: Vec<ItemPath>,
}

/// What a path leads to. Each holds the path of a module from the crate's root.
enum Definition {
    Module(ItemPath),
    ItemIn(ItemPath),
}

/// Every import between two files of the crate whose root is `lib.rs`.
pub fn imports(files: &Files) -> BTreeSet<Import> {
    let mut tree = ModuleTree::default();
    tree.read_file(files, "lib.rs", &[]);

    let mut imports = BTreeSet::new();
    for (scope, module) in &tree.modules {
        let used = module.used_paths.iter().map(|path| (path, true));
        let reexported = module.reexported_paths.iter().map(|path| (path, false));
        for (path, is_used) in used.chain(reexported) {
            let (target, uses_item) = match tree.resolve(scope, path, MOST_REEXPORTS) {
                Some(Definition::ItemIn(target)) => (target, is_used),
                Some(Definition::Module(target)) => (target, false),
                None => continue,
            };
            imports.insert(Import {
                from: module.file.clone(),
                to: tree.modules[&target].file.clone(),
                path: path.join("::"),
                uses_item,
            });
        }
    }
    imports.retain(|import| import.from != import.to);
    imports
}

#[derive(Default)]
struct ModuleTree {
    modules: BTreeMap<ItemPath, Module>,
}

impl ModuleTree {
    fn read_file(&mut self, files: &Files, file: &str, scope: &[String]) {
        let tokens = tokenize(&files[file]);
        self.read_module(files, file, scope, &tokens);
    }

    fn read_module(&mut self, files: &Files, file: &str, scope: &[String], tokens: &[&str]) {
        let mut module = Module {
            file: file.to_owned(),
            ..Module::default()
        };
        let mut depth = 0;
        let mut rest = tokens;
        while !rest.is_empty() {
            rest = match rest {
                ["#", "[", "cfg", "(", "test", ..]
                | ["#", "[", "cfg", "(", "all", "(", "test", ..] => &rest[item_length(rest)..],
                ["mod", name, ";", after @ ..] => {
                    let child = extended(scope, name);
                    self.read_file(files, &file_of(files, &child), &child);
                    after
                }
                ["mod", name, "{", ..] => {
                    let (item, after) = rest.split_at(item_length(rest));
                    let body = &item[3..item.len() - 1];
                    self.read_module(files, file, &extended(scope, name), body);
                    after
                }
                ["pub", "use", after @ ..] | ["pub", "(", _, ")", "use", after @ ..] => {
                    module.read_use(after, &[], true)
                }
                ["pub", "(", "in", ..] => {
                    let end = rest.iter().position(|token| *token == ")");
                    &rest[end.expect("a bracket is closed")..]
                }
                ["pub", "(", _, ")", after @ ..] => after,
                ["use", "<", after @ ..] => after,
                ["use", after @ ..] => module.read_use(after, &[], false),
                // Neither `'static`, `*const` nor the `const` of a function defines an item.
                ["'", _, after @ ..] | ["*", "const", after @ ..] => after,
                ["const", "fn", ..] => &rest[1..],
                [keyword, name, after @ ..] if depth == 0 && ITEM_KEYWORDS.contains(keyword) => {
                    module.items.insert((*name).to_owned());
                    after
                }
                // A range or a struct update may go on with a path, but a field or a method is not one.
                [".", ".", after @ ..] => after,
                ["." | "fn", name, after @ ..] if is_word(name) => after,
                [first, ..] if is_word(first) => module.read_path(rest),
                ["{", after @ ..] => {
                    depth += 1;
                    after
                }
                ["}", after @ ..] => {
                    depth -= 1;
                    after
                }
                _ => &rest[1..],
            };
        }
        self.modules.insert(scope.to_vec(), module);
    }

    /// Where `path` leads from the module `scope`, or `None` if that is outside the crate.
    fn resolve(&self, scope: &[String], path: &[String], hops: usize) -> Option<Definition> {
        let (name, rest) = path.split_first()?;
        let found = match name.as_str() {
            "crate" => Definition::Module(Vec::new()),
            "self" => Definition::Module(scope.to_vec()),
            "super" => Definition::Module(scope.split_last()?.1.to_vec()),
            _ => self.look_up(scope, name, rest.is_empty(), hops)?,
        };
        match found {
            Definition::Module(module) if !rest.is_empty() => {
                // An item that a macro defines is not seen, and is taken to be in the module named.
                let item = self.resolve(&module, rest, hops);
                item.or(Some(Definition::ItemIn(module)))
            }
            found => Some(found),
        }
    }

    /// A function and a module may share a name, and then only the end of a path is the function.
    fn look_up(
        &self,
        scope: &[String],
        name: &str,
        is_last: bool,
        hops: usize,
    ) -> Option<Definition> {
        let module = &self.modules[scope];
        let child = extended(scope, name);
        let is_child = self.modules.contains_key(&child);
        if is_child && !is_last {
            return Some(Definition::Module(child));
        }
        if module.items.contains(name) {
            return Some(Definition::ItemIn(scope.to_vec()));
        }
        let hops = hops.checked_sub(1)?;
        if let Some(path) = module.aliases.get(name) {
            return self.resolve(scope, path, hops);
        }
        if is_child {
            return Some(Definition::Module(child));
        }
        module
            .globs
            .iter()
            .find_map(|glob| match self.resolve(scope, glob, hops)? {
                Definition::Module(other) => self.look_up(&other, name, is_last, hops),
                Definition::ItemIn(_) => None,
            })
    }
}

impl Module {
    /// Reads a path in code, and gives the tokens after it.
    fn read_path<'a>(&mut self, tokens: &'a [&'a str]) -> &'a [&'a str] {
        let mut path = vec![tokens[0].to_owned()];
        let mut rest = &tokens[1..];
        while let ["::", name, after @ ..] = rest
            && is_word(name)
        {
            path.push((*name).to_owned());
            rest = after;
        }
        // Before a colon, a lone name declares a field or an argument.
        let is_declaration = path.len() == 1 && rest.first() == Some(&":");
        if !is_declaration {
            self.used_paths.push(path);
        }
        rest
    }

    /// Reads the part of a `use` item that follows `prefix`, and gives the tokens after it.
    fn read_use<'a>(
        &mut self,
        tokens: &'a [&'a str],
        prefix: &[String],
        is_public: bool,
    ) -> &'a [&'a str] {
        let (name, alias, rest) = match tokens {
            ["::", after @ ..] => return self.read_use(after, prefix, is_public),
            [name, "::", after @ ..] => {
                return self.read_use(after, &extended(prefix, name), is_public);
            }
            ["{", after @ ..] => return self.read_use_list(after, prefix, is_public),
            [name, "as", alias, after @ ..] => (*name, Some(*alias), after),
            [name, after @ ..] => (*name, None, after),
            [] => panic!("{} ends inside a `use`", self.file),
        };
        let path = match name {
            "*" | "self" => prefix.to_vec(),
            _ => extended(prefix, name),
        };
        if name == "*" {
            self.globs.push(path.clone());
        } else {
            let alias = alias.unwrap_or(&path[path.len() - 1]);
            self.aliases.insert(alias.to_owned(), path.clone());
        }
        if is_public {
            self.reexported_paths.push(path);
        } else {
            self.used_paths.push(path);
        }
        rest
    }

    fn read_use_list<'a>(
        &mut self,
        mut tokens: &'a [&'a str],
        prefix: &[String],
        is_public: bool,
    ) -> &'a [&'a str] {
        loop {
            tokens = match tokens {
                ["}", after @ ..] => return after,
                [",", after @ ..] => after,
                _ => self.read_use(tokens, prefix, is_public),
            };
        }
    }
}

fn extended(path: &[String], name: &str) -> ItemPath {
    let mut longer = path.to_vec();
    longer.push(name.to_owned());
    longer
}

fn file_of(files: &Files, module: &[String]) -> String {
    let stem = module.join("/");
    [format!("{stem}.rs"), format!("{stem}/mod.rs")]
        .into_iter()
        .find(|file| files.contains_key(file))
        .unwrap_or_else(|| panic!("the module {stem} has no file"))
}

/// The number of tokens up to the `;` or `}` that ends an item, or to the end of what encloses it.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match *token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth == 0 => return index,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        if depth == 0 && matches!(*token, ";" | "}") {
            return index + 1;
        }
    }
    tokens.len()
}
