//! Profiles, keymaps, and the subcommands that list things.

use std::fs;

use crate::support::{Sandbox, repository};

const PROFILES: &str = ".config/glasshouse/profiles";

/// The line of a listing that starts with this word.
fn listed(sandbox: &Sandbox, arguments: &[&str], start: &str) -> String {
    let listing = sandbox.run(arguments).success().stdout;
    let line = listing.lines().find(|line| line.starts_with(start));
    line.unwrap_or_else(|| panic!("no {start:?} in:\n{listing}"))
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

fn switch(sandbox: &Sandbox, profile: &str, name: &str) -> String {
    listed(sandbox, &["switches", profile], &format!("{name}="))
        .split(' ')
        .next()
        .unwrap()
        .to_owned()
}

#[test]
fn every_built_in_profile_starts_from_any_folder() {
    let sandbox = Sandbox::new();
    let listing = sandbox.run(&["profiles"]).success().stdout;
    let names: Vec<_> = listing.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(names.len(), fs::read_dir(repository("profiles")).unwrap().count());
    for name in names {
        let run = sandbox.run_script(&[name, "--line", "demo"], "show screen").success();
        assert!(run.stdout.lines().count() >= 9, "{name}");
    }
}

#[test]
fn files_of_format_1_open_whole() {
    let sandbox = Sandbox::new();
    for file in ["profiles/museum.toml", "profiles/deck.txt", "keymaps/sycor.toml"] {
        let sample = fs::read(repository(&format!("tests/samples/format-1/{file}"))).unwrap();
        sandbox.write(&format!(".config/glasshouse/{file}"), sample);
    }
    let switches = ["code", "baud", "program-control", "phosphor"]
        .map(|name| switch(&sandbox, "museum", name));
    assert_eq!(switches, ["code=ebcdic", "baud=1200", "program-control=on", "phosphor=amber"]);
    for binding in [
        "rewind Ctrl-Left, Alt-0 ",
        "line-monitor Shift-F4 ",
        "job-select Shift-F2 ",
        "print-test (menu) ",
        "menu Ctrl-G ",
        "auto-operation Shift-F3 ",
    ] {
        let name = binding.split_inclusive(' ').next().unwrap();
        assert!(listed(&sandbox, &["keys", "museum"], name).starts_with(binding), "{binding}");
    }

    let script = "key job-select\ntype \"BC1P\"\nkey enter\nexpect lamp eof on\n";
    sandbox.run_script(&["museum"], script).success();
    assert_eq!(sandbox.read(&format!("{PROFILES}/paper.txt")), "ONE CARD");
    let export = sandbox.run(&["tape", "export", &format!("{PROFILES}/work.tap")]).success();
    assert!(export.stdout.starts_with("ONE CARD"));
}

#[test]
fn a_saved_profile_states_only_what_differs_and_runs_by_name() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&[
            "sds7555",
            "--set",
            "baud=1200",
            "--set",
            "teletype=on",
            "--line",
            "none",
            "--save",
            "lab",
        ])
        .success();
    assert_eq!(
        sandbox.read(&format!("{PROFILES}/lab.toml")),
        "format = 1\nmodel = \"sds7555\"\nline = \"none\"\n\n[switches]\nbaud = 1200\nteletype = true\n"
    );
    sandbox.run_script(&["LAB"], "expect lamp on-line off").success();
    assert!(listed(&sandbox, &["profiles"], "lab ").ends_with("lab.toml"));
}

#[test]
fn saving_again_keeps_comments_spelling_and_keys() {
    let sandbox = Sandbox::new();
    let before = "# The lab's terminal\nformat = 1\nmodel = \"sds7555\"\n# on the bench\nline = \"none\"\n\
                  printer = \"paper.txt\" # beside this file\n\n[Switches]\n# the modem\nBaud = 1200 # at most\n\n\
                  [keys]\nreset = \"F9\"\n";
    let path = format!("{PROFILES}/lab.toml");
    sandbox.write(&path, before);
    sandbox.run(&["lab", "--set", "baud=1800", "--line", "demo", "--save", "lab"]).success();
    assert_eq!(sandbox.read(&path), before.replace("1200", "1800").replace("none", "demo"));
}

#[test]
fn saving_never_replaces_another_model_s_profile_or_leaves_the_folder() {
    let sandbox = Sandbox::new();
    sandbox.run(&["sds7555", "--save", "lab"]).success();
    sandbox.run(&["b9353", "--save", "lab"]).exits(2).complains("is for the SDS 7555");
    sandbox.run(&["b9353", "--save", "../lab"]).exits(2).complains("cannot name a profile");
}

#[test]
fn a_file_named_after_a_built_in_profile_patches_it() {
    let sandbox = Sandbox::new();
    sandbox.write(&format!("{PROFILES}/sds7555.toml"), "[switches]\nbaud = 150\n");
    assert_eq!(switch(&sandbox, "sds7555", "baud"), "baud=150");
}

#[test]
fn a_bad_profile_is_refused_with_the_place_and_the_choices() {
    for (rest, place, cure) in [
        ("lien = \"none\"", ":2:1:", "did you mean `line`"),
        ("line = \"tpc://a:1\"", ":2:8:", "tcp"),
        ("line = none", ":2:8:", "name = \"value\""),
        ("line = \u{201c}none\u{201d}", ":2:8:", "curly quote"),
        ("format = 2", ":2:10:", "later Glasshouse"),
        ("[switches]\nbuad = 150", ":3:1:", "did you mean `baud`"),
        ("[switches]\nbaud = 49", ":3:8:", "150, 1200, 1800"),
        ("[keys]\nrest = \"F2\"", ":3:1:", "did you mean `reset`"),
        ("[keys]\nreset = [\"F2\", \"Ctl-A\"]", ":3:16:", "did you mean `Ctrl`"),
        ("[keys]\nreset = \"F2\"\nop1 = \"f2\"", ":4:7:", "bound twice"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("bad.toml", format!("model = \"sds7555\"\n{rest}\n"));
        sandbox
            .run_script(&["bad.toml"], "")
            .exits(2)
            .complains(&format!("bad.toml{place}"))
            .complains(cure);
    }
}

#[test]
fn bad_names_on_the_command_line_get_the_nearest_right_one() {
    let sandbox = Sandbox::new();
    sandbox.run(&["sycor"]).exits(2).complains("did you mean `sycor340`");
    sandbox
        .run(&["sds7555", "--set", "teltype=true"])
        .exits(2)
        .complains("did you mean `teletype`");
    sandbox.run(&["sds7550", "--set", "baud=18x"]).exits(2).complains("110, 150");
    sandbox.run(&["sds7550", "--baud", "9600", "--save", "quick"]).success();
    assert!(
        sandbox
            .run(&["switches", "quick"])
            .stdout
            .contains("baud=9600 (not a rate of the real unit)")
    );
    sandbox.run(&["cdc65190", "--set", "slaves=143,143"]).exits(2).complains("143");
}

#[test]
#[cfg(unix)]
fn a_profile_from_elsewhere_starts_no_command_unless_the_user_gives_the_line() {
    let sandbox = Sandbox::new();
    for kind in ["exec", "run"] {
        let line = format!("{kind}:touch ran; echo started; cat");
        let profile =
            format!("model = \"sds7555\"\nfast = true\nteletype = true\nline = \"{line}\"\n");
        sandbox.write("found.toml", &profile);
        sandbox.run_script(&["found.toml", "--save", "laundered"], "").exits(2).complains("--line");
        assert!(
            !sandbox.path("ran").exists()
                && !sandbox.path(&format!("{PROFILES}/laundered.toml")).exists()
        );

        sandbox.write(&format!("{PROFILES}/own.toml"), &profile);
        for arguments in [&["found.toml", "--line", &line][..], &["own"]] {
            sandbox.run_script(arguments, "expect text \"started\"").success();
            fs::remove_file(sandbox.path("ran")).unwrap();
        }
    }
}

#[test]
fn the_sycor_s_own_cassettes_last_from_run_to_run_apart_from_the_demo_s() {
    let sandbox = Sandbox::new();
    let off_line = ["sycor340", "--fast", "--line", "none"];
    sandbox
        .run_script(&off_line, "type \"KEPT\"\nkey rs\nkey write\nexpect records tape1 1")
        .success();
    sandbox.run_script(&["sycor340", "--fast"], "key fs\nexpect record tape1 1 \"<FS>\"").success();
    sandbox.run_script(&off_line, "expect record tape1 1 \"KEPT<RS>\"").success();
}

#[test]
fn each_printer_of_a_cluster_has_a_file_of_its_own() {
    let sandbox = Sandbox::new();
    let script = "key clear\ntype \"ONE\"\nkey print\nstation 2\nkey clear\ntype \"TWO\"\nkey print\n\
                  expect lamp keyboard-locked off\nexpect printed \"<LF>ONE<LF><LF>\"";
    let arguments =
        ["cdc65190", "--fast", "--line", "none", "--set", "slaves=143:144", "--printer", "out.txt"];
    sandbox.run_script(&arguments, script).success();
    assert_eq!(
        [sandbox.read("out.txt").trim(), sandbox.read("out-144.txt").trim()],
        ["ONE", "TWO"]
    );
}

#[test]
fn completions_and_the_man_page_cover_the_subcommands() {
    let sandbox = Sandbox::new();
    for arguments in
        [&["completions", "bash"][..], &["completions", "zsh"], &["completions", "fish"], &["man"]]
    {
        let text = sandbox.run(arguments).success().stdout;
        assert!(text.contains("headless") && text.contains("receive"), "{arguments:?}");
    }
}
