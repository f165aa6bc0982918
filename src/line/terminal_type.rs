//! The name by which a telnet host knows a kind of terminal.

/// The name, filled out with NULs to the most that RFC 1091 allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TerminalType([u8; Self::LONGEST]);

impl TerminalType {
    pub(super) const DUMB: Self = Self::new("dumb");

    const LONGEST: usize = 40;

    /// Takes a name that has passed [`Self::check`].
    pub(super) const fn new(name: &str) -> Self {
        let mut filled = [0; Self::LONGEST];
        let length = if name.len() < Self::LONGEST { name.len() } else { Self::LONGEST };
        filled.split_at_mut(length).0.copy_from_slice(name.as_bytes().split_at(length).0);
        Self(filled)
    }

    pub(super) fn check(name: &str) -> Result<(), String> {
        if !name.bytes().all(|byte| byte.is_ascii_graphic()) {
            Err("it has a space, or a character that is not plain ASCII".to_owned())
        } else if !(1..=Self::LONGEST).contains(&name.len()) {
            Err(format!("it must have 1 to {} characters", Self::LONGEST))
        } else {
            Ok(())
        }
    }

    pub(super) fn name(&self) -> &[u8] {
        self.0.split(|&byte| byte == 0).next().unwrap_or_default()
    }
}
