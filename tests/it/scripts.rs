//! `glasshouse test`, and scripts on a live line.

use crate::support::{Sandbox, repository};

#[test]
fn every_conformance_case_passes() {
    let run = Sandbox::new().run(&["test", &repository("tests/conformance")]);
    assert!(run.success().stdout.ends_with(" passed, 0 failed\n"));
}
