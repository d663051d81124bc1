//! The grammars that are built into the binary.

/// Sizes as published in the paper's table.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct Published {
    pub mg: usize,
    pub fst: Option<usize>,
    pub cfg: usize,
}

pub(crate) struct Corpus {
    pub name: &'static str,
    pub text: &'static str,
    pub published: Published,
}

macro_rules! corpus {
    ($name:literal, $mg:expr, $fst:expr, $cfg:expr) => {
        Corpus {
            name: $name,
            text: include_str!(concat!("../../corpora/", $name, ".cfg")),
            published: Published { mg: $mg, fst: $fst, cfg: $cfg },
        }
    };
}

/// In the order of the paper's table.
pub(crate) const CORPORA: [Corpus; 8] = [
    corpus!("english-numerals", 40, None, 39),
    corpus!("german-numerals", 56, None, 75),
    corpus!("french-numerals", 66, None, 81),
    corpus!("mandarin-numerals", 63, None, 53),
    corpus!("sorbian-numerals", 131, Some(356), 188),
    corpus!("sorbian-clock", 133, Some(1479), 75),
    corpus!("sorbian-dates", 133, Some(118), 210),
    corpus!("iso-dates", 56, None, 82),
];

pub(crate) fn find(name: &str) -> Option<&'static Corpus> {
    CORPORA.iter().find(|corpus| corpus.name == name.strip_suffix(".cfg").unwrap_or(name))
}
