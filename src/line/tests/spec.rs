use crate::line::LineSpec;

fn parse(text: &str) -> LineSpec {
    text.parse().unwrap()
}

#[test]
fn every_form_is_written_as_it_is_read() {
    for text in [
        "demo",
        "none",
        "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.0",
        "serial:port",
        "tcp://sigma.example:4000",
        "tcp://[::1]:4000",
        "listen://0",
        "listen://0.0.0.0:4000",
        "listen://[::]:4000",
        "telnet://localhost:23",
        "rfc2217://127.0.0.1:2217",
        "exec:echo a:b  'C'",
        "run:bc -l",
        "app:python3 book.py",
        "via:telnet://localhost:23",
        "via:tn3270://localhost:3270",
        "via:/dev/ttyUSB0",
        "via:exec:sh -i",
    ] {
        assert_eq!(parse(text).to_string(), text);
    }
}

#[test]
fn other_spellings_mean_the_same() {
    for (text, plain) in [
        (" DEMO ", "demo"),
        ("Telnet://localhost/", "telnet://localhost:23"),
        ("via:TN3270://mvs", "via:tn3270://mvs:23"),
        ("telnet://[::1]", "telnet://[::1]:23"),
        ("tcp:localhost:1", "tcp://localhost:1"),
        ("serial:///dev/ttyUSB0", "/dev/ttyUSB0"),
        ("./port", "serial:./port"),
        ("listen://localhost:5", "listen://5"),
        ("listen://:5", "listen://5"),
    ] {
        assert_eq!(parse(text), parse(plain));
    }
}

#[test]
fn a_mistake_is_named_with_its_cure() {
    for (text, advice) in [
        ("telent://localhost", "did you mean `telnet`?"),
        ("", "The choices are: demo, none, serial"),
        ("localhost:4000", "write tcp://HOST:PORT or telnet://HOST:PORT"),
        ("ttyUSB0", "/dev/ttyUSB0"),
        ("tcp://localhost", "has no port; write tcp://HOST:PORT"),
        ("tcp://4000", "has no host"),
        ("tcp://localhost:65536", "up to 65535"),
        ("tcp://localhost:0", "port 0"),
        ("tcp://::1:4000", "in brackets"),
        ("tcp://a\x1bb:1", "no host name has"),
        ("listen://sigma:1", "in numbers"),
        ("exec: ", "has no command"),
        ("serial:", "has no path"),
        ("demo:x", "takes nothing"),
        ("via:", "as in via:telnet://localhost:23"),
        ("tn3270://mvs:3270", "write via:tn3270://HOST[:PORT]"),
        ("via:tn3270://", "has no host; write via:tn3270://HOST[:PORT]"),
        ("via:run:sh", "names no line to a teletype host"),
        ("via:via:exec:sh", "names no line to a teletype host"),
        ("via:localhost:23", "write tcp://HOST:PORT or telnet://HOST:PORT"),
    ] {
        let message = text.parse::<LineSpec>().unwrap_err().to_string();
        assert!(message.contains(advice) && !message.contains('\x1b'), "{message}");
    }
}

#[test]
fn only_a_listener_beyond_loopback_is_exposed() {
    for text in ["listen://1", "listen://[::1]:1", "listen://[::ffff:127.0.0.1]:1", "tcp://a:1"] {
        assert!(!parse(text).is_exposed(), "{text}");
    }
    assert!(parse("listen://0.0.0.0:1").is_exposed());
    assert!(parse("listen://[::]:1").is_exposed());
}

#[test]
fn a_remote_port_has_parity_and_a_plain_stream_has_none() {
    let streams = ["tcp://a:1", "listen://1", "telnet://a", "exec:sh"];
    assert!(streams.iter().all(|text| parse(text).is_byte_stream()));
    assert!(!["rfc2217://a:1", "/dev/a", "demo"].iter().any(|text| parse(text).is_byte_stream()));
}

#[test]
fn a_command_or_a_port_behind_via_is_known_for_one() {
    assert!(parse("via:exec:sh").starts_command() && !parse("via:tcp://a:1").starts_command());
    assert_eq!(parse("VIA:/dev/a").port(), Some("/dev/a".as_ref()));
}
