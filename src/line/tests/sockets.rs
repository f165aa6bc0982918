use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use socket2::{Domain, Socket, Type};

use super::{KEYED, OPTIONS, PATIENCE, TestLine, WITH_FLOW_CONTROL, noise};
use crate::line::{LineOptions, LineStatus};

/// A port that refuses calls until it is told to listen.
fn reserve_port() -> (Socket, SocketAddr) {
    let socket = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
    socket.bind(&SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
    let address = socket.local_addr().unwrap().as_socket().unwrap();
    (socket, address)
}

fn call_with(scheme: &str, options: LineOptions) -> (TestLine, TcpStream, TcpListener) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let spec = format!("{scheme}://{}", listener.local_addr().unwrap());
    let mut line = TestLine::open_with(&spec, options);
    line.until_heard("[up]");
    let (host, _) = listener.accept().unwrap();
    host.set_read_timeout(Some(PATIENCE)).unwrap();
    (line, host, listener)
}

fn call(scheme: &str) -> (TestLine, TcpStream, TcpListener) {
    call_with(scheme, OPTIONS)
}

fn call_in(line: &TestLine) -> impl Fn() -> TcpStream + use<> {
    let address: SocketAddr = line.status().replace("listening on ", "").parse().unwrap();
    assert!(address.ip().is_loopback());
    move || TcpStream::connect(address).unwrap()
}

fn read_to_end(mut stream: TcpStream) -> Vec<u8> {
    let mut all = Vec::new();
    stream.read_to_end(&mut all).unwrap();
    all
}

/// Reads as far as `wanted`, and returns what came before it.
fn read_past(stream: &mut TcpStream, wanted: &[u8]) -> Vec<u8> {
    let mut all = Vec::new();
    while !all.ends_with(wanted) {
        let mut byte = [0];
        stream.read_exact(&mut byte).unwrap();
        all.extend(byte);
    }
    all[..all.len() - wanted.len()].to_vec()
}

/// Sends until the far end takes no more, and returns all that was sent.
fn fill(line: &mut TestLine) -> Vec<u8> {
    let block = noise(100_000);
    let mut blocks = 0;
    while line.line.backlog() < 5 * block.len() {
        line.send(&block);
        blocks += 1;
    }
    block.repeat(blocks)
}

#[test]
fn what_came_before_a_close_is_delivered_first_and_the_line_comes_back() {
    let (mut line, mut host, _listener) = call("tcp");
    assert!(line.is_idle());
    host.write_all(b"BYE").unwrap();
    drop(host);
    assert!(line.until_down().contains("closed the connection"));
    line.skip_to_deadline();
    line.until_heard("[up]BYE[down][up]");
}

#[test]
fn a_close_in_mid_write_still_delivers_what_had_come() {
    let (mut line, mut host, _listener) = call("tcp");
    line.wants_input = false;
    host.write_all(b"BYE").unwrap();
    fill(&mut line);
    drop(host);
    line.until(|line| line.line.backlog() == 0);
    assert!(line.is_idle());
    line.wants_input = true;
    line.until_heard("[up]BYE[down]");
}

#[test]
fn a_refused_call_is_repeated_ever_more_gently() {
    let (socket, address) = reserve_port();
    let mut line = TestLine::open(&format!("tcp://{address}"));
    assert!(line.until_down().contains("refused"));
    let pauses = [(); 6].map(|()| line.skip_to_deadline().as_millis());
    assert_eq!(pauses, [250, 500, 1000, 2000, 4000, 4000]);
    assert!(line.status().contains("refused"));
    socket.listen(1).unwrap();
    line.skip_to_deadline();
    line.until_heard("[up]");
}

#[test]
fn a_host_that_hangs_up_at_once_is_called_ever_more_seldom_until_a_call_lasts() {
    let (mut line, host, listener) = call("tcp");
    let mut host = Some(host);
    let mut pause_after = |seconds| {
        line.now += Duration::from_secs(seconds);
        host.take().unwrap().write_all(b"ALL PORTS BUSY").unwrap();
        let status = line.until_down();
        // As the Sycor's demo host does.
        line.line.dial(line.now);
        let pause = line.skip_to_deadline().as_millis();
        line.until(|line| *line.line.status() == LineStatus::Open);
        host = Some(listener.accept().unwrap().0);
        assert_eq!(status.contains(&format!("again after {} s", pause / 1000)), pause > 1000);
        pause
    };
    let pauses = [0, 0, 0, 9, 0, 0, 0, 10, 0].map(&mut pause_after);
    assert_eq!(pauses, [1000, 2000, 4000, 8000, 16_000, 30_000, 30_000, 250, 1000]);
}

#[test]
fn a_host_that_never_answers_is_given_up_on() {
    let (socket, address) = reserve_port();
    socket.listen(0).unwrap();
    let _fills_the_queue = TcpStream::connect(address).unwrap();
    let mut line = TestLine::open(&format!("tcp://{address}"));
    assert_eq!(*line.line.status(), LineStatus::Connecting);
    assert_eq!(line.skip_to_deadline(), Duration::from_secs(5));
    assert!(line.status().contains("does not answer"));
    line.skip_to_deadline();
    assert!(line.status().contains("does not answer"), "and says so while it tries again");
}

#[test]
fn a_host_is_found_by_name() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    // The short form of the loopback address goes to the resolver, but to no name server.
    for host in ["localhost", "127.1"] {
        TestLine::open(&format!("tcp://{host}:{port}")).until_heard("[up]");
    }
}

#[test]
fn a_faster_sender_waits_and_loses_nothing() {
    let (mut line, mut host, _listener) = call("tcp");
    let flood = noise(1_000_000);
    let expected = [b"[up]", flood.as_slice(), b"[down]"].concat();
    line.wants_input = false;
    thread::spawn(move || host.write_all(&flood));
    line.turn();
    assert!(line.is_idle() && line.log == b"[up]");
    line.wants_input = true;
    line.until_down();
    assert!(line.log == expected);
}

#[test]
fn a_stuck_line_keeps_everything_and_hangs_up_after_it() {
    let (mut line, host, _listener) = call("tcp");
    let sent = fill(&mut line);
    line.line.hang_up(line.now);
    line.send("too late");
    let reader = thread::spawn(|| read_to_end(host));
    line.until(|_| reader.is_finished());
    assert!(reader.join().unwrap() == sent);
    assert_eq!(line.text(), "[up][down]");
    assert!(*line.line.status() == LineStatus::HungUp && line.is_idle());
    line.line.reconnect(line.now);
    line.until_heard("[up][down][up]");
}

#[test]
fn a_hang_up_does_not_wait_for_ever_on_a_stuck_line() {
    let (mut line, _host, _listener) = call("tcp");
    fill(&mut line);
    line.line.hang_up(line.now);
    line.turn();
    assert_eq!(line.skip_to_deadline(), Duration::from_secs(5));
    assert!(line.is_idle() && line.line.backlog() == 0);
}

#[test]
fn a_listener_takes_one_caller_at_a_time() {
    let mut line = TestLine::open("listen://0");
    let call_in = call_in(&line);
    let listening = line.status();
    assert!(line.is_idle());
    let mut first = call_in();
    line.until_heard("[up]");
    let second = call_in();
    let turned_away = thread::spawn(|| read_to_end(second));
    line.until(|_| turned_away.is_finished());

    first.write_all(b"ONE").unwrap();
    drop(first);
    let mut third = call_in();
    third.write_all(b"THREE").unwrap();
    line.until_heard("[up]ONE[down][up]THREE");
    line.send("BYE");
    line.line.hang_up(line.now);
    line.until(|line| line.status() == listening);
    assert_eq!(read_to_end(third), b"BYE");
}

#[test]
fn a_port_in_use_is_taken_once_it_is_free() {
    let holder = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut line = TestLine::open(&format!("listen://{}", holder.local_addr().unwrap()));
    assert!(line.until_down().contains("is in use"));
    drop(holder);
    super::eventually(|| {
        line.skip_to_deadline();
        line.status().starts_with("listening on")
    });
}

#[test]
fn a_far_end_that_speaks_telnet_on_a_plain_line_is_pointed_out() {
    let mut line = TestLine::open("listen://0");
    let call_in = call_in(&line);
    let mut caller = call_in();
    for (count, byte) in (1..).zip(b"\xff\xfd\x03") {
        caller.write_all(&[*byte]).unwrap();
        line.until(|line| line.log.len() == "[up]".len() + count);
    }
    assert!(line.line.warning().unwrap().contains("use telnet-listen://"));
    drop(caller);
    let mut caller = call_in();
    caller.write_all(b"\xff\xffDATA\xff\xfd\x03.").unwrap();
    line.until_heard(".");
    assert_eq!(line.line.warning(), None);

    let (mut line, mut host, _listener) = call("tcp");
    host.write_all(b"\xff\xfb\x01.").unwrap();
    line.until_heard(".");
    assert!(line.line.warning().unwrap().contains("use telnet://127.0.0.1:"));
}

#[test]
fn each_telnet_caller_is_greeted_and_only_its_data_is_delivered() {
    let mut line = TestLine::open("telnet-listen://0");
    let call_in = call_in(&line);
    for heard in ["[up]A[break]B", "[up]A[break]B[down][up]A[break]B"] {
        let mut caller = call_in();
        caller.write_all(b"\xff\xfd\x01A\xff\xf3\xff\xfa\x1f\0P\0\x18\xff\xf0B").unwrap();
        line.until(|line| line.text() == heard);
        read_past(&mut caller, b"\xff\xfb\x01");
        assert_eq!(line.line.warning(), None);
    }
}

#[test]
fn a_telnet_break_keeps_its_place_among_the_data() {
    let (mut line, mut host, _listener) = call("telnet");
    line.send("A");
    line.line.send_break(line.now, Duration::from_millis(250));
    line.send("B");
    assert_eq!(line.skip_to_deadline(), Duration::from_secs(1), "the host's turn to speak first");
    read_past(&mut host, b"\xff\xfb\0\xff\xfd\0\xff\xfd\x03A\xff\xf3B");
    host.write_all(b"C\xff\xf3D").unwrap();
    line.until_heard("C[break]D");
    assert!(line.is_idle());
}

#[test]
fn a_telnet_cr_goes_at_once_and_is_padded_only_if_no_lf_follows() {
    let (mut line, mut host, _listener) = call("telnet");
    line.skip_to_deadline();
    line.send("A\r");
    read_past(&mut host, b"A\r");
    line.now += OPTIONS.format.character_time();
    line.turn();
    line.send("\nB\r");
    line.skip_to_deadline();
    assert!(line.is_idle());
    line.send("C\r");
    drop(line);
    let mut rest = Vec::new();
    host.read_to_end(&mut rest).unwrap();
    assert_eq!(rest, b"\nB\r\0C\r\0");
}

#[test]
fn answers_do_not_pile_up_for_a_peer_that_reads_none() {
    let (mut line, mut host, _listener) = call("telnet");
    line.skip_to_deadline();
    fill(&mut line);
    let before = line.line.backlog();
    let questions = b"\xff\xfb\x01.\xff\xfc\x01".repeat(100_000);
    thread::spawn(move || host.write_all(&questions).map(|()| thread::park()));
    line.until(|line| line.log.len() >= 100_000);
    assert!(line.line.backlog() < before + 200_000);
}

const AGREE: &[u8] = b"\xff\xfd\x2c";

fn control(value: u8) -> [u8; 7] {
    [0xFF, 250, 44, 5, value, 0xFF, 240]
}

fn modem_state(state: u8) -> [u8; 7] {
    [0xFF, 250, 44, 107, state, 0xFF, 240]
}

#[test]
fn a_remote_port_follows_carrier_and_drops_dtr_to_hang_up() {
    let (mut line, mut host, _listener) = call("rfc2217");
    let off = modem_state(0x08);
    let on = modem_state(0x88);
    host.write_all(&[AGREE, &off, b"A", &on, b"B", &off, b"NOISE", &on, b"C"].concat()).unwrap();
    line.until_heard("[up]AB[down][up]C");
    line.line.hang_up(line.now);
    line.turn();
    assert!(read_to_end(host).ends_with(&control(9)));
    assert!(*line.line.status() == LineStatus::HungUp && line.is_idle());
}

#[test]
fn a_remote_port_is_keyed_and_can_suspend_the_flow() {
    let (mut line, mut host, _listener) = call_with("rfc2217", KEYED);
    host.write_all(&[AGREE, &modem_state(0), b"1"].concat()).unwrap();
    line.until_heard("1");
    line.send("POLL");
    read_past(&mut host, &control(11));
    assert_eq!(line.line.backlog(), 4);
    host.write_all(&[b"\xff\xfa\x2c\x6c\xff\xf0", &modem_state(0x11)[..], b"2"].concat()).unwrap();
    line.until_heard("2");
    assert_eq!(line.line.backlog(), 4);
    host.write_all(b"\xff\xfa\x2c\x6d\xff\xf0").unwrap();
    line.until(|line| line.line.backlog() == 0);
    line.skip_to_deadline();
    assert_eq!(read_past(&mut host, &control(12)), b"POLL");
}

#[test]
fn flow_control_is_left_to_a_remote_port_s_server() {
    let (mut line, mut host, _listener) = call_with("rfc2217", WITH_FLOW_CONTROL);
    host.write_all(&[AGREE, &modem_state(0), b"1"].concat()).unwrap();
    line.until_heard("1");
    line.send("DATA");
    let wire = read_past(&mut host, b"DATA");
    let is_asked = |value| wire.windows(7).any(|it| it == control(value));
    assert_eq!([1, 3, 11, 12].map(is_asked), [false, true, true, false]);
}

#[test]
fn data_waits_for_a_remote_port_to_be_set_up() {
    let (mut line, mut host, _listener) = call("rfc2217");
    line.send("EARLY");
    host.write_all(AGREE).unwrap();
    line.until(|line| line.line.backlog() == 0);
    assert!(read_past(&mut host, b"EARLY").ends_with(b"\xff\xfa\x2c\x0b\xbb\xff\xf0"));
    assert!(line.line.warning().is_none() && line.is_idle());
}

#[test]
fn a_server_that_refuses_rfc_2217_is_warned_of_and_used() {
    let (mut line, mut host, _listener) = call("rfc2217");
    line.send("DATA");
    host.write_all(b"\xff\xfe\x2c").unwrap();
    line.until(|line| line.line.backlog() == 0);
    read_past(&mut host, b"DATA");
    assert!(line.line.warning().unwrap().starts_with("the server refuses RFC 2217"));
}

#[test]
fn a_server_that_ignores_rfc_2217_is_warned_of_until_it_agrees() {
    let (mut line, mut host, _listener) = call("rfc2217");
    line.send("DATA");
    assert_eq!(line.line.warning(), None);
    assert_eq!(line.skip_to_deadline(), Duration::from_secs(1));
    read_past(&mut host, b"DATA");
    assert!(line.line.warning().unwrap().contains("does not answer RFC 2217") && line.is_idle());
    host.write_all(AGREE).unwrap();
    line.until(|line| line.line.warning().is_none());
}

#[test]
fn a_cts_that_is_left_from_the_last_transmission_is_not_trusted() {
    let (mut line, mut host, _listener) = call_with("rfc2217", KEYED);
    host.write_all(&[AGREE, &modem_state(0x11), b"1"].concat()).unwrap();
    line.until_heard("1");
    line.send("POLL");
    assert_eq!(line.line.backlog(), 4);
    assert_eq!(line.skip_to_deadline(), Duration::from_millis(250), "a modem's time to turn round");
    read_past(&mut host, b"POLL");
    line.skip_to_deadline();

    line.send("NEXT");
    host.write_all(&modem_state(0x11)).unwrap();
    line.until(|line| line.line.backlog() == 0);
    read_past(&mut host, b"NEXT");
}
