//! Guessing what a command line that was refused was meant to be.

use std::path::Path;

use clap::{CommandFactory, Parser};

use super::arguments::Arguments;
use crate::config::Profile;
use crate::line::LineSpec;
use crate::terminal::notation::printable;

const TELETYPE_ADVICE: &str =
    "For a host that expects a teletype, write via:telnet:// in place of tcp://.";

/// Advice on the words after the program's name, if a usual slip explains them.
pub(super) fn advice(words: &[String]) -> Option<String> {
    let mended = mend(words);
    let whole = std::iter::once("glasshouse").chain(mended.iter().map(String::as_str));
    if mended == words || Arguments::try_parse_from(whole.clone()).is_err() {
        return None;
    }
    let quoted = |word: &str| match word.contains(char::is_whitespace) {
        true => format!("\"{word}\""),
        false => word.to_owned(),
    };
    let command = Vec::from_iter(whole.map(quoted)).join(" ");
    let mut advice = format!("Did you mean: {}", printable(&command));
    if mended.iter().any(|word| word.starts_with("tcp://") && !words.contains(word)) {
        advice += &format!("\n{TELETYPE_ADVICE}");
    }
    Some(advice)
}

fn mend(words: &[String]) -> Vec<String> {
    let program = Arguments::command();
    let subcommand = words.first().and_then(|word| program.find_subcommand(word));
    let takes_value = |option: &str| {
        let mut options = subcommand.unwrap_or(&program).get_arguments();
        options.any(|it| it.get_long() == Some(option) && it.get_action().takes_values())
    };
    let (name, rest) = words.split_at(usize::from(subcommand.is_some()));
    let mut mended = name.to_vec();
    let mut rest = rest.iter().peekable();
    let mut has_profile = false;
    while let Some(word) = rest.next() {
        if let Some(option) = word.strip_prefix("--") {
            mended.push(word.clone());
            let Some(value) = rest.next_if(|_| takes_value(option)) else { continue };
            let lacks_position = option == "set" && !value.contains('=');
            mended.push(match rest.next_if(|next| lacks_position && !next.starts_with('-')) {
                Some(position) => format!("{value}={position}"),
                None => value.clone(),
            });
        } else if Path::new(word).is_file() {
            has_profile = true;
            mended.push(word.clone());
        } else if let Some(line) = as_line(word).filter(|_| has_profile || word.contains(':')) {
            mended.extend(["--line".to_owned(), line]);
        } else if word.contains('=') {
            mended.extend(["--set".to_owned(), word.clone()]);
        } else {
            has_profile = true;
            let joined = rest.peek().filter(|next| !next.starts_with('-'));
            match joined.and_then(|next| Profile::meant_by(&format!("{word}{next}"))) {
                Some(profile) => {
                    rest.next();
                    mended.push(profile.to_owned());
                }
                None => mended.push(word.clone()),
            }
        }
    }
    mended
}

/// The line that a word would be after `--line`, given its kind if it is only a host and a port.
fn as_line(word: &str) -> Option<String> {
    let is_line = |text: &String| text.parse::<LineSpec>().is_ok();
    let with_kind = word.contains(':').then(|| format!("tcp://{word}"));
    Some(word.to_owned()).into_iter().chain(with_kind).find(is_line)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_line(given: &str) -> Option<String> {
        let words: Vec<_> = given.split(' ').map(str::to_owned).collect();
        Some(advice(&words)?.lines().next()?.replace("Did you mean: glasshouse ", ""))
    }

    #[test]
    fn a_usual_slip_is_mended_under_any_command() {
        for (given, meant) in [
            ("cdc 65190", "cdc65190"),
            ("Burroughs B9353 --fast", "b9353 --fast"),
            ("keys sycor 340", "keys sycor340"),
            ("cdc65190 cluster", "cdc65190-cluster"),
            ("cdc65190 localhost:4000", "cdc65190 --line tcp://localhost:4000"),
            ("host b9353 listen://9353", "host b9353 --line listen://9353"),
            ("sds 7555 telnet://localhost", "sds7555 --line telnet://localhost"),
            ("--set baud 300", "--set baud=300"),
            ("--set baud 300 sds7555", "--set baud=300 sds7555"),
            ("sds7555 baud=300", "sds7555 --set baud=300"),
        ] {
            assert_eq!(first_line(given).as_deref(), Some(meant));
        }
    }

    #[test]
    fn nothing_is_guessed_for_another_mistake() {
        for given in ["./absent.toml", "sds7555 nonsense", "sds7555 --log a=b", "--set", "keys a b"]
        {
            assert_eq!(first_line(given), None, "{given}");
        }
    }
}
