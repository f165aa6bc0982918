//! Running one job, and reporting on it with the message numbers that MVS uses.

use super::output::{JobOutput, Listing};
use crate::protocol::bisync::jcl::{Job, Statement, short_name};
use crate::protocol::bisync::rje::Spacing;

const PUNCH_CLASS: &str = "B";

/// A utility's condition code when it cannot do its work.
const SEVERE: u16 = 12;

pub(super) fn run(job: &Job<'_>, number: usize) -> JobOutput {
    let name = short_name(job.name);
    let separator = |word| {
        format!(
            "****A  {word:5}  JOB {number:4}  {name:8}  GLASSHOUSE BUILT-IN HOST, NOT MVS  A****"
        )
    };
    let mut output = JobOutput::default();
    let mut listing = Listing::default();
    listing.print(&separator("START"));
    listing.space(Spacing::Double);
    job.cards.iter().for_each(|card| listing.print(&format!("    {card}")));
    listing.space(Spacing::Double);
    let messages = match jcl_error(job) {
        Some(error) => vec![error, format!("IEF452I {name} JOB NOT RUN - JCL ERROR")],
        None => run_steps(job, &mut output),
    };
    messages.iter().for_each(|message| listing.print(message));
    listing.append(output.listing);
    listing.space(Spacing::Triple);
    listing.print(&separator(" END"));
    JobOutput { listing, ..output }
}

fn jcl_error(job: &Job<'_>) -> Option<String> {
    let fault = |statement: &Statement<'_>| match statement.operation {
        _ if statement.name != short_name(statement.name) => {
            Some("ITS NAME HAS OVER EIGHT CHARACTERS")
        }
        "EXEC" if statement.value("PGM").is_none() => Some("THIS HOST HAS NO PROCEDURES"),
        "JOB" | "EXEC" | "DD" => None,
        _ => Some("THIS HOST KNOWS ONLY JOB, EXEC AND DD"),
    };
    let mut numbered = job.statements.iter().zip(1..);
    let has_steps = job.statements.iter().any(|it| it.operation == "EXEC");
    numbered
        .find_map(|(it, number)| Some(format!("STATEMENT {number}: {}", fault(it)?)))
        .or_else(|| (!has_steps).then(|| "THE JOB HAS NO STEPS".to_owned()))
}

/// Returns the messages about each step.
fn run_steps(job: &Job<'_>, output: &mut JobOutput) -> Vec<String> {
    let mut messages = Vec::new();
    let mut has_abended = false;
    for step in job.statements.chunk_by(|_, next| next.operation != "EXEC") {
        let [exec @ Statement { operation: "EXEC", .. }, files @ ..] = step else { continue };
        let names = format!("{} {}", job.name, exec.name);
        let code = match exec.value("PGM") {
            _ if has_abended => {
                messages.push(format!("IEF272I {names} - STEP WAS NOT EXECUTED."));
                continue;
            }
            Some("IEFBR14") => 0,
            Some("IEBGENER") if copy(files, output).is_some() => 0,
            Some("IEBGENER") => {
                messages.push("HERE SYSUT1 MUST BE CARDS, AND SYSUT2 A SYSOUT CLASS".to_owned());
                SEVERE
            }
            _ => {
                messages.push("THIS HOST HAS ONLY THE PROGRAMS IEFBR14 AND IEBGENER".to_owned());
                messages.push(format!("IEF450I {names} - ABEND S806 U0000"));
                messages.push(format!("IEF472I {names} - COMPLETION CODE - SYSTEM=806 USER=0000"));
                has_abended = true;
                continue;
            }
        };
        messages.push(format!("IEF142I {names} - STEP WAS EXECUTED - COND CODE {code:04}"));
    }
    messages
}

/// IEBGENER, from cards to the printer or the punch.
fn copy(files: &[Statement<'_>], output: &mut JobOutput) -> Option<()> {
    let file = |name| files.iter().find(|it| it.name == name);
    let from = file("SYSUT1").filter(|it| it.has_data())?;
    let to = file("SYSUT2")?;
    if to.value("SYSOUT")? == PUNCH_CLASS {
        output.punched.extend(from.data.iter().map(|&card| card.to_owned()));
        return Some(());
    }
    let has_control = to.value("RECFM").is_some_and(|format| format.ends_with('A'));
    let print = if has_control { Listing::print_with_control } else { Listing::print };
    let mut listing = Listing::default();
    from.data.iter().for_each(|card| print(&mut listing, card));
    output.listing.append(listing);
    Some(())
}
