use super::exec::{is_running, numbers};
use super::{GLANCE, eventually};
use crate::line::ProgramPool;
use crate::platform::{Ready, Waits};
use crate::terminal::Programs;
use crate::terminal::{Settings, Station};

const FIRST: Station = Station(0);
const SECOND: Station = Station(1);

fn settings() -> Settings {
    Settings::new(crate::line::SWITCHES)
}

fn start(command: &str) -> ProgramPool {
    let mut pool = ProgramPool::new(command, &settings());
    pool.start(FIRST, 24, 80);
    pool
}

fn sleep(pool: &ProgramPool) -> Ready {
    let mut waits = Waits::default();
    pool.watch(&mut waits);
    waits.sleep(Some(GLANCE)).unwrap()
}

fn read_until(pool: &mut ProgramPool, display: Station, end: &str) -> String {
    let mut output = Vec::new();
    eventually(|| {
        pool.service(&sleep(pool));
        output.extend(pool.take_output(display, usize::MAX));
        output.ends_with(end.as_bytes())
    });
    String::from_utf8(output).unwrap()
}

#[test]
fn each_display_has_its_own_copy_with_no_echo() {
    let mut pool = start("while read x; do n=$((n+1)); echo $n $x $TERM; done");
    pool.start(SECOND, 24, 80);
    pool.send_line(FIRST, "BOLT");
    pool.send_line(FIRST, "NUT");
    pool.send_line(SECOND, "CAM");
    assert_eq!(read_until(&mut pool, FIRST, "NUT dumb\n"), "1 BOLT dumb\n2 NUT dumb\n");
    assert_eq!(read_until(&mut pool, SECOND, "\n"), "1 CAM dumb\n");
    assert!(sleep(&pool).is_empty());
}

#[test]
fn the_operators_text_is_only_input() {
    let controls: String = ('\0'..' ').chain(['\x7f']).collect();
    let line = format!("$(exit); {controls}{}.", "X".repeat(100_000));
    let mut pool = start("cat");
    pool.send_line(FIRST, &line);
    assert!(read_until(&mut pool, FIRST, ".\n") == line + "\n");
}

#[test]
fn the_ending_is_told_once_the_output_is_taken() {
    let mut pool = start("echo LAST; exit 4");
    eventually(|| pool.service(&sleep(&pool)));
    assert_eq!(pool.ending(FIRST), None);
    assert_eq!(read_until(&mut pool, FIRST, "\n"), "LAST\n");
    eventually(|| {
        pool.service(&sleep(&pool));
        pool.ending(FIRST).is_some()
    });
    assert_eq!(pool.ending(FIRST).unwrap(), "the program ended with status 4");
}

#[test]
fn a_program_that_prints_for_ever_waits_and_can_be_interrupted() {
    let mut pool = start("yes");
    let is_full = |pool: &ProgramPool| {
        pool.service(&sleep(pool));
        sleep(pool).is_empty()
    };
    eventually(|| pool.service(&sleep(&pool)));
    eventually(|| is_full(&pool));
    assert!(pool.take_output(FIRST, usize::MAX).len() < 70_000);
    pool.interrupt(FIRST);
    eventually(|| {
        pool.service(&sleep(&pool));
        pool.take_output(FIRST, usize::MAX);
        pool.ending(FIRST).is_some()
    });
}

#[test]
fn the_operator_is_told_when_a_program_reads_nothing() {
    let mut pool = start("sleep 60");
    for _ in 0..3 {
        pool.send_line(FIRST, &"X".repeat(700_000));
    }
    assert!(read_until(&mut pool, FIRST, ")\n").contains("That line was not sent"));
}

#[test]
fn a_copy_ends_when_it_is_replaced_or_the_pool_is_dropped() {
    let mut pool = start("echo \"<$$>\"; sleep 60");
    let first = numbers(&read_until(&mut pool, FIRST, "\n"));
    pool.start(FIRST, 24, 80);
    assert!(!is_running(&first[0]));
    let second = numbers(&read_until(&mut pool, FIRST, "\n"));
    drop(pool);
    assert!(!is_running(&second[0]));
}

#[test]
fn only_a_bare_shell_gets_small_letters_unless_the_switch_says_otherwise() {
    let wants = |command, position| {
        let mut settings = settings();
        settings.set("run-case", position).unwrap();
        ProgramPool::new(command, &settings).wants_small_letters()
    };
    assert!(["sh", "/bin/bash -i", "bash --norc"].iter().all(|command| wants(command, "auto")));
    assert!(!["bc", "sh game.sh", "sh -c cat"].iter().any(|command| wants(command, "auto")));
    assert!(wants("bc", "lower") && !wants("sh", "as-sent"));
}
