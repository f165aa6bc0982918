//! Running the real binary in a home of its own.

#[cfg(unix)]
mod console;
pub(crate) mod hercules;
mod process;
#[cfg(unix)]
mod pty;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

#[cfg(unix)]
pub(crate) use console::Console;
pub(crate) use process::{Finished, Running};
#[cfg(unix)]
pub(crate) use pty::{Cable, Pty};
use tempfile::TempDir;

/// Far longer than anything should take, however busy the machine.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// Tests that are run in the background, or under `nohup`, would pass their ignored signals on to
/// the program, which keeps them so. A signal that is caught is back at its default in a child.
#[cfg(unix)]
fn stop_ignoring_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP] {
            let always = std::sync::Arc::new(true.into());
            signal_hook::flag::register_conditional_default(signal, always).unwrap();
        }
    });
}

/// The path of a file of the project.
pub(crate) fn repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A seven-bit code with even parity.
pub(crate) fn with_even_parity(code: u8) -> u8 {
    code | u8::from(code.count_ones() % 2 == 1) << 7
}

/// Waits for `probe` to give something.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// A folder that is the program's home and its working folder.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        #[cfg(unix)]
        stop_ignoring_signals();
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The contents of every file at any depth of a folder.
    pub(crate) fn contents(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut files = BTreeMap::new();
        let mut folders = vec![self.path(folder)];
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                match fs::read(&path) {
                    Ok(bytes) => _ = files.insert(path, bytes),
                    Err(_) => folders.push(path),
                }
            }
        }
        files
    }

    /// All the environment that the program gets.
    pub(crate) fn environment(&self) -> Vec<(&'static str, OsString)> {
        let mut all = vec![
            ("HOME", self.0.path().into()),
            ("LANG", "C.UTF-8".into()),
            ("TERM", "xterm-256color".into()),
        ];
        if !cfg!(target_os = "linux") {
            all.push(("XDG_CONFIG_HOME", self.path(".config").into()));
            all.push(("XDG_DATA_HOME", self.path(".local").join("share").into()));
        }
        let inherited = ["PATH", "SystemRoot", "ComSpec", "TEMP"];
        all.extend(inherited.into_iter().filter_map(|name| Some((name, env::var_os(name)?))));
        all
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        self.command_under(&[], arguments)
    }

    /// The program as another starts it, such as `nohup`.
    pub(crate) fn command_under(&self, starter: &[&str], arguments: &[&str]) -> Command {
        // `.ci/other-systems` names another build.
        let program = env::var("GLASSHOUSE_PROGRAM");
        let program = program.as_deref().unwrap_or(env!("CARGO_BIN_EXE_glasshouse"));
        let words = [starter, &[program], arguments].concat();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(self.0.path()).env_clear().envs(self.environment());
        command
    }

    /// Starts the program in the background.
    pub(crate) fn start(&self, arguments: &[&str]) -> Running {
        Running::spawn(self.command(arguments), "")
    }

    /// Starts a headless terminal on a script, which it reads from standard input.
    pub(crate) fn start_script(&self, arguments: &[&str], script: &str) -> Running {
        Running::spawn(
            self.command(&[arguments, &["--headless", "--script", "-"]].concat()),
            script,
        )
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Finished {
        self.start(arguments).finish()
    }

    pub(crate) fn run_script(&self, arguments: &[&str], script: &str) -> Finished {
        self.start_script(arguments, script).finish()
    }
}
