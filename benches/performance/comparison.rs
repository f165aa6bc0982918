//! Glasshouse beside the other terminal programs that are installed.
//!
//! All of them run at once and take turns at each sample, so that whatever else the machine does
//! falls on them alike.

use std::io::{ErrorKind, Write};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::subject::PROGRAM;
use crate::wired::Wired;

/// A name, a program and its arguments. The first is the one that is compared.
const PROGRAMS: [(&str, &str, &str); 6] = [
    ("Glasshouse", PROGRAM, "sds7555 --fast --set parity=none --set teletype=true --line LINE"),
    ("sds7555-tty", PROGRAM, "sds7555-tty --fast --set parity=none --line LINE"),
    ("minicom", "minicom", "-o -b 115200 -D LINE"),
    ("screen", "screen", "LINE 115200"),
    ("tio", "tio", "LINE"),
    ("picocom", "picocom", "-b 115200 LINE"),
];

/// The ratio is to the better of these, which also keep a picture of the screen.
const RIVALS: [&str; 2] = ["minicom", "screen"];

const ROUNDS: usize = 5;
const STARTS_IN_A_ROUND: usize = 9;
const SAMPLES_IN_A_ROUND: usize = 200;
const IDLE: Duration = Duration::from_secs(3);
const FLOOD_BYTES: usize = 4_000_000;
const LINE_LENGTH: usize = 60;

/// How long a program is left alone after a sample. The second is longer than a frame.
const KEY_GAP: Duration = Duration::from_millis(2);
const CHARACTER_GAP: Duration = Duration::from_millis(20);

/// The markers share no glyph with the flood, so a program that paints only changes paints them.
const FLOOD_GLYPHS: &[u8] = b"ABCDEFGHIJKLMNOP0123456789";
const READY: &str = "QZ&";
const END: &str = "WXY&";
const PROBE: &str = "*";

#[derive(Clone, Copy)]
enum Figure {
    KeyToWire,
    WireToPaint,
    FirstPaint,
    PeakMemory,
    PrivateMemory,
    Flood,
    FloodBytes,
    BytesForACharacter,
    IdleWakeUps,
}

const FIGURES: [(Figure, &str); 9] = [
    (Figure::KeyToWire, "key to wire, ms"),
    (Figure::WireToPaint, "wire to paint, ms"),
    (Figure::FirstPaint, "first paint, ms"),
    (Figure::PeakMemory, "peak memory, MiB"),
    (Figure::PrivateMemory, "private memory, MiB"),
    (Figure::Flood, "4 MB flood, s"),
    (Figure::FloodBytes, "  its console KB"),
    (Figure::BytesForACharacter, "bytes a character"),
    (Figure::IdleWakeUps, "wake-ups in 3 s idle"),
];

struct Entrant {
    name: &'static str,
    program: &'static str,
    arguments: &'static str,
    samples: [Vec<f64>; FIGURES.len()],
}

impl Entrant {
    fn note(&mut self, figure: Figure, value: f64) {
        self.samples[figure as usize].push(value);
    }

    /// The median; but a rare cost in bytes must show, so of those the mean.
    fn typical(&self, figure: Figure) -> f64 {
        let mut samples = self.samples[figure as usize].clone();
        samples.sort_by(f64::total_cmp);
        match figure {
            Figure::BytesForACharacter => samples.iter().sum::<f64>() / samples.len() as f64,
            _ => samples[samples.len() / 2],
        }
    }

    fn start(&mut self) -> Result<Wired> {
        let mut wired = Wired::start(self.program, self.arguments)?;
        // A program may show nothing of its own, and may discard what waits as it opens the line.
        let mut first_paint = None;
        while !wired.text().contains(READY) {
            wired.send(&format!("{READY}\r"))?;
            let arrival = wired.wait(Duration::from_millis(2), false)?;
            if !wired.text().trim().is_empty() {
                first_paint.get_or_insert(arrival.at);
            }
            anyhow::ensure!(wired.started.elapsed() < 10 * IDLE, "{} did not start", self.name);
        }
        self.note(Figure::FirstPaint, first_paint.map_or(f64::NAN, |at| millis(wired.started, at)));
        Ok(wired)
    }

    fn time_key(&mut self, wired: &mut Wired, sample: usize) -> Result<()> {
        let key = b'0' + (sample % 10) as u8;
        let typed = Instant::now();
        wired.console.write_all(&[key])?;
        let sent = wired.until(|_, arrival| arrival.transmitted.contains(&key))?;
        self.note(Figure::KeyToWire, millis(typed, sent));
        wired.drain_for(KEY_GAP)
    }

    fn time_character(&mut self, wired: &mut Wired, sample: usize) -> Result<()> {
        if sample.is_multiple_of(LINE_LENGTH) {
            wired.send("\r\n")?;
            wired.drain_for(10 * CHARACTER_GAP)?;
        }
        let shown = wired.text().matches(PROBE).count();
        let bytes = wired.console_bytes;
        let sent = Instant::now();
        wired.send(PROBE)?;
        self.note(Figure::WireToPaint, millis(sent, wired.until_shown(PROBE, shown)?));
        wired.drain_for(CHARACTER_GAP)?;
        self.note(Figure::BytesForACharacter, (wired.console_bytes - bytes) as f64);
        Ok(())
    }

    fn time_flood(&mut self, wired: &mut Wired, mut unsent: &[u8]) -> Result<()> {
        let began = Instant::now();
        let bytes = wired.console_bytes;
        loop {
            match wired.line.write(&unsent[..unsent.len().min(1 << 16)]) {
                Ok(count) if count == unsent.len() => break,
                Ok(count) => unsent = &unsent[count..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) => return Err(error.into()),
            }
            wired.wait(IDLE, true)?;
            if unsent.len() >= END.len() {
                wired.unparsed.clear();
            }
        }
        self.note(Figure::Flood, millis(began, wired.until_shown(END, 0)?) / 1e3);
        self.note(Figure::FloodBytes, (wired.console_bytes - bytes) as f64 / 1e3);
        self.note(Figure::PeakMemory, wired.process.peak_mebibytes()?);
        self.note(Figure::PrivateMemory, wired.process.private_mebibytes()?);
        Ok(())
    }
}

fn millis(from: Instant, to: Instant) -> f64 {
    (to - from).as_secs_f64() * 1e3
}

pub(crate) fn run() -> Result<()> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed = |program| std::env::split_paths(&path).any(|it| it.join(program).exists());
    let installed = PROGRAMS.into_iter().filter(|&(_, program, _)| is_installed(program));
    let entrant = |(name, program, arguments)| Entrant {
        name,
        program,
        arguments,
        samples: Default::default(),
    };
    let mut entrants: Vec<_> = installed.map(entrant).collect();
    let flood = flood();
    (0..ROUNDS).try_for_each(|_| play_round(&mut entrants, &flood))?;
    report(&entrants);
    Ok(())
}

fn flood() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut flood = Vec::new();
    while flood.len() < FLOOD_BYTES {
        flood.extend(b"\r\n");
        flood.extend((0..LINE_LENGTH).filter_map(|_| rng.choice(FLOOD_GLYPHS)));
    }
    [&flood, b"\r\n".as_slice(), END.as_bytes()].concat()
}

fn play_round(entrants: &mut [Entrant], flood: &[u8]) -> Result<()> {
    for _ in 1..STARTS_IN_A_ROUND {
        entrants.iter_mut().try_for_each(|entrant| entrant.start().map(drop))?;
    }
    let started = entrants.iter_mut().map(|entrant| Ok((entrant.start()?, entrant)));
    let mut running: Vec<_> = started.collect::<Result<_>>()?;

    running.iter_mut().try_for_each(|(wired, _)| wired.drain_for(IDLE / 10))?;
    let before: Vec<_> = running.iter().map(|(wired, _)| wired.process.wake_ups()).collect();
    std::thread::sleep(IDLE);
    for ((wired, entrant), before) in running.iter_mut().zip(before) {
        entrant.note(Figure::IdleWakeUps, (wired.process.wake_ups()? - before?) as f64);
    }
    for time in [Entrant::time_key, Entrant::time_character] {
        for sample in 0..SAMPLES_IN_A_ROUND {
            // Whoever goes before leaves the caches warmer or colder.
            fastrand::shuffle(&mut running);
            running.iter_mut().try_for_each(|(wired, entrant)| time(entrant, wired, sample))?;
        }
    }
    running.iter_mut().try_for_each(|(wired, entrant)| entrant.time_flood(wired, flood))
}

fn report(entrants: &[Entrant]) {
    let names = entrants.iter().map(|entrant| format!("{:>12}", entrant.name));
    println!("  {:20}{}{:>8}", "", String::from_iter(names), "ratio");
    for (figure, title) in FIGURES {
        let values = entrants.iter().map(|entrant| format!("{:12.3}", entrant.typical(figure)));
        let rivals = entrants.iter().filter(|entrant| RIVALS.contains(&entrant.name));
        let best = rivals.map(|rival| rival.typical(figure)).min_by(f64::total_cmp);
        let ratio = best.filter(|&best| best > 0.0).map(|best| entrants[0].typical(figure) / best);
        let ratio = ratio.map(|ratio| format!("{ratio:8.3}")).unwrap_or_default();
        println!("  {title:20}{}{ratio}", String::from_iter(values));
    }
}
