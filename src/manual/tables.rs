//! The tables that are made from the program's declarations.
//!
//! Each follows a line such as `<!-- keys b9353 -->`, `<!-- switches b9353 -->` or
//! `<!-- profiles -->`. `REWRITE=1 cargo test --lib manual` brings them up to date.

use std::collections::BTreeSet;
use std::{env, fs};

use super::{pages, read};
use crate::config::{Command, Folders, Keymap, Profile};
use crate::models::{self, Model};
use crate::terminal::{KeyId, SwitchSpec};

/// A longer list of positions is given by its ends.
const MOST_POSITIONS: usize = 12;

fn table(headings: [&str; 3], rows: impl Iterator<Item = [String; 3]>) -> String {
    let line = |cells: [String; 3]| {
        let cells = cells.map(|cell| cell.replace('|', "\\|").replace('<', "\\<"));
        format!("| {} |\n", cells.join(" | "))
    };
    let head = [headings, ["---"; 3]].map(|cells| cells.map(str::to_owned));
    head.into_iter().chain(rows).map(line).collect()
}

fn profiles() -> String {
    let rows = models::all().flat_map(|model| model.profiles).map(|(name, _)| {
        let profile = Profile::built_in(name).unwrap();
        [format!("`{name}`"), format!("`{}`", profile.line), profile.description]
    });
    table(["Profile", "Line", "Terminal"], rows)
}

fn keys(profile: &Profile) -> String {
    let keymap = Keymap::load(profile, &Folders::default()).unwrap();
    let terminal = profile.setup().terminal().unwrap();
    let keys = (0..).map(KeyId).zip(profile.model.keys);
    let rows = keys.filter(|&(id, _)| terminal.has_key(id)).map(|(id, key)| {
        let is_legend_plain = key.legend == key.name.replace('-', " ").to_uppercase();
        let legend = if is_legend_plain { String::new() } else { format!(" ({})", key.legend) };
        let chords = keymap.describe(Command::Key(id), &*terminal);
        [format!("`{}`{legend}", key.name), chords, key.help.to_owned()]
    });
    table(["Key", "Press", "To"], rows)
}

/// The legal positions, with the default in bold.
fn positions(switch: &SwitchSpec) -> String {
    let legal = match switch.values.steps() {
        [] => switch.values.describe(),
        all @ [first, second, third, .., last] if all.len() > MOST_POSITIONS => {
            format!("{first}, {second}, {third}, …, {last}")
        }
        all => all.join(", "),
    };
    let default = format!("**{}**", switch.default);
    let mut parts = Vec::from_iter(legal.split(", "));
    let Some(part) = parts.iter_mut().find(|part| **part == switch.default) else {
        return format!("{default}; {legal}");
    };
    *part = &default;
    parts.join(", ")
}

fn switches(profile: &Profile) -> String {
    let rows = profile.model.switches.iter().map(|switch| {
        let dagger = if switch.is_added { "†" } else { "" };
        [format!("`{}`{dagger}", switch.name), positions(switch), switch.meaning.to_owned()]
    });
    table(["Switch", "Positions", "Meaning"], rows)
}

fn marker(line: &str) -> Option<&str> {
    line.strip_prefix("<!-- ")?.strip_suffix(" -->")
}

/// The page, with each marked table made afresh.
fn rewritten(text: &str) -> String {
    let mut page = String::new();
    let mut lines = text.lines().peekable();
    while let Some(line) = lines.next() {
        page += line;
        page += "\n";
        let Some(marker) = marker(line) else { continue };
        while lines.next_if(|line| line.starts_with('|')).is_some() {}
        page += &match marker.split_once(' ') {
            None if marker == "profiles" => profiles(),
            Some(("keys", profile)) => keys(&Profile::built_in(profile).unwrap()),
            Some(("switches", profile)) => switches(&Profile::built_in(profile).unwrap()),
            _ => panic!("no table is called `{marker}`"),
        };
    }
    page
}

#[test]
fn the_tables_are_current() {
    for page in pages() {
        let text = read(&page);
        let current = rewritten(&text);
        if current == text {
            continue;
        }
        assert!(
            env::var_os("REWRITE").is_some(),
            "{} is out of date; run `REWRITE=1 cargo test --lib manual`",
            page.display()
        );
        // In one step, since the other tests are reading it.
        let new = page.with_extension("new");
        fs::write(&new, current).unwrap();
        fs::rename(new, page).unwrap();
    }
}

#[test]
fn every_family_has_both_of_its_tables() {
    let manual = String::from_iter(pages().iter().map(|page| read(page)));
    let family = |model: &Model| model.keymap.0;
    let tables: BTreeSet<_> = manual
        .lines()
        .filter_map(|line| marker(line)?.split_once(' '))
        .map(|(kind, profile)| (kind, family(Profile::built_in(profile).unwrap().model)))
        .collect();
    for model in models::all() {
        for kind in ["keys", "switches"] {
            assert!(tables.contains(&(kind, family(model))), "no {kind} of the {}", model.title);
        }
    }
}
