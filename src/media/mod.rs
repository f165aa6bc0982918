//! Paper, cassette images, card decks, and the text files that users write.

pub(crate) mod text_file;
