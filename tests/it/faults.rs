//! What other systems and disks refuse, shown on Linux by making system calls fail.

use crate::support::{Finished, Running, Sandbox};

/// Runs the program with each of these calls failing as strace's `inject` describes.
fn run_failing(
    sandbox: &Sandbox,
    calls: &str,
    how: &str,
    arguments: &[&str],
    script: &str,
) -> Finished {
    let trace = format!("trace={calls}");
    let inject = format!("inject={calls}:error={how}");
    let strace = ["strace", "-o", "/dev/null", "-e", &trace, "-e", &inject];
    Running::spawn(sandbox.command_under(&strace, arguments), script).finish()
}

const SYNCS: &str = "fsync,fdatasync";
const SCRIPTED: [&str; 4] = ["--fast", "--headless", "--script", "-"];

#[test]
#[ignore = "needs strace"]
fn a_program_s_status_is_waited_for_though_its_pty_hangs_up_first() {
    let program = "trap '' HUP; exec <&- >&- 2>&-; sleep 0.2; exit 3";
    for kind in ["run", "via:exec"] {
        let line = format!("{kind}:{program}");
        let arguments = [&["sds7555", "--line", &line], &SCRIPTED[..]].concat();
        let script = "timeout 30s\nexpect text \"status 3\"";
        run_failing(&Sandbox::new(), "pidfd_open", "ENOSYS", &arguments, script).success();
    }
}

#[test]
#[ignore = "needs strace"]
fn a_disk_with_no_full_sync_takes_cassettes_paper_and_profiles() {
    const COPY: &str = "timeout 30s\nkey job-select\ntype \"BC2P\"\nkey enter\nwait 1s";
    // The second has a plain sync, as a share does on macOS.
    for how in ["EOPNOTSUPP", "EOPNOTSUPP:when=1+2", "EINVAL"] {
        let sandbox = Sandbox::new();
        sandbox.write("deck.txt", "CARD\n");
        let run = |arguments: &[&str], script| run_failing(&sandbox, SYNCS, how, arguments, script);
        run(&["tape", "import", "deck.txt", "new/a.tap"], "").success();
        let media = ["--cards", "deck.txt", "--tape2", "b.tap", "--printer", "c.pdf"];
        let sycor = ["sycor340", "--line", "none", "--save", "mine"];
        run(&[&sycor[..], &media, &SCRIPTED].concat(), COPY).success();

        for image in ["new/a.tap", "b.tap"] {
            assert!(sandbox.run(&["tape", "export", image]).success().stdout.starts_with("CARD"));
        }
        assert!(std::fs::read(sandbox.path("c.pdf")).unwrap().starts_with(b"%PDF"));
        assert!(sandbox.run(&["profiles"]).stdout.contains("mine"));
    }
}

#[test]
#[ignore = "needs strace"]
fn a_sync_that_fails_is_reported_and_leaves_no_empty_image() {
    let sandbox = Sandbox::new();
    sandbox.write("deck.txt", "ONE\nTWO\n");
    for (calls, how) in [(SYNCS, "EIO"), ("fsync", "EIO:when=2"), ("fsync", "EIO:when=3+")] {
        let import = ["tape", "import", "deck.txt", "a.tap"];
        run_failing(&sandbox, calls, how, &import, "").exits(1).complains("a.tap");
        assert!(!sandbox.path("a.tap").exists(), "{how}");
    }
}
