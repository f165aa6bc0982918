//! The figures of `docs/performance.md`, measured on the real binary from outside. Linux only.
//!
//! `cargo bench -- pacing` runs one section.

#![cfg_attr(not(unix), no_main)]
#![cfg(unix)]

mod application;
mod attached;
mod comparison;
mod subject;
mod traffic;
mod transfer;
mod wired;

use std::io::{Read, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use self::subject::Subject;

/// A timing is the median of this many runs.
const RUNS: usize = 5;

/// The blocks of 256 characters that fill a cassette.
const CASSETTE: usize = 726;

type Section = (&'static str, fn() -> Result<()>);

const SECTIONS: [Section; 9] = [
    ("comparison", comparison::run),
    ("attached", attached::run),
    ("throughput", throughput),
    ("pacing", pacing),
    ("reply", reply),
    ("idle", idle),
    ("scaling", scaling),
    ("transfer", transfer::run),
    ("application", application::run),
];

fn main() -> Result<()> {
    if std::env::args().any(|word| word == application::AS_PROGRAM) {
        return application::serve();
    }
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, measure) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}");
            measure()?;
        }
    }
    Ok(())
}

fn median<T: PartialOrd + Copy>(mut measure: impl FnMut() -> Result<T>) -> Result<T> {
    let mut samples = (0..RUNS).map(|_| measure()).collect::<Result<Vec<_>>>()?;
    samples.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    Ok(samples[RUNS / 2])
}

/// How fast each model takes 20 MB over loopback TCP, from its first byte to its last on screen.
fn throughput() -> Result<()> {
    for flood in traffic::floods(20_000_000) {
        let rate = median(|| {
            let script =
                format!("{}\ntimeout 120s\nexpect text \"{}\"", flood.keys, traffic::LAST_WORDS);
            let mut subject = Subject::on_socket(&format!("{} --fast", flood.terminal), &script)?;
            let mut replies = subject.line.try_clone()?;
            let drain = thread::spawn(move || std::io::copy(&mut replies, &mut std::io::sink()));
            let started = Instant::now();
            subject.line.write_all(&flood.bytes)?;
            subject.await_success()?;
            let elapsed = started.elapsed();
            _ = drain.join();
            Ok(flood.bytes.len() as f64 / elapsed.as_secs_f64() / 1e6)
        })?;
        println!("  {:44} {rate:7.1} MB/s", format!("{}, {}", flood.terminal, flood.what));
    }
    Ok(())
}

/// The rate over ten seconds: of an SDS sending, and of a polled terminal taking polls.
fn pacing() -> Result<()> {
    let typing = format!("type \"{}\"", "x".repeat(2000));
    let cases = [
        ("sds7550 --set baud=110", 110.0 / 11.0, None),
        ("sds7555 --set baud=1800", 1800.0 / 10.0, None),
        ("cdc65190 --set baud=9600", 9600.0 / 8.0, Some((traffic::mode4_poll(), 11))),
        ("b9353 --set baud=38400", 38400.0 / 10.0, Some((traffic::BURROUGHS_POLL.to_vec(), 1))),
    ];
    for (terminal, nominal, polling) in cases {
        let mut subject =
            Subject::on_socket(terminal, if polling.is_none() { &typing } else { FOR_EVER })?;
        let (poll, reply_length) = polling.unwrap_or((vec![0], 1));
        let rounds = (nominal * 10.0) as usize / poll.len();
        subject.line.write_all(&poll.repeat(rounds + 1))?;
        subject.line.read_exact(&mut vec![0; reply_length])?;
        let started = Instant::now();
        subject.line.read_exact(&mut vec![0; reply_length * rounds])?;
        let rate = (rounds * poll.len()) as f64 / started.elapsed().as_secs_f64();
        println!("  {terminal:44} {rate:7.1} a second, {:+.3}%", (rate / nominal - 1.0) * 100.0);
    }
    Ok(())
}

const FOR_EVER: &str = "wait 600s";

/// From the last character of a poll to the first of the reply.
///
/// On a paced line the others are sent well ahead, as they would be by a real port.
fn reply() -> Result<()> {
    let mode4 = traffic::mode4_poll();
    let without_pad = &mode4[..mode4.len() - 1];
    let cases = [
        ("cdc65190", "", without_pad, 11),
        ("b9353 --set baud=9600", "", traffic::BURROUGHS_POLL, 1),
        (
            "sycor340 --set network=multipoint",
            "key job-select\ntype \"A\"\nkey enter",
            traffic::SYCOR_POLL,
            10,
        ),
    ];
    for (terminal, keys, poll, reply_length) in cases {
        let mut subject = Subject::on_socket(terminal, &format!("{keys}\n{FOR_EVER}"))?;
        let (head, last) = poll.split_at(poll.len() - 1);
        let mut samples = Vec::new();
        for _ in 0..200 {
            subject.line.write_all(head)?;
            thread::sleep(Duration::from_millis(30));
            let sent = Instant::now();
            subject.line.write_all(last)?;
            subject.line.read_exact(&mut [0])?;
            samples.push(sent.elapsed().as_secs_f64() * 1e3);
            subject.line.read_exact(&mut vec![0; reply_length - 1])?;
        }
        samples.sort_by(f64::total_cmp);
        println!(
            "  {terminal:44} {:7.3} ms median, {:.3} ms 99th percentile",
            samples[100], samples[197]
        );
    }
    Ok(())
}

/// The processor time of each demo, left alone for ten seconds on a console of 132 by 50.
fn idle() -> Result<()> {
    for profile in
        ["sds7555", "cdc65190", "cdc65190-cluster", "b9353", "b9353-four-monitors", "sycor340"]
    {
        let process = subject::on_console(profile)?;
        thread::sleep(Duration::from_secs(10));
        let before = process.processor_time()?;
        let started = Instant::now();
        thread::sleep(Duration::from_secs(10));
        let share =
            (process.processor_time()? - before).as_secs_f64() / started.elapsed().as_secs_f64();
        println!("  {profile:44} {:7.2}% of a core", share * 100.0);
    }
    Ok(())
}

/// A Sycor receiving one cassette's worth of records, and then ten times that.
fn scaling() -> Result<()> {
    let memory = Path::new("/dev/shm");
    let disk = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let cases = [
        ("printed to text", "P", "--printer", "paper.txt", memory),
        ("printed to PDF", "P", "--printer", "paper.pdf", memory),
        ("to an image in memory", "1", "--tape1", "work.tap", memory),
        ("to an image on disk", "1", "--tape1", "work.tap", disk),
    ];
    for (what, device, option, file, folder) in cases {
        for cassettes in [1, 10] {
            let (micros, mebibytes) = median(|| {
                let folder = tempfile::tempdir_in(folder)?;
                let terminal = format!(
                    "sycor340 --fast --set tape-capacity=2200000 {option} {}",
                    folder.path().join(file).display()
                );
                receive(&terminal, device, cassettes * CASSETTE)
            })?;
            println!(
                "  {:44} {micros:7.1} µs a record, {mebibytes:.1} MiB at peak",
                format!("{what}, cassettes: {cassettes}")
            );
        }
    }
    Ok(())
}

fn receive(terminal: &str, device: &str, records: usize) -> Result<(f64, f64)> {
    let mut subject = Subject::on_socket(
        terminal,
        &format!("key job-select\ntype \"BL{device}\"\nkey enter\n{FOR_EVER}"),
    )?;
    let mut exchange = |message: &[u8]| -> Result<()> {
        let mut reply = [0; 11];
        subject.line.write_all(message)?;
        subject.line.read_exact(&mut reply)?;
        ensure!(matches!(reply[8..10], [traffic::DLE, b'0' | b'1']), "not acknowledged: {reply:?}");
        Ok(())
    };
    exchange(&[traffic::ENQ])?;
    let block = traffic::bisync_block(&traffic::text(255));
    let started = Instant::now();
    (0..records).try_for_each(|_| exchange(&block))?;
    Ok((started.elapsed().as_secs_f64() * 1e6 / records as f64, subject.process.peak_mebibytes()?))
}
