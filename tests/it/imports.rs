//! The source imports in one direction, as `docs/architecture.md` says. Test code is exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree, Visibility};

use crate::support::repository;

/// A module may import only those before it.
const LAYERS: &[&str] = &[
    "terminal", "protocol", "models", "host", "engine", "history", "platform", "line", "media",
    "config", "run", "script", "ui", "cli",
];

/// The layers that do no I/O and read no clock.
const PURE: &[&str] = &["terminal", "protocol", "models", "host", "engine", "history"];

/// The parts of `std` that reach outside the process, or run beside it.
const IMPURE_MODULES: &[&str] = &["fs", "io", "net", "process", "env", "thread", "sync", "os"];

/// Clocks, and what does I/O or keeps a hidden state without naming one of those.
const IMPURE_NAMES: &[&str] = &[
    "Instant",
    "SystemTime",
    "UNIX_EPOCH",
    "thread_local",
    "print",
    "println",
    "eprint",
    "eprintln",
    "dbg",
];

const PARTICULAR_TO_A_SYSTEM: &[&str] =
    &["rustix", "libc::", "std::os", "consts::OS", "signal_hook", "pty_process", "windows_sys"];

/// All that a `cfg` outside `platform` may ask, unless it is about tests.
const CONDITIONS: &[&str] = &["any", "all", "not", "fuzzing", "debug_assertions"];

/// A path from the crate's root, or from the name of another crate.
type Name = Vec<String>;

#[derive(Default)]
struct Module {
    children: BTreeSet<String>,
    /// What each name that it imports or re-exports stands for, as written.
    imports: BTreeMap<String, Name>,
    /// The paths in its code and its private imports, as written.
    mentions: BTreeSet<Name>,
    macros: BTreeSet<String>,
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let mut conditions = attributes.iter().filter_map(|it| it.meta.require_list().ok());
    conditions.any(|it| it.path.is_ident("cfg") && it.tokens.to_string().contains("test"))
}

impl Module {
    fn import(&mut self, mut prefix: Name, tree: &UseTree, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                return self.import(prefix, &path.tree, is_private);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.import(prefix.clone(), it, is_private));
            }
            UseTree::Glob(_) => return self.mentions.extend([prefix]),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(name) => (&name.ident, Some(name.rename.to_string())),
        };
        prefix.extend((name != "self").then(|| name.to_string()));
        self.mentions.extend(is_private.then(|| prefix.clone()));
        let alias = alias.or(prefix.last().cloned()).unwrap();
        // A macro is exported under its own name.
        if prefix != [alias.clone()] {
            self.imports.insert(alias, prefix);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Mod(syn::ItemMod { attrs, .. })
            | Item::Use(syn::ItemUse { attrs, .. })
            | Item::Impl(syn::ItemImpl { attrs, .. })
            | Item::Fn(syn::ItemFn { attrs, .. })
                if is_for_tests(attrs) => {}
            Item::Mod(child) if child.content.is_none() => {
                self.children.insert(child.ident.to_string());
            }
            Item::Use(import) => {
                self.import(Vec::new(), &import.tree, matches!(import.vis, Visibility::Inherited));
            }
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.macros.extend(call.path.segments.last().map(|it| it.ident.to_string()));
        visit::visit_macro(self, call);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // A lone small word is a variable, even if a module has the same name.
        if path.get_ident().is_none_or(|it| it.to_string().starts_with(char::is_uppercase)) {
            self.mentions.insert(path.segments.iter().map(|it| it.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

struct Source {
    modules: BTreeMap<Name, Module>,
    /// The code of each module, up to its tests.
    texts: BTreeMap<Name, String>,
}

impl Source {
    fn read() -> Self {
        let mut source = Self { modules: BTreeMap::new(), texts: BTreeMap::new() };
        source.read_module(vec!["crate".to_owned()], Path::new(&repository("src/lib.rs")));
        source
    }

    fn read_module(&mut self, name: Name, file: &Path) {
        let text = fs::read_to_string(file).unwrap();
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(&text).unwrap());
        for child in &module.children {
            let plain = file.with_file_name(format!("{child}.rs"));
            let file =
                if plain.exists() { plain } else { file.with_file_name(child).join("mod.rs") };
            self.read_module([&name[..], std::slice::from_ref(child)].concat(), &file);
        }
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        self.texts.insert(name.clone(), code.to_owned());
        self.modules.insert(name, module);
    }

    /// The module that defines what `path` names, when it is written in the module `at`.
    fn resolve(&self, at: &[String], path: &[String]) -> Name {
        let (Some(module), Some((first, rest))) = (self.modules.get(at), path.split_first()) else {
            return at.to_vec();
        };
        match first.as_str() {
            "crate" => self.resolve(&at[..1], rest),
            "super" => self.resolve(&at[..at.len() - 1], rest),
            "self" => self.resolve(at, rest),
            _ if module.children.contains(first) => self.resolve(&[at, &path[..1]].concat(), rest),
            _ => match module.imports.get(first) {
                Some(full) if full[0] != *first => self.resolve(at, &[full, rest].concat()),
                _ => at.to_vec(),
            },
        }
    }

    /// Each pair of neighbours in a folder of which the first imports the second. A subfolder
    /// counts as one file, and the folder's own `mod.rs` has the folder's name.
    fn imports(&self) -> BTreeSet<(Name, Name)> {
        let mut pairs = BTreeSet::new();
        for (from, module) in &self.modules {
            for to in module.mentions.iter().map(|path| self.resolve(from, path)) {
                let depth = from.iter().zip(&to).take_while(|(a, b)| a == b).count() + 1;
                let cut = |name: &[String]| name[..depth.min(name.len())].to_vec();
                pairs.extend((*from != to).then(|| (cut(from), cut(&to))));
            }
        }
        pairs
    }

    /// The modules, of those whose layer passes `is_barred`, that hold any of these words.
    fn holding(&self, words: &[&str], is_barred: impl Fn(&str) -> bool) -> Vec<String> {
        let barred =
            self.texts.iter().filter(|(name, _)| name.get(1).is_some_and(|it| is_barred(it)));
        let found = barred.flat_map(|(name, text)| {
            let held = words.iter().filter(|word| text.contains(**word));
            held.map(move |word| format!("{}: {word}", name.join("::")))
        });
        found.collect()
    }
}

#[test]
fn each_layer_imports_only_those_before_it() {
    let rank = |name: &Name| {
        let layer = name.get(1).filter(|it| name.len() == 2 && *it != "fuzz")?;
        Some(LAYERS.iter().position(|it| it == layer).unwrap_or_else(|| panic!("{layer}")))
    };
    let mut pairs = Source::read().imports();
    assert!(pairs.iter().any(|(from, to)| from[1..] == ["ui"] && to[1..] == ["run"]));
    pairs.retain(|(from, to)| rank(from).zip(rank(to)).is_some_and(|(from, to)| from < to));
    assert_eq!(pairs, BTreeSet::new());
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let pairs = Source::read().imports();
    let leads = |from: &Name, to: &Name| {
        let mut reached = BTreeSet::from([from]);
        while let Some((_, next)) =
            pairs.iter().find(|(a, b)| reached.contains(a) && !reached.contains(b))
        {
            reached.insert(next);
        }
        reached.contains(to)
    };
    let in_circles = pairs.iter().filter(|(from, to)| leads(to, from));
    let circles: String = in_circles
        .map(|(from, to)| format!("{} -> {}\n", from.join("::"), to.join("::")))
        .collect();
    assert!(circles.is_empty(), "these imports are in circles:\n{circles}");
}

/// What a module uses that a pure one may not, however it has imported that.
fn impurities(module: &Module) -> BTreeSet<String> {
    let is_impure = |path: &&Name| {
        path[0] == "std" && path.get(1).is_some_and(|it| IMPURE_MODULES.contains(&it.as_str()))
            || path
                .iter()
                .any(|it| it.starts_with(char::is_uppercase) && IMPURE_NAMES.contains(&it.as_str()))
    };
    let paths = module.mentions.iter().chain(module.imports.values()).filter(is_impure);
    let macros = module.macros.iter().filter(|it| IMPURE_NAMES.contains(&it.as_str()));
    paths.map(|path| path.join("::")).chain(macros.cloned()).collect()
}

#[test]
fn the_pure_layers_do_no_io_read_no_clock_and_start_no_thread() {
    let source = Source::read();
    for (name, module) in &source.modules {
        if name.get(1).is_some_and(|layer| PURE.contains(&layer.as_str())) {
            assert_eq!(impurities(module), BTreeSet::new(), "{}", name.join("::"));
        }
    }
    // A macro's arguments are not parsed.
    let words = Vec::from_iter(IMPURE_MODULES.iter().map(|module| format!("std::{module}::")));
    let words = Vec::from_iter(words.iter().map(String::as_str).chain(["Instant", "SystemTime"]));
    assert_eq!(source.holding(&words, |layer| PURE.contains(&layer)), [""; 0]);
}

#[test]
fn each_way_of_being_impure_is_caught() {
    let is_caught = |code: &str| {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(code).unwrap());
        !impurities(&module).is_empty()
    };
    for code in [
        "use std::{fmt, fs};",
        "use std::time::{Duration, SystemTime as Now};",
        "fn f() { std::thread::sleep(a) }",
        "fn f() { time::Instant::now() }",
        "fn f() { eprintln!() }",
        "thread_local! {}",
    ] {
        assert!(is_caught(code), "{code}");
    }
    assert!(!is_caught("use std::time::Duration; fn f(io: Io) { io.print(print) }"));
}

#[test]
fn the_ui_changes_a_run_only_through_its_controls() {
    let words = ["operate()", "runtime_for_script"];
    assert_eq!(Source::read().holding(&words, |layer| layer == "ui"), [""; 0]);
}

#[test]
fn only_the_platform_layer_knows_the_system() {
    let words = [PARTICULAR_TO_A_SYSTEM, &["\"/dev/pts", "\"/proc", "\"/sys", "\"/bin"]].concat();
    assert_eq!(Source::read().holding(&words, |layer| layer != "platform"), [""; 0]);
}

#[test]
fn outside_the_platform_layer_no_code_is_for_one_system() {
    let mut found = Vec::new();
    for (name, text) in Source::read().texts {
        let is_barred = name.get(1).is_none_or(|layer| layer != "platform");
        let conditions = ["cfg(", "cfg!(", "cfg_attr("].map(|start| text.split(start).skip(1));
        for after in conditions.into_iter().flatten().filter(|_| is_barred) {
            let words = words_of_condition(after);
            if !words.contains(&"test") && words.iter().any(|word| !CONDITIONS.contains(word)) {
                found.push(format!("{}: {}", name.join("::"), words.join(" ")));
            }
        }
    }
    assert_eq!(found, [""; 0]);
    assert_eq!(words_of_condition("any(unix, not(a)), allow(b))"), ["any", "unix", "not", "a"]);
}

/// The words of the condition with which `text` starts.
fn words_of_condition(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let end = text.find(|character| {
        let is_end = depth == 0 && matches!(character, ')' | ',');
        depth += i32::from(character == '(') - i32::from(character == ')');
        is_end
    });
    let words = text[..end.unwrap()].split(|it: char| !it.is_alphanumeric() && it != '_');
    words.filter(|word| !word.is_empty()).collect()
}
