//! Reading several characters struck in one place as a single glyph.

/// Pairs that were struck together to make a sign that the machine lacked.
const COMPOSED: [([char; 2], char); 7] = [
    (['<', '_'], '≤'),
    (['>', '_'], '≥'),
    (['+', '_'], '±'),
    (['+', '-'], '±'),
    (['=', '/'], '≠'),
    ([':', '-'], '÷'),
    (['c', '/'], '¢'),
];

/// What has been struck in one place, on a screen or on paper.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overstrike {
    marks: Marks,
    underscored: bool,
}

/// The distinct characters struck, spaces and underscores aside.
#[derive(Clone, Copy, Debug, Default)]
enum Marks {
    #[default]
    None,
    One(char),
    Two {
        other: char,
        last: char,
    },
    Many {
        last: char,
    },
}

impl Overstrike {
    pub(crate) fn strike(&mut self, new: char) {
        self.underscored |= new == '_';
        self.marks = match self.marks {
            marks if new == ' ' || new == '_' => marks,
            Marks::None => Marks::One(new),
            marks @ (Marks::One(last) | Marks::Two { last, .. }) if last == new => marks,
            Marks::One(other) => Marks::Two { other, last: new },
            Marks::Two { other, last } if other == new => Marks::Two { other: last, last: new },
            Marks::Two { .. } | Marks::Many { .. } => Marks::Many { last: new },
        };
    }

    /// The glyph that stands for the mixture, and whether it is underlined.
    pub(crate) fn read(self) -> (char, bool) {
        match (self.marks, self.underscored) {
            (Marks::None, false) => (' ', false),
            (Marks::None, true) => ('_', false),
            (Marks::One(only), true) => {
                compose(only, '_').map_or((only, true), |sign| (sign, false))
            }
            (Marks::Two { other, last }, underlined) => {
                (compose(other, last).unwrap_or(last), underlined)
            }
            (Marks::One(last) | Marks::Many { last }, underlined) => (last, underlined),
        }
    }
}

fn compose(a: char, b: char) -> Option<char> {
    let found = COMPOSED.iter().find(|(pair, _)| *pair == [a, b] || *pair == [b, a]);
    found.map(|&(_, sign)| sign)
}
