//! The text that names a line, as in `--line` and profiles.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::Path;
use std::str::FromStr;

use crate::platform::port;
use crate::terminal::names::{self, UnknownName};
use crate::terminal::notation::printable;

const TELNET_PORT: u16 = 23;
const TN3270: &str = "tn3270";
const TN3270_FORM: &str = "via:tn3270://HOST[:PORT]";
const VIA: &str = "via";
const VIA_FORM: &str = "via:LINE, as in via:telnet://localhost:23, via:/dev/ttyUSB0 or via:exec:sh";
const NO_FAR_LINE: Problem = "names no line to a teletype host";
const LOOPBACK: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

/// Where a terminal is to be plugged in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LineSpec {
    /// The built-in host.
    Demo,
    /// Off line.
    None,
    /// The built-in host in front of a command.
    Run(String),
    /// The built-in host in front of a command that speaks in pages and forms.
    App(String),
    /// The built-in host in front of a teletype host or a 3270 host.
    Via(Address),
    Outside(Address),
}

/// A line that leaves this process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Address {
    /// The path of a port or a pty.
    Serial(String),
    Tcp(Endpoint),
    Listen(SocketAddr),
    Telnet(Endpoint),
    TelnetListen(SocketAddr),
    Rfc2217(Endpoint),
    /// Only ever behind [`LineSpec::Via`].
    Tn3270(Endpoint),
    /// A shell command.
    Exec(String),
}

/// A host, by name or number, and a port on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Endpoint {
    pub(super) host: String,
    pub(super) port: u16,
}

/// Text that names no line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SpecError {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error("the line `{}` {problem}; write {form}", printable(.given))]
    Malformed { given: String, problem: Problem, form: &'static str },
}

/// What is wrong with a line, to follow its name in a sentence.
type Problem = &'static str;

/// Reads what follows the colon.
type Parser = fn(&str) -> Result<LineSpec, Problem>;

/// Each kind of line: its form, which begins with its name; what it is; and its parser.
#[rustfmt::skip]
const KINDS: &[(&str, &str, Parser)] = &[
    ("demo", "The built-in host", |rest| nothing(rest).map(|()| LineSpec::Demo)),
    ("none", "Off line", |rest| nothing(rest).map(|()| LineSpec::None)),
    ("serial:PATH", "A serial port or a pty; /dev/ttyUSB0 or COM3 will do",
        |rest| Ok(Address::Serial(path(rest)?).into())),
    ("tcp://HOST:PORT", "Raw bytes", |rest| Ok(Address::Tcp(endpoint(rest, None)?).into())),
    ("listen://[ADDRESS:]PORT", "Raw bytes from a caller, on loopback unless an address is given",
        |rest| Ok(Address::Listen(local(rest)?).into())),
    ("telnet://HOST[:PORT]", "Telnet",
        |rest| Ok(Address::Telnet(endpoint(rest, Some(TELNET_PORT))?).into())),
    ("telnet-listen://[ADDRESS:]PORT", "Telnet from a caller",
        |rest| Ok(Address::TelnetListen(local(rest)?).into())),
    ("rfc2217://HOST:PORT", "A remote serial port",
        |rest| Ok(Address::Rfc2217(endpoint(rest, None)?).into())),
    ("exec:COMMAND", "A program on a pty, which gets the line's bytes as they are",
        |rest| Ok(Address::Exec(command(rest)?).into())),
    ("run:COMMAND", "The built-in host in front of a line-oriented program",
        |rest| command(rest).map(LineSpec::Run)),
    ("app:COMMAND", "The built-in host in front of a program that writes pages and forms in JSON",
        |rest| command(rest).map(LineSpec::App)),
    // Its line is read apart from this table, since that has errors of its own.
    ("via:LINE", "The built-in host in front of a teletype host on LINE, or tn3270://HOST",
        |_| Err(NO_FAR_LINE)),
];

impl LineSpec {
    /// How each kind of line is written, and what it is.
    pub(crate) fn kinds() -> impl Iterator<Item = (&'static str, &'static str)> {
        KINDS.iter().map(|&(form, meaning, _)| (form, meaning))
    }

    /// Whether opening it runs a command.
    pub(crate) fn starts_command(&self) -> bool {
        matches!(
            self,
            Self::Run(_)
                | Self::App(_)
                | Self::Via(Address::Exec(_))
                | Self::Outside(Address::Exec(_))
        )
    }

    /// Whether it has no serial port at either end, and so no parity unless asked for.
    pub(crate) fn is_byte_stream(&self) -> bool {
        matches!(self, Self::Outside(address) if address.is_byte_stream())
    }

    /// The file of a serial port on this machine.
    pub(crate) fn port(&self) -> Option<&Path> {
        if let Self::Outside(address) | Self::Via(address) = self { address.port() } else { None }
    }

    /// Whether other machines can call it.
    pub(crate) fn is_exposed(&self) -> bool {
        matches!(self, Self::Outside(Address::Listen(at) | Address::TelnetListen(at)) if !at.ip().to_canonical().is_loopback())
    }
}

impl Address {
    pub(super) fn is_byte_stream(&self) -> bool {
        !matches!(self, Self::Serial(_) | Self::Rfc2217(_))
    }

    /// The file of a serial port on this machine.
    pub(crate) fn port(&self) -> Option<&Path> {
        if let Self::Serial(path) = self { Some(Path::new(path)) } else { None }
    }
}

/// Reads the line to a far host.
impl FromStr for Address {
    type Err = SpecError;

    fn from_str(given: &str) -> Result<Self, SpecError> {
        let refusal = SpecError::Malformed {
            given: format!("{VIA}:{}", given.trim()),
            problem: NO_FAR_LINE,
            form: VIA_FORM,
        };
        let (kind, rest) = split_kind(given.trim());
        if kind.eq_ignore_ascii_case(TN3270) {
            let malformed = |problem| SpecError::Malformed {
                given: given.to_owned(),
                problem,
                form: TN3270_FORM,
            };
            return endpoint(rest, Some(TELNET_PORT)).map(Self::Tn3270).map_err(malformed);
        }
        if kind.is_empty() || kind.eq_ignore_ascii_case(VIA) {
            return Err(refusal);
        }
        if let LineSpec::Outside(address) = given.parse()? { Ok(address) } else { Err(refusal) }
    }
}

impl From<Address> for LineSpec {
    fn from(address: Address) -> Self {
        Self::Outside(address)
    }
}

impl FromStr for LineSpec {
    type Err = SpecError;

    fn from_str(given: &str) -> Result<Self, SpecError> {
        let given = given.trim();
        let malformed =
            |problem, form| SpecError::Malformed { given: given.to_owned(), problem, form };
        if port::is_name(given) || given.starts_with('.') {
            return Ok(Address::Serial(given.to_owned()).into());
        }
        let (name, rest) = split_kind(given);
        if name.eq_ignore_ascii_case(VIA) {
            return rest.parse().map(Self::Via);
        }
        let kinds = KINDS.iter().map(|&(form, _, parse)| (split_kind(form).0, (form, parse)));
        match names::find("kind of line", name, kinds) {
            Ok((form, parse)) => parse(rest).map_err(|problem| malformed(problem, form)),
            Err(_) if name.eq_ignore_ascii_case(TN3270) => {
                Err(malformed("needs the built-in host, since no model is a 3270", TN3270_FORM))
            }
            Err(_) if port(rest).is_ok() => {
                Err(malformed("does not say its kind", "tcp://HOST:PORT or telnet://HOST:PORT"))
            }
            Err(_) if name.starts_with("tty") => {
                Err(malformed("is not a whole path", "it as in /dev/ttyUSB0"))
            }
            Err(unknown) => Err(unknown.into()),
        }
    }
}

/// The name of a line's kind, and what follows the colon.
fn split_kind(line: &str) -> (&str, &str) {
    line.split_once(':').unwrap_or((line, ""))
}

fn nothing(rest: &str) -> Result<(), Problem> {
    if rest.is_empty() { Ok(()) } else { Err("takes nothing after its name") }
}

fn path(rest: &str) -> Result<String, Problem> {
    match rest.trim().trim_start_matches("//") {
        "" => Err("has no path"),
        path => Ok(path.to_owned()),
    }
}

fn command(rest: &str) -> Result<String, Problem> {
    match rest.trim() {
        "" => Err("has no command"),
        command => Ok(command.to_owned()),
    }
}

fn port(text: &str) -> Result<u16, Problem> {
    text.parse().map_err(|_| "needs a port number up to 65535")
}

/// What stands between the slashes, all of which may be left out.
fn authority(rest: &str) -> &str {
    rest.strip_prefix("//").unwrap_or(rest).trim_end_matches('/')
}

/// Splits `HOST[:PORT]`, where an IPv6 host is in brackets.
fn host_and_port(text: &str) -> Result<(&str, Option<u16>), Problem> {
    let (host, number) = match text.rsplit_once(':') {
        Some((host, number)) if !text.ends_with(']') => (host, Some(number)),
        _ => (text, None),
    };
    let is_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_');
    let host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
        Some(inner) if inner.parse::<Ipv6Addr>().is_ok() => inner,
        None if host.chars().all(is_name) => host,
        _ if host.contains(':') => return Err("needs an IPv6 address in brackets, as in [::1]"),
        _ => return Err("has a character that no host name has"),
    };
    Ok((host, number.map(port).transpose()?))
}

fn endpoint(rest: &str, usual_port: Option<u16>) -> Result<Endpoint, Problem> {
    let (host, port) = host_and_port(authority(rest))?;
    if host.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("has no host");
    }
    match port.or(usual_port) {
        None => Err("has no port"),
        Some(0) => Err("cannot call port 0"),
        Some(port) => Ok(Endpoint { host: host.to_owned(), port }),
    }
}

fn local(rest: &str) -> Result<SocketAddr, Problem> {
    let text = authority(rest);
    if !text.contains(':') {
        return Ok(SocketAddr::new(LOOPBACK, port(text)?));
    }
    let (host, port) = host_and_port(text)?;
    let address = if host.is_empty() || host.eq_ignore_ascii_case("localhost") {
        LOOPBACK
    } else {
        host.parse().map_err(|_| "needs an address in numbers, such as 127.0.0.1")?
    };
    Ok(SocketAddr::new(address, port.ok_or("has no port")?))
}

impl fmt::Display for LineSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Demo => f.write_str("demo"),
            Self::None => f.write_str("none"),
            Self::Run(command) => write!(f, "run:{command}"),
            Self::App(command) => write!(f, "app:{command}"),
            Self::Via(address) => write!(f, "{VIA}:{address}"),
            Self::Outside(address) => address.fmt(f),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(path) if port::is_name(path) => f.write_str(path),
            Self::Serial(path) => write!(f, "serial:{path}"),
            Self::Tcp(endpoint) => write!(f, "tcp://{endpoint}"),
            Self::Listen(at) if at.ip() == LOOPBACK => write!(f, "listen://{}", at.port()),
            Self::Listen(at) => write!(f, "listen://{at}"),
            Self::Telnet(endpoint) => write!(f, "telnet://{endpoint}"),
            Self::TelnetListen(at) if at.ip() == LOOPBACK => {
                write!(f, "telnet-listen://{}", at.port())
            }
            Self::TelnetListen(at) => write!(f, "telnet-listen://{at}"),
            Self::Rfc2217(endpoint) => write!(f, "rfc2217://{endpoint}"),
            Self::Tn3270(endpoint) => write!(f, "{TN3270}://{endpoint}"),
            Self::Exec(command) => write!(f, "exec:{command}"),
        }
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { host, port } = self;
        if host.contains(':') { write!(f, "[{host}]:{port}") } else { write!(f, "{host}:{port}") }
    }
}
