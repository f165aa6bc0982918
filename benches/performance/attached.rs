//! From a key to its paint, on a run's own console and on an attached one.

use std::io::Write;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use tempfile::TempDir;

use crate::subject::PROGRAM;
use crate::wired::Wired;

/// It shows what is typed with no word from a host.
const TERMINAL: &str = "cdc65190 --line none";
const KEYS: usize = 1000;

/// Both consoles' turns together are longer than a frame.
const REST: Duration = Duration::from_millis(10);

pub(crate) fn run() -> Result<()> {
    let home = Rc::new(TempDir::new()?);
    let mut shared =
        Wired::start_in(home.clone(), PROGRAM, &format!("{TERMINAL} --headless --share it"))?;
    shared.drain_for(Duration::from_secs(1))?;
    let local = Wired::start(PROGRAM, TERMINAL)?;
    let attached = Wired::start_in(home, PROGRAM, "attach it")?;
    let mut consoles = [local, attached].map(|wired| (wired, Vec::new()));
    consoles.iter_mut().try_for_each(|(wired, _)| wired.until_shown("menu", 0).map(drop))?;
    for _ in 0..KEYS {
        for (wired, samples) in &mut consoles {
            wired.drain_for(REST)?;
            let typed = Instant::now();
            wired.console.write_all(b"*")?;
            samples.push(wired.until(|_, arrival| arrival.painted.contains(&b'*'))? - typed);
        }
    }
    let [local, attached] = consoles.map(|(_, mut samples)| {
        samples.sort();
        samples[KEYS / 2].as_secs_f64() * 1e3
    });
    println!(
        "  key to paint: local {local:.3} ms, attached {attached:.3} ms, ratio {:.2}",
        attached / local
    );
    Ok(())
}
