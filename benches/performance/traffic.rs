//! What the benchmarks send, framed here so that it owes nothing to the program's own code.

const SOH: u8 = 0x01;
const STX: u8 = 0x02;
const ETX: u8 = 0x03;
const EOT: u8 = 0x04;
pub(crate) const ENQ: u8 = 0x05;
const FF: u8 = 0x0C;
pub(crate) const DLE: u8 = 0x10;
const DC2: u8 = 0x12;
const SYN: u8 = 0x16;
const ETB: u8 = 0x17;
const RS: u8 = 0x1E;
const PAD: u8 = 0x7F;

pub(crate) const BURROUGHS_POLL: &[u8] = b"\x0400p\x05";
pub(crate) const SYCOR_POLL: &[u8] = b"\x04A6\x05";

/// The text that ends each flood.
pub(crate) const LAST_WORDS: &str = "THE END";

pub(crate) struct Flood {
    pub(crate) terminal: &'static str,
    pub(crate) what: &'static str,
    /// Script steps that make the terminal ready for it.
    pub(crate) keys: &'static str,
    pub(crate) bytes: Vec<u8>,
}

pub(crate) fn floods(size: usize) -> impl Iterator<Item = Flood> {
    let last = LAST_WORDS.as_bytes();
    let lines = |count, end: &[u8]| [text(60).as_slice(), end].concat().repeat(count);
    let sds_page = |text: &[u8]| [b"\x0b\x18", text].concat();
    let receive = "key job-select\ntype \"BLP\"\nkey enter";
    let cases = [
        ("sds7555", "pages", "", vec![], sds_page(&lines(30, b"\n")), sds_page(last)),
        ("sds7555 --set teletype=true", "lines", "", vec![], lines(1, b"\r\n"), last.to_vec()),
        (
            "cdc65190",
            "pages",
            "",
            vec![],
            mode4(b'a', DC2, &lines(23, b"\n")),
            mode4(b'a', DC2, last),
        ),
        ("cdc65190", "polls", "", vec![], mode4_poll(), mode4(b'a', DC2, last)),
        ("b9353", "pages", "", vec![], broadcast(&lines(16, b"\n")), broadcast(last)),
        (
            "b9353",
            "a word a block, on a full page",
            "key receive",
            [b"\x0400s".to_vec(), burroughs_block(&lines(16, b"\n"))].concat(),
            burroughs_block(b"\x1b:*(WORD"),
            broadcast(last),
        ),
        ("b9353", "polls", "", vec![], BURROUGHS_POLL.to_vec(), broadcast(last)),
        (
            "sycor340",
            "blocks to the printer",
            receive,
            vec![ENQ],
            bisync_block(&text(255)),
            bisync_block(last),
        ),
    ];
    cases.into_iter().map(move |(terminal, what, keys, opening, message, closing)| {
        let bytes = [opening, message.repeat(size / message.len()), closing].concat();
        Flood { terminal, what, keys, bytes }
    })
}

pub(crate) fn text(length: usize) -> Vec<u8> {
    b"PACK MY BOX WITH 5 DOZEN LIQUOR JUGS. ".iter().copied().cycle().take(length).collect()
}

fn sum(codes: &[u8]) -> u8 {
    codes.iter().fold(0, |sum, code| sum ^ code)
}

fn mode4(device: u8, control: u8, data: &[u8]) -> Vec<u8> {
    let message = [&[SOH, b'p', device, control], data, &[ETX]].concat();
    [&[SYN; 4], message.as_slice(), &[0x7F ^ sum(&message), PAD]].concat()
}

pub(crate) fn mode4_poll() -> Vec<u8> {
    mode4(b'`', ENQ, &[])
}

fn burroughs_block(text: &[u8]) -> Vec<u8> {
    let checked = [text, &[ETX]].concat();
    [&[STX], checked.as_slice(), &[sum(&checked)]].concat()
}

fn broadcast(text: &[u8]) -> Vec<u8> {
    [&[EOT, b'0', b'0', b't'], burroughs_block(&[&[FF], text].concat()).as_slice(), &[EOT]].concat()
}

pub(crate) fn bisync_block(text: &[u8]) -> Vec<u8> {
    let checked = [text, &[RS, ETB]].concat();
    [&[SYN, SYN, STX], checked.as_slice(), &[sum(&checked), PAD]].concat()
}
