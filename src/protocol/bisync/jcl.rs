//! As much of IBM's job control language as both ends need to tell a deck's jobs apart.

use std::iter::Peekable;
use std::ops::Range;

/// The card that names a work station to JES2. It goes in a transmission of its own.
pub(crate) const SIGN_ON: &str = "/*SIGNON";

/// The card after which JES2 hangs up.
pub(crate) const SIGN_OFF: &str = "/*SIGNOFF";

/// How a card begins that gives JES2 a command.
pub(crate) const COMMAND: &str = "/*$";

/// The rest of a card is for a continuation mark and a serial number.
const STATEMENT_COLUMNS: usize = 71;

const LONGEST_NAME: usize = 8;

/// What ends a job's data unless DLM names another.
const DELIMITER: &str = "/*";

/// A card that begins `//` and is no comment, with those that continue it.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Statement<'a> {
    pub(crate) name: &'a str,
    pub(crate) operation: &'a str,
    operands: String,
    /// The cards that hold the operands.
    pieces: Vec<Piece<'a>>,
    /// The cards that follow `DD *` or `DD DATA`.
    pub(crate) data: Vec<&'a str>,
}

/// One card of a statement.
#[derive(Debug, PartialEq, Eq)]
struct Piece<'a> {
    /// Its place in the deck.
    at: usize,
    card: &'a str,
    /// The bytes of the card that are operands.
    operands: Range<usize>,
    /// How many bytes of the statement's operands come before these.
    offset: usize,
}

/// A JOB statement and what follows it.
#[derive(Debug, Default)]
pub(crate) struct Job<'a> {
    pub(crate) name: &'a str,
    pub(crate) statements: Vec<Statement<'a>>,
    /// Its cards, other than data.
    pub(crate) cards: Vec<&'a str>,
    /// Whether a command card follows its JOB card, where JES2 takes it for a delimiter.
    pub(crate) has_late_command: bool,
}

impl<'a> Statement<'a> {
    /// Reads one card, whose continuations are not looked for.
    pub(crate) fn parse(card: &'a str) -> Option<Self> {
        Self::begin(0, card)
    }

    fn begin(at: usize, card: &'a str) -> Option<Self> {
        let (name, rest) = first_word(fields(card)?);
        let (operation, rest) = first_word(rest);
        let mut statement = Self { name, operation, ..Self::default() };
        statement.add(at, card, rest);
        Some(statement)
    }

    /// Takes operands from `rest`, which is the end of the card's fields, as far as a comment.
    fn add(&mut self, at: usize, card: &'a str, rest: &str) {
        let offset = self.operands.len();
        self.operands += rest;
        let comment = unquoted(&self.operands).find(|&(_, it)| it == ' ');
        self.operands.truncate(comment.map_or(self.operands.len(), |(at, _)| at));
        let start = columns(card, STATEMENT_COLUMNS).0.len() - rest.len();
        let operands = start..start + self.operands.len() - offset;
        self.pieces.push(Piece { at, card, operands, offset });
    }

    fn is_continued(&self) -> bool {
        self.operands.ends_with(',') || self.operands.matches('\'').count() % 2 == 1
    }

    /// Where the text after `KEYWORD=` lies, even within parentheses, as far as the next comma.
    fn find(&self, keyword: &str) -> Option<Range<usize>> {
        let marks = || unquoted(&self.operands);
        let starts = marks().filter(|(_, it)| matches!(it, ',' | '(' | '=')).map(|(at, _)| at + 1);
        let label = format!("{keyword}=");
        let at =
            [0].into_iter().chain(starts).find(|&at| self.operands[at..].starts_with(&label))?;
        let end = marks().find(|&(end, it)| end > at && it == ',');
        Some(at + label.len()..end.map_or(self.operands.len(), |(end, _)| end))
    }

    /// What follows `KEYWORD=`, less any parentheses or apostrophes around it.
    pub(crate) fn value(&self, keyword: &str) -> Option<&str> {
        Some(self.operands[self.find(keyword)?].trim_matches(['(', ')', '\'']))
    }

    /// How to give a keyword this value: the place of one card, and the cards to put there.
    /// `None` if an operand leaves no room for the comma that would continue it.
    pub(crate) fn with_value(&self, keyword: &str, value: char) -> Option<(usize, Vec<String>)> {
        let end = self.operands.len();
        let comma = if end == 0 || self.operands.ends_with(',') { "" } else { "," };
        let (old, new) = match self.find(keyword) {
            Some(old) => (old, value.to_string()),
            None => (end..end, format!("{comma}{keyword}={value}")),
        };
        let piece = self.pieces.iter().rfind(|piece| piece.offset <= old.start)?;
        let mut operands = piece.card[piece.operands.clone()].to_owned();
        let old = old.start - piece.offset..operands.len().min(old.end - piece.offset);
        operands.replace_range(old, &new);
        Some((piece.at, piece.with_operands(&operands)?))
    }

    pub(crate) fn first_operand(&self) -> &str {
        self.operands.split(',').next().unwrap_or_default()
    }

    /// Whether data follows it.
    pub(crate) fn has_data(&self) -> bool {
        self.operation == "DD" && matches!(self.first_operand(), "*" | "DATA")
    }

    /// The two characters that end its data, and whether a statement ends it too. As JES2's reader
    /// has it, only `DD DATA` takes statements as data, and not after a DLM that cannot be read.
    fn end_of_data(&self) -> (String, bool) {
        let is_star = self.first_operand() == "*";
        let given = self.find("DLM").map(|value| &self.operands[value]).filter(|it| !it.is_empty());
        match given.map(delimiter) {
            None => (DELIMITER.to_owned(), is_star),
            Some(None) => (DELIMITER.to_owned(), true),
            Some(Some(delimiter)) => (delimiter, is_star),
        }
    }
}

impl Piece<'_> {
    /// The card with other operands, and a second if they need one. The columns from 72 on stay
    /// where they are, and a comment keeps what room is left.
    fn with_operands(&self, operands: &str) -> Option<Vec<String>> {
        let (fields, serial) = columns(self.card, STATEMENT_COLUMNS);
        let mut head = fields[..self.operands.start].to_owned();
        if !head.ends_with(' ') {
            head.push(' ');
        }
        let fits = |operands: &str| (head.clone() + operands).chars().count() <= STATEMENT_COLUMNS;
        let mut cards = Vec::new();
        let last = if fits(operands) {
            head + operands
        } else {
            let commas = unquoted(operands).filter(|&(_, it)| it == ',').map(|(at, _)| at + 1);
            let (first, rest) =
                operands.split_at(commas.filter(|&at| fits(&operands[..at])).last()?);
            cards.push(head + first);
            format!("// {rest}")
        };
        if last.chars().count() > STATEMENT_COLUMNS {
            return None;
        }
        let last = last + &fields[self.operands.end..];
        let last = format!("{last:STATEMENT_COLUMNS$.STATEMENT_COLUMNS$}{serial}");
        cards.push(last.trim_end_matches(' ').to_owned());
        Some(cards)
    }
}

/// The two characters that a value of DLM stands for. Within apostrophes, an apostrophe is written
/// twice, and an ampersand may be.
fn delimiter(value: &str) -> Option<String> {
    let characters = match value.strip_prefix('\'') {
        Some("&&'") => "&&".to_owned(),
        Some(quoted) => quoted.strip_suffix('\'')?.replace("''", "'").replace("&&", "&"),
        None => value.to_owned(),
    };
    (characters.chars().count() == 2).then_some(characters)
}

/// The jobs of a deck. Cards before the first JOB statement, or after a null one, are passed over.
pub(crate) fn jobs<'a>(deck: impl IntoIterator<Item = &'a str>) -> Vec<Job<'a>> {
    let mut cards = deck.into_iter().enumerate().peekable();
    let mut jobs: Vec<Job<'a>> = Vec::new();
    let mut is_in_job = false;
    while let Some((at, card)) = cards.next() {
        let mut statement = Statement::begin(at, card);
        if let Some(Statement { name, operation: "JOB", .. }) = statement {
            jobs.push(Job { name, ..Job::default() });
            is_in_job = true;
        }
        let Some(job) = jobs.last_mut() else { continue };
        job.has_late_command |= card.starts_with(COMMAND);
        let mut own_cards = vec![card];
        if let Some(statement) = &mut statement {
            read_continuations(statement, &mut own_cards, &mut cards);
            if statement.has_data() {
                read_data(statement, &mut cards);
            }
        }
        is_in_job &= fields(card).is_none_or(|it| !it.trim_end().is_empty());
        if is_in_job {
            job.cards.extend(own_cards);
            job.statements.extend(statement);
        }
    }
    jobs
}

fn read_continuations<'a>(
    statement: &mut Statement<'a>,
    own_cards: &mut Vec<&'a str>,
    cards: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>,
) {
    let has_mark = |card: &&str| columns(card, STATEMENT_COLUMNS).1.starts_with(|it| it != ' ');
    let can_follow = |(_, card): &(_, &str)| card.starts_with("// ") || card.starts_with("//*");
    let mut is_marked = own_cards.iter().any(has_mark);
    while (statement.is_continued() || is_marked)
        && let Some((at, card)) = cards.next_if(can_follow)
    {
        own_cards.push(card);
        let Some(fields) = fields(card) else { continue };
        // With the operands complete, a mark in column 72 continues only their comment.
        if statement.is_continued() {
            statement.add(at, card, fields.trim_start_matches(' '));
        }
        is_marked = has_mark(&card);
    }
}

fn read_data<'a>(
    statement: &mut Statement<'a>,
    cards: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>,
) {
    let (delimiter, ends_at_statement) = statement.end_of_data();
    // A card's last blanks are not kept, and a delimiter may have some.
    let is_delimiter = |card: &str| card.chars().chain([' '; 2]).take(2).eq(delimiter.chars());
    let is_data = |card: &str| !(is_delimiter(card) || ends_at_statement && card.starts_with("//"));
    while let Some((_, card)) = cards.next_if(|(_, card)| is_data(card)) {
        statement.data.push(card);
    }
    cards.next_if(|(_, card)| is_delimiter(card) && !card.starts_with(COMMAND));
}

/// The commands that JES2 obeys, which are those before the first job, less their `/*`.
pub(crate) fn commands<'a>(
    deck: impl IntoIterator<Item = &'a str>,
) -> impl Iterator<Item = &'a str> {
    let is_job = |card| Statement::parse(card).is_some_and(|it| it.operation == "JOB");
    let before_jobs = deck.into_iter().take_while(move |&card| !is_job(card));
    before_jobs.filter(|card| card.starts_with(COMMAND)).map(|card| &card[DELIMITER.len()..])
}

/// A name as MVS prints it, even if it is too long to be legal.
pub(crate) fn short_name(name: &str) -> &str {
    columns(name, LONGEST_NAME).0
}

/// The first columns of a text, and the rest.
fn columns(text: &str, count: usize) -> (&str, &str) {
    text.split_at(text.char_indices().nth(count).map_or(text.len(), |(at, _)| at))
}

fn fields(card: &str) -> Option<&str> {
    columns(card, STATEMENT_COLUMNS).0.strip_prefix("//").filter(|rest| !rest.starts_with('*'))
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(' ').map_or((text, ""), |(word, rest)| (word, rest.trim_start_matches(' ')))
}

/// The characters outside apostrophes, with their offsets.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_quoted = false;
    text.char_indices().filter(move |&(_, character)| {
        is_quoted ^= character == '\'';
        !is_quoted
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_card_among_data_starts_no_job() {
        let deck = "STRAY\n//ONE JOB\n//IN DD DATA\n//NOT JOB\n/*\n//IN DD DATA,\n//  DLM='$$'\n/*\n\
                    //NOR JOB\n$$\n//IN DD *\nDATA\n//TWO JOB 1\n//* JOB\n//\n//LOST EXEC";
        let jobs = jobs(deck.lines());
        let shape: Vec<_> = jobs.iter().map(|job| (job.name, job.cards.len())).collect();
        assert_eq!(shape, [("ONE", 5), ("TWO", 2)]);
        let data: Vec<_> = jobs[0].statements.iter().map(|it| it.data.join("+")).collect();
        assert_eq!(data, ["", "//NOT JOB", "/*+//NOR JOB", "DATA"]);
    }

    #[test]
    fn data_ends_where_jes2_s_reader_ends_it() {
        let cards = ["A", "/*", "//B DD DUMMY", "()", ",,", "'A", "&&", "&B", "X", "¬¬", "$$"];
        for (operands, length) in [
            ("*", 1),
            ("DATA,DLM=,DCB=X", 1),
            ("*,DLM=$$", 2),
            ("DATA,DLM=$$$", 1),
            ("DATA,DLM='()'", 3),
            ("DATA,DLM=(),DCB=X", 3),
            ("DATA,DCB=(A,B),DLM=',,' DLM=$$", 4),
            ("DATA,DLM='''A'", 5),
            ("DATA,DLM=&&", 6),
            ("DATA,DLM='&&'", 6),
            ("DATA,DLM='&&&&'", 6),
            ("DATA,DLM='&&B'", 7),
            ("DATA,DLM='X '", 8),
            ("DATA,DLM=¬¬", 9),
        ] {
            let dd = format!("//IN DD {operands}");
            let jobs = jobs(["//J JOB", &dd].into_iter().chain(cards));
            assert_eq!(jobs[0].statements[1].data, cards[..length], "{operands}");
        }
        let unreadable =
            ["//J JOB", "//IN DD DATA,DLM=X", "//K JOB", "//", "// DD DATA", "//L JOB"];
        assert_eq!(jobs(unreadable).iter().map(|job| job.name).collect::<Vec<_>>(), ["J", "K"]);
    }

    #[test]
    fn operands_go_on_over_cards_and_stop_at_a_comment() {
        let deck =
            ["//J JOB 'A B',CLASS=C PGM=NO", "// DD SYSOUT=(B,X), WHY", "//  DCB=(RECFM=FBA)"];
        let [job, dd] = &jobs(deck)[0].statements[..] else { panic!() };
        assert_eq!((job.value("CLASS"), job.value("PGM")), (Some("C"), None));
        assert_eq!((dd.value("SYSOUT"), dd.value("RECFM")), (Some("B"), Some("FBA")));
    }
}
