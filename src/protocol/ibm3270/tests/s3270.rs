//! The same streams and keys, given to this terminal and to x3270's scripted one.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use fastrand::Rng;

use super::streams;
use crate::protocol::ibm3270::address::{CELLS, COLUMNS};
use crate::protocol::ibm3270::*;

const NO_OPERATION: &[u8] = b"\xFF\xF1";
const READ_BUFFER: &[u8] = b"\xF2";

/// An s3270 to which the test is both the host and the operator.
struct Judge {
    process: Child,
    answers: BufReader<ChildStdout>,
    line: BufReader<TcpStream>,
    ours: Display,
    page: CodePage,
    /// What has been done, for a failure to show.
    history: Vec<String>,
}

impl Judge {
    fn start(page: CodePage) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut process = Command::new("s3270")
            .args(["-model", "3278-2", "-utf8", "-codepage", &format!("cp{:03}", page.number())])
            .args(["-clear", "aidWait", "-clear", "blankFill"])
            .arg(listener.local_addr().unwrap().to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("s3270 is installed");
        let (mut line, _) = listener.accept().unwrap();
        line.set_nodelay(true).unwrap();
        line.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        line.write_all(b"\xFF\xFD\x18\xFF\xFA\x18\x01\xFF\xF0").unwrap();
        line.write_all(b"\xFF\xFD\x19\xFF\xFB\x19\xFF\xFD\0\xFF\xFB\0").unwrap();
        let mut judge = Self {
            answers: BufReader::new(process.stdout.take().unwrap()),
            process,
            line: BufReader::new(line),
            ours: Display::new(page),
            page,
            history: Vec::new(),
        };
        // Its side of the negotiation runs into its first record.
        judge.line.get_mut().write_all(&frame(READ_BUFFER)).unwrap();
        judge.next_record();
        judge.send(super::FORM);
        judge
    }

    fn next_record(&mut self) -> Vec<u8> {
        let mut deframer = Deframer::default();
        let record = (&mut self.line).bytes().find_map(|byte| deframer.push(byte.unwrap()));
        // This carries TCP's acknowledgement, for which s3270's next record would wait.
        self.line.get_mut().write_all(NO_OPERATION).unwrap();
        record.unwrap()
    }

    fn expect_record(&mut self, ours: &[u8]) {
        let theirs = self.next_record();
        let same = ours.iter().zip(&theirs).take_while(|(ours, theirs)| ours == theirs).count();
        let near = |record: &[u8]| format!("{:02X?}", &record[same..record.len().min(same + 12)]);
        assert!(
            ours == theirs,
            "after {:#?}\nfrom byte {same} we send {}, and s3270 {}",
            &self.history[self.history.len().saturating_sub(4)..],
            near(ours),
            near(&theirs)
        );
    }

    /// Gives both a record, and compares their replies and then their buffers.
    fn send(&mut self, record: &[u8]) {
        self.history.push(format!("{record:02X?}"));
        for record in [record, READ_BUFFER] {
            self.line.get_mut().write_all(&frame(record)).unwrap();
            if let Some(reply) = self.ours.receive(record).reply {
                self.expect_record(&reply);
            }
        }
    }

    /// Returns the action's output, and whether it succeeded.
    fn act(&mut self, action: &str) -> (Vec<String>, bool) {
        self.history.push(action.to_owned());
        writeln!(self.process.stdin.as_ref().unwrap(), "{action}").unwrap();
        let mut output = Vec::new();
        for line in (&mut self.answers).lines().map(Result::unwrap) {
            output.extend(line.strip_prefix("data: ").map(str::to_owned));
            if line == "ok" || line == "error" {
                return (output, line == "ok");
            }
        }
        panic!("s3270 ended at {action}");
    }

    fn move_cursor(&mut self, address: usize) {
        self.act("Reset()");
        self.act(&format!("MoveCursor({},{})", address / COLUMNS, address % COLUMNS));
        self.ours.buffer.move_cursor(address);
    }

    fn type_at(&mut self, address: usize, code: u8) {
        self.move_cursor(address);
        let (_, is_taken) = self.act(&format!("Key(0x{code:02X})"));
        assert_eq!(self.ours.buffer.key_in(address, self.page.byte(code)), is_taken);
    }

    fn erase_to_end_of_field(&mut self, address: usize) {
        self.move_cursor(address);
        self.act("EraseEOF()");
        let fields = self.ours.buffer.fields();
        for cell in fields.iter().flat_map(|it| it.addresses().skip_while(|&at| at != address)) {
            self.ours.buffer.key_in(cell, 0);
        }
    }

    fn press(&mut self, random: &mut Rng) {
        self.move_cursor(streams::place(random));
        let (action, aid) = match random.u8(..36) {
            0 => ("Clear()".to_owned(), Some(Aid::CLEAR)),
            number @ 1..=24 => (format!("PF({number})"), Aid::program_function(number)),
            key @ 25..=27 => (format!("PA({})", key - 24), Aid::program_attention(key - 24)),
            _ => ("Enter()".to_owned(), Some(Aid::ENTER)),
        };
        self.act(&action);
        let record = self.ours.press(aid.unwrap());
        self.expect_record(&record);
    }

    /// What the operator would see, but for the APL set and the codes that have no character.
    fn compare_text(&mut self) {
        let theirs = Vec::from_iter(self.act("Ascii()").0.concat().chars());
        assert_eq!(theirs.len(), CELLS);
        for field in self.ours.buffer.fields() {
            for address in field.addresses() {
                let ours = match self.ours.buffer.cell(address) {
                    _ if field.attribute.is_hidden() => ' ',
                    Cell::Character(byte @ (0 | 0x40..=0xFE)) => self.page.character(byte),
                    _ => continue,
                };
                assert_eq!(
                    ours,
                    theirs[address],
                    "at {address}: {:?}",
                    self.ours.buffer.cell(address)
                );
            }
        }
    }
}

impl Drop for Judge {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs s3270"]
fn random_streams_and_keys_leave_the_same_screen_and_send_the_same_bytes() {
    for (seed, page) in [(1972, CodePage::Ibm1047), (1977, CodePage::Ibm037)] {
        let mut random = Rng::with_seed(seed);
        let mut judge = Judge::start(page);
        for _ in 0..1000 {
            judge.send(&streams::record(&mut random));
            if random.u8(..3) > 0 {
                continue;
            }
            judge.compare_text();
            for _ in 0..random.u8(..6) {
                match random.u8(..5) {
                    0 => judge.erase_to_end_of_field(streams::place(&mut random)),
                    _ => judge.type_at(streams::place(&mut random), random.u8(b' '..=b'~')),
                }
            }
            judge.press(&mut random);
        }
    }
}
