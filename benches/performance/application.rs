//! `app:`: from SEND to the program's next form, and memory over a long run.
//!
//! The terminal is timed through `--control`, and the program behind it is this benchmark again.

use std::io::{BufRead, BufReader, Write, stdin, stdout};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use rustix::time::{ClockId, clock_gettime};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::subject::{PROGRAM, Process};
use crate::wired::Wired;

/// The argument that makes the benchmark act as the program.
pub(crate) const AS_PROGRAM: &str = "--be-the-program";

const SAMPLES: usize = 101;

/// How many entries each display makes in the usual run.
const ROUNDS: usize = 100;

/// Each terminal, the steps that make it ready, and the one that sends.
const TERMINALS: [(&str, &str, &str); 4] = [
    ("sds7555", "", "type \"<LF>\""),
    ("cdc65190", "", "key send"),
    ("b9353", "", "key send"),
    ("sycor340", "key job-select\ntype \"A\"\nkey enter", "key enter"),
];

/// Fifteen displays, and so no room for a printer. The scrollback is full within the usual run.
const CLUSTER: &str = "cdc65190 --set printer-address=none --set scrollback=100 --set \
    slaves=142,143,144,145,146,147,150,151,152,153,154,155,156,157";

/// Microseconds on a clock that every process shares.
fn now() -> i64 {
    let time = clock_gettime(ClockId::Monotonic);
    time.tv_sec * 1_000_000 + time.tv_nsec / 1000
}

/// Answers each entry with a form that bears its number, and the time at which it was read.
pub(crate) fn serve() -> Result<()> {
    let mut counts = [0; 16];
    for line in stdin().lines() {
        let line = line?;
        let read_at = now();
        let event: Value = serde_json::from_str(&line)?;
        let Some(display) = event["display"].as_u64().filter(|_| event["event"] != "detach") else {
            continue;
        };
        let count = &mut counts[display as usize];
        let heading = format!("READ AT {read_at} FORM {count}. DISPLAY {display}.");
        let form = json!([heading, ["NAME ", {"field": "name", "width": 12}]]);
        writeln!(stdout(), "{}", json!({"display": display, "form": form}))?;
        *count += 1;
    }
    Ok(())
}

pub(crate) fn run() -> Result<()> {
    println!("  load average: {}", fs::read_to_string("/proc/loadavg")?.trim());
    for (terminal, opening, send) in TERMINALS {
        answer_times(terminal, opening, send)?;
    }
    memory()
}

fn answer_times(terminal: &str, opening: &str, send: &str) -> Result<()> {
    let mut run = Controlled::start(terminal)?;
    run.steps(&format!("{opening}\nexpect text \"FORM 0.\""))?;
    let mut inward = Vec::new();
    let mut outward = Vec::new();
    for number in 1..=SAMPLES {
        // So that SEND falls anywhere between two polls.
        thread::sleep(Duration::from_micros(fastrand::u64(50_000..250_000)));
        run.steps("type \"ADA\"")?;
        let sent_at = now();
        run.steps(&format!("{send}\nexpect text \"FORM {number}.\""))?;
        let shown_at = now();
        let screen = run.steps("show screen")?;
        let time = screen.rsplit_once("READ AT ").and_then(|(_, rest)| rest.split(' ').next());
        let read_at: i64 = time.context("no time on the screen")?.parse()?;
        inward.push(read_at - sent_at);
        outward.push(shown_at - read_at);
    }
    let [inward, outward] = [inward, outward].map(|mut samples| {
        samples.sort();
        [0, SAMPLES / 2, SAMPLES * 9 / 10].map(|rank| samples[rank] as f64 / 1e3)
    });
    println!(
        "  {terminal:9} SEND to program: least {:.2} ms, median {:.2}; \
         program to screen: median {:.2} ms, 90th percentile {:.2}",
        inward[0], inward[1], outward[1], outward[2]
    );
    Ok(())
}

/// This is worked from a console, since a script has recent text kept for its `expect new`.
fn memory() -> Result<()> {
    const SEND_AND_NEXT_DISPLAY: &[u8] = b"\x13\x1bn";
    let line = format!("app:'{}'\t{AS_PROGRAM}", env::current_exe()?.display());
    let mut run = Wired::start(PROGRAM, &format!("{CLUSTER} --fast --line {line}"))?;
    for round in 0..ROUNDS * 10 {
        for display in 1..=15 {
            let form = format!("FORM {round}. DISPLAY {display}.");
            run.until(|run, _| run.text().contains(&form))?;
            run.console.write_all(&[b"ADA", SEND_AND_NEXT_DISPLAY].concat())?;
        }
        if [ROUNDS, ROUNDS * 10].contains(&(round + 1)) {
            let entries = (round + 1) * 15;
            let private = run.process.private_kibibytes()?;
            println!("  fifteen displays, {entries:5} entries: {private} KiB of private memory");
        }
    }
    Ok(())
}

struct Controlled {
    _process: Process,
    input: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Controlled {
    fn start(terminal: &str) -> Result<Self> {
        let home = TempDir::new()?;
        let line = format!("app:'{}' {AS_PROGRAM}", env::current_exe()?.display());
        let mut child = Command::new(PROGRAM)
            .args(terminal.split(' '))
            .args(["--fast", "--control", "--line", &line])
            .env_clear()
            .env("HOME", home.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let input = child.stdin.take().context("no pipe")?;
        let answers = BufReader::new(child.stdout.take().context("no pipe")?);
        Ok(Self { _process: Process::new(child, home), input, answers })
    }

    /// Does some steps, and gives the answer to the last.
    fn steps(&mut self, steps: &str) -> Result<String> {
        self.input.write_all(format!("{steps}\n").as_bytes())?;
        let mut answer = String::new();
        for step in steps.split('\n') {
            answer.clear();
            self.answers.read_line(&mut answer)?;
            ensure!(answer.starts_with(r#"{"ok":true"#), "{step}: {answer}");
        }
        Ok(answer)
    }
}
