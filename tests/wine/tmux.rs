//! A command in a tmux server of its own.

use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::support::{PATIENCE, Sandbox};

/// Runs its arguments, and keeps the window open to show how they ended.
const WRAPPER: &str = r#"trap : INT; "$@"; echo "ended with $?"; exec cat"#;

pub(crate) struct Tmux(TempDir);

impl Tmux {
    pub(crate) fn start(sandbox: &Sandbox, command: &[String]) -> Self {
        let this = Self(TempDir::new().unwrap());
        let folder = sandbox.path("");
        let mut arguments = vec!["new-session", "-d", "-x", "100", "-y", "30"];
        arguments.extend(["-c", folder.to_str().unwrap(), "sh", "-c", WRAPPER, "sh"]);
        arguments.extend(command.iter().map(String::as_str));
        this.ask(&arguments);
        this
    }

    fn ask(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S"]).arg(self.0.path().join("socket"));
        String::from_utf8_lossy(&tmux.args(arguments).output().unwrap().stdout).into_owned()
    }

    pub(crate) fn press(&self, keys: &[&str]) {
        self.ask(&[&["send-keys"], keys].concat());
    }

    #[track_caller]
    pub(crate) fn await_text(&self, text: &str) {
        let started = Instant::now();
        loop {
            let screen = self.ask(&["capture-pane", "-p"]);
            if screen.contains(text) {
                return;
            }
            assert!(started.elapsed() < PATIENCE, "no {text:?} in:\n{screen}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        self.ask(&["kill-server"]);
    }
}
