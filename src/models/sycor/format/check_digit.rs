//! Self-checking numbers (Check Digit Verification).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Modulus {
    Ten,
    Eleven,
}

impl Modulus {
    /// Whether a field's last digit checks those before it. A field with no digits passes.
    pub(super) fn verifies(self, field: &[u8]) -> bool {
        let mut from_right = super::accumulators::digits(field).rev();
        let Some(check) = from_right.next() else { return true };
        let (sum, modulus): (i64, _) = match self {
            Self::Ten => {
                let products = from_right.zip([2, 1].into_iter().cycle()).map(|(a, b)| a * b);
                (products.map(|product| product / 10 + product % 10).sum(), 10)
            }
            Self::Eleven => (from_right.zip((2..=7).cycle()).map(|(a, b)| a * b).sum(), 11),
        };
        (sum + check) % modulus == 0
    }
}
