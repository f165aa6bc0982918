//! Every link between the pages leads to a file and a heading that exist.

use std::collections::BTreeSet;
use std::path::Path;

use super::{is_page, pages, read};

/// The lines outside blocks of code.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    text.split("\n```").step_by(2).flat_map(str::lines)
}

/// What the links and pictures point to, other than the web.
fn targets(text: &str) -> impl Iterator<Item = &str> {
    prose(text)
        .flat_map(|line| line.split("](").skip(1))
        .filter_map(|rest| Some(rest.split_once(')')?.0))
        .filter(|target| !target.contains("://"))
}

/// The anchors that GitHub gives the headings.
fn anchors(text: &str) -> impl Iterator<Item = String> {
    prose(text).filter(|line| line.starts_with('#')).map(|heading| {
        let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        anchor.retain(|it| it.is_alphanumeric() || matches!(it, '-' | '_'));
        anchor
    })
}

fn resolves(page: &Path, target: &str) -> bool {
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let file = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    file.exists() && (anchor.is_empty() || anchors(&read(&file)).any(|it| it == anchor))
}

#[test]
fn every_link_resolves() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = read(&page);
        let dead = targets(&text).filter(|target| !resolves(&page, target));
        broken.extend(dead.map(|target| format!("{}: {target}", page.display())));
    }
    assert!(broken.is_empty(), "these links lead nowhere:\n{}", broken.join("\n"));
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md");
    let linked: BTreeSet<_> = targets(&read(&readme))
        .map(|target| readme.with_file_name(target))
        .filter(|path| is_page(path))
        .collect();
    for page in pages().into_iter().filter(|page| *page != readme) {
        assert!(linked.contains(&page), "the README does not link to {}", page.display());
    }
}

#[test]
fn a_missing_file_or_heading_is_found_out() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("page.md");
    let text = "# `glasshouse host`, at 9600\n\n```sh\n# a comment [a](b)\n```\n[c](d.md#e)\n";
    std::fs::write(&page, text).unwrap();
    assert_eq!(Vec::from_iter(targets(text)), ["d.md#e"]);
    assert!(resolves(&page, "#glasshouse-host-at-9600"));
    assert!(!resolves(&page, "page.md#a-comment-ab"));
    assert!(!resolves(&page, "d.md"));
}
