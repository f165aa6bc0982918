//! The ASCII control codes, by name.

macro_rules! control_codes {
    ($($name:ident = $code:literal),* $(,)?) => {
        $(pub(crate) const $name: u8 = $code;)*

        const NAMED: &[(&str, u8)] = &[$((stringify!($name), $name)),*];
    };
}

control_codes! {
    NUL = 0x00, SOH = 0x01, STX = 0x02, ETX = 0x03, EOT = 0x04, ENQ = 0x05, ACK = 0x06,
    BEL = 0x07, BS = 0x08, HT = 0x09, LF = 0x0A, VT = 0x0B, FF = 0x0C, CR = 0x0D, SO = 0x0E,
    SI = 0x0F, DLE = 0x10, DC1 = 0x11, DC2 = 0x12, DC3 = 0x13, DC4 = 0x14, NAK = 0x15,
    SYN = 0x16, ETB = 0x17, CAN = 0x18, EM = 0x19, SUB = 0x1A, ESC = 0x1B, FS = 0x1C,
    GS = 0x1D, RS = 0x1E, US = 0x1F, SP = 0x20, DEL = 0x7F,
}

/// The name of a control code or the space.
pub(crate) fn name(code: u8) -> Option<&'static str> {
    let named = NAMED.iter().find(|&&(_, named)| named == code);
    named.map(|&(name, _)| name)
}

/// Every name, with its code.
pub(crate) fn names() -> impl Iterator<Item = (&'static str, u8)> + Clone {
    NAMED.iter().copied()
}

/// Whether the code leaves a mark or a space.
pub(crate) const fn is_graphic(code: u8) -> bool {
    matches!(code, SP..DEL)
}

/// How many codes at the start are graphics. A flood spends most of its time here, so eight are
/// tested at once.
pub(crate) fn leading_graphics(codes: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let (groups, rest) = codes.as_chunks();
    for (index, group) in groups.iter().enumerate() {
        let word = u64::from_le_bytes(*group);
        // Only a graphic has bit 8 clear both when SP is taken from it and when 1 is added.
        // A borrow or a carry disturbs only the codes after the first that is not one.
        let lowered = word.wrapping_sub(ONES * u64::from(SP));
        let raised = word.wrapping_add(ONES);
        let others = (lowered | raised) & (ONES << 7);
        if others != 0 {
            return 8 * index + others.trailing_zeros() as usize / 8;
        }
    }
    8 * groups.len() + rest.iter().take_while(|&&code| is_graphic(code)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphics_end_at_any_other_code_in_any_place() {
        for (code, filler) in (0..=u8::MAX).flat_map(|code| [(code, SP), (code, b'~')]) {
            for place in 0..20 {
                let mut codes = [filler; 20];
                codes[place] = code;
                assert_eq!(leading_graphics(&codes), if is_graphic(code) { 20 } else { place });
            }
        }
    }
}
