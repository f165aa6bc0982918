//! The program on a pty console, read by a VT parser.

use std::io::Write;
use std::process::{Child, ExitStatus};

use pty_process::Size;
use pty_process::blocking::{Command, Pty};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use rustix::termios::{LocalModes, tcgetattr};

use super::pty::take_from;
use super::{Sandbox, eventually};

pub(crate) struct Console {
    /// `None` once the console has hung up.
    pty: Option<Pty>,
    child: Child,
    parser: vt100::Parser,
    /// Every byte that the program has written.
    pub(crate) written: Vec<u8>,
}

impl Console {
    pub(crate) fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        Self::start_with(sandbox, arguments, &[])
    }

    pub(crate) fn start_with(
        sandbox: &Sandbox,
        arguments: &[&str],
        variables: &[(&str, &str)],
    ) -> Self {
        let (pty, tty) = pty_process::blocking::open().unwrap();
        pty.resize(Size::new(24, 80)).unwrap();
        let child = Command::new(env!("CARGO_BIN_EXE_glasshouse"))
            .args(arguments)
            .current_dir(sandbox.path(""))
            .env_clear()
            .envs(sandbox.environment())
            .envs(variables.iter().copied())
            .spawn(tty)
            .unwrap();
        Self { pty: Some(pty), child, parser: vt100::Parser::default(), written: Vec::new() }
    }

    fn pty(&self) -> &Pty {
        self.pty.as_ref().unwrap()
    }

    /// Takes in what has been written, and says whether there was any.
    fn read(&mut self) -> bool {
        let bytes = self.pty.as_ref().map(|pty| take_from(pty, 65536)).unwrap_or_default();
        self.parser.process(&bytes);
        self.written.extend(&bytes);
        !bytes.is_empty()
    }

    pub(crate) fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub(crate) fn send(&mut self, keys: &str) {
        self.pty().write_all(keys.as_bytes()).unwrap();
    }

    #[track_caller]
    pub(crate) fn await_text(&mut self, text: &str) {
        let started = std::time::Instant::now();
        while !self.screen().contents().contains(text) {
            self.read();
            assert!(
                started.elapsed() < super::PATIENCE,
                "no {text:?} in:\n{}",
                self.screen().contents()
            );
        }
    }

    pub(crate) fn resize(&mut self, columns: u16, rows: u16) {
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
        self.pty().resize(Size::new(rows, columns)).unwrap();
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    pub(crate) fn await_stop(&mut self) {
        eventually("the program to stop", || {
            self.read();
            let options = WaitOptions::UNTRACED | WaitOptions::NOHANG;
            waitpid(Some(Pid::from_child(&self.child)), options)
                .unwrap()
                .filter(|(_, it)| it.stopped())
        });
        while self.read() {}
    }

    pub(crate) fn hang_up(&mut self) {
        self.pty = None;
    }

    #[track_caller]
    pub(crate) fn await_exit(&mut self) -> ExitStatus {
        let status = eventually("the program to end", || {
            self.read();
            self.child.try_wait().unwrap()
        });
        while self.read() {}
        status
    }

    #[track_caller]
    pub(crate) fn quit(&mut self) -> ExitStatus {
        self.send("\x1dq");
        self.await_exit()
    }

    #[track_caller]
    pub(crate) fn assert_restored(&self) {
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        let modes = tcgetattr(self.pty()).unwrap().local_modes;
        assert!(modes.contains(LocalModes::ICANON | LocalModes::ECHO));
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
