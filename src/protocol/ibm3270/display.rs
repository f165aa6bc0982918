//! The terminal: records from the host in, and keys and answers out.

use super::address;
use super::aid::Aid;
use super::buffer::Buffer;
use super::code_page::CodePage;
use super::command::{Command, Read};
use super::structured::{self, Request};
use super::write::write;

/// Bits of the control character with which a write begins.
const SOUND_ALARM: u8 = 0x04;
const RESTORE_KEYBOARD: u8 = 0x02;
const RESET_TAGS: u8 = 0x01;

#[derive(Clone, Debug)]
pub(crate) struct Display {
    pub(crate) buffer: Buffer,
    page: CodePage,
    /// The key that has locked the keyboard.
    aid: Aid,
}

/// What a record has done, besides changing the buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// A record for the host.
    pub(crate) reply: Option<Vec<u8>>,
    /// Whether it was for the operator to see, and not just a question.
    pub(crate) has_written: bool,
    pub(crate) sounds_alarm: bool,
}

impl Display {
    pub(crate) fn new(page: CodePage) -> Self {
        Self { buffer: Buffer::default(), page, aid: Aid::NONE }
    }

    /// Whether a key has gone, and the host has yet to ask for another.
    pub(crate) fn is_locked(&self) -> bool {
        self.aid != Aid::NONE
    }

    /// Returns the record that the key sends.
    pub(crate) fn press(&mut self, aid: Aid) -> Vec<u8> {
        self.aid = aid;
        if aid == Aid::CLEAR {
            self.buffer = Buffer::default();
        }
        self.read(Read::Modified, aid)
    }

    /// Obeys a record. Basic TN3270 has no way to refuse one, so nonsense is passed over.
    pub(crate) fn receive(&mut self, record: &[u8]) -> Outcome {
        let mut outcome = Outcome::default();
        if let [code, data @ ..] = record
            && let Some(command) = Command::of(*code)
        {
            self.obey(command, data, &mut outcome);
        }
        outcome
    }

    fn obey(&mut self, command: Command, data: &[u8], outcome: &mut Outcome) {
        match command {
            Command::Write => self.write(data, outcome),
            Command::EraseWrite => {
                self.buffer = Buffer::default();
                self.write(data, outcome);
            }
            Command::EraseAllUnprotected => {
                self.buffer.erase_all_unprotected();
                self.write(&[RESTORE_KEYBOARD], outcome);
            }
            Command::Read(read) => outcome.reply = Some(self.read(read, self.aid)),
            Command::WriteStructuredField => {
                for request in structured::requests(data) {
                    // A field that draws a reply must be the last.
                    if outcome.reply.is_none() {
                        self.grant(request, outcome);
                    }
                }
            }
        }
    }

    fn grant(&mut self, request: Request<'_>, outcome: &mut Outcome) {
        match request {
            Request::Query(wanted) => {
                outcome.reply = Some(structured::query_reply(wanted, self.page));
            }
            Request::Read(read) => outcome.reply = Some(self.read(read, Aid::READ_PARTITION)),
            Request::Erase => self.obey(Command::EraseWrite, &[], outcome),
            Request::Write(command, data) => self.obey(command, data, outcome),
        }
    }

    fn write(&mut self, data: &[u8], outcome: &mut Outcome) {
        outcome.has_written = true;
        let [control, orders @ ..] = data else { return };
        if control & RESET_TAGS != 0 {
            self.buffer.reset_tags(|_| true);
        }
        write(&mut self.buffer, orders);
        if control & RESTORE_KEYBOARD != 0 {
            self.aid = Aid::NONE;
        }
        outcome.sounds_alarm |= control & SOUND_ALARM != 0;
    }

    fn read(&self, read: Read, aid: Aid) -> Vec<u8> {
        let mut record = vec![aid.0];
        if read == Read::Modified && aid.is_short() {
            return record;
        }
        record.extend(address::encode(self.buffer.cursor));
        match read {
            Read::Buffer => self.buffer.read_all(&mut record),
            Read::Modified | Read::ModifiedAll => self.buffer.read_modified(&mut record),
        }
        record
    }
}
