//! As much of IBM's job control language as both ends need to tell a deck's jobs apart.

/// The card that names a work station to JES2. It goes in a transmission of its own.
pub(crate) const SIGN_ON: &str = "/*SIGNON";

/// The card after which JES2 hangs up.
pub(crate) const SIGN_OFF: &str = "/*SIGNOFF";

/// The rest of a card is for a continuation mark and a serial number.
const STATEMENT_COLUMNS: usize = 71;

const LONGEST_NAME: usize = 8;

/// A card that begins `//` and is no comment, with those that continue it.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Statement<'a> {
    pub(crate) name: &'a str,
    pub(crate) operation: &'a str,
    operands: String,
    /// The cards that follow `DD *` or `DD DATA`.
    pub(crate) data: Vec<&'a str>,
}

/// A JOB statement and what follows it.
#[derive(Debug, Default)]
pub(crate) struct Job<'a> {
    pub(crate) name: &'a str,
    pub(crate) statements: Vec<Statement<'a>>,
    /// Its cards, other than data.
    pub(crate) cards: Vec<&'a str>,
}

impl<'a> Statement<'a> {
    /// Reads one card, whose continuations are not looked for.
    pub(crate) fn parse(card: &'a str) -> Option<Self> {
        let (name, rest) = first_word(fields(card)?);
        let (operation, rest) = first_word(rest);
        Some(Self { name, operation, operands: operands(rest).to_owned(), data: Vec::new() })
    }

    /// What follows `KEYWORD=`, even within parentheses, as far as the next comma.
    pub(crate) fn value(&self, keyword: &str) -> Option<&str> {
        let (at, _) = self
            .operands
            .match_indices(&format!("{keyword}="))
            .find(|&(at, _)| at == 0 || self.operands[..at].ends_with([',', '(', '=']))?;
        let value = self.operands[at + keyword.len() + 1..].split(',').next()?;
        Some(value.trim_matches(['(', ')', '\'']))
    }

    pub(crate) fn first_operand(&self) -> &str {
        self.operands.split(',').next().unwrap_or_default()
    }

    /// Whether data follows it.
    pub(crate) fn has_data(&self) -> bool {
        self.operation == "DD" && matches!(self.first_operand(), "*" | "DATA")
    }

    fn delimiter(&self) -> &str {
        self.value("DLM").unwrap_or("/*")
    }

    /// Only after a plain `DD *` does a statement end the data too.
    fn is_data(&self, card: &str) -> bool {
        let ends_at_statement = self.first_operand() == "*" && self.value("DLM").is_none();
        !(card.starts_with(self.delimiter()) || ends_at_statement && card.starts_with("//"))
    }
}

/// The jobs of a deck. Cards before the first JOB statement, or after a null one, are passed over.
pub(crate) fn jobs<'a>(deck: impl IntoIterator<Item = &'a str>) -> Vec<Job<'a>> {
    let mut cards = deck.into_iter().peekable();
    let mut jobs: Vec<Job<'a>> = Vec::new();
    let mut is_in_job = false;
    while let Some(card) = cards.next() {
        let statement = Statement::parse(card);
        if let Some(Statement { name, operation: "JOB", .. }) = statement {
            jobs.push(Job { name, ..Job::default() });
            is_in_job = true;
        }
        is_in_job &= fields(card).is_none_or(|it| !it.trim_end().is_empty());
        let Some(job) = jobs.last_mut().filter(|_| is_in_job) else { continue };
        job.cards.push(card);
        let Some(mut statement) = statement else { continue };
        while statement.operands.ends_with(',')
            && let Some(next) = cards.next_if(|it| it.starts_with("// ") || it.starts_with("//*"))
        {
            job.cards.push(next);
            statement.operands += operands(fields(next).unwrap_or_default().trim_start());
        }
        if statement.has_data() {
            while let Some(data) = cards.next_if(|it| statement.is_data(it)) {
                statement.data.push(data);
            }
            cards.next_if(|it| it.starts_with(statement.delimiter()));
        }
        job.statements.push(statement);
    }
    jobs
}

/// A name as MVS prints it, even if it is too long to be legal.
pub(crate) fn short_name(name: &str) -> &str {
    name.get(..LONGEST_NAME).unwrap_or(name)
}

fn fields(card: &str) -> Option<&str> {
    let card = card.get(..STATEMENT_COLUMNS).unwrap_or(card);
    card.strip_prefix("//").filter(|rest| !rest.starts_with('*'))
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(' ').map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The text before the first blank outside apostrophes, after which comes a comment.
fn operands(text: &str) -> &str {
    let mut is_quoted = false;
    let is_end = |character| {
        is_quoted ^= character == '\'';
        character == ' ' && !is_quoted
    };
    text.split(is_end).next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_card_among_data_starts_no_job() {
        let deck = "STRAY\n//ONE JOB\n//IN DD DATA\n//NOT JOB\n/*\n//IN DD *,\n//  DLM='$$'\n/*\n\
                    //NOR JOB\n$$\n//IN DD *\nDATA\n//TWO JOB 1\n//* JOB\n//\n//LOST EXEC";
        let jobs = jobs(deck.lines());
        let shape: Vec<_> = jobs.iter().map(|job| (job.name, job.cards.len())).collect();
        assert_eq!(shape, [("ONE", 5), ("TWO", 2)]);
        let data: Vec<_> = jobs[0].statements.iter().map(|it| it.data.join("+")).collect();
        assert_eq!(data, ["", "//NOT JOB", "/*+//NOR JOB", "DATA"]);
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
