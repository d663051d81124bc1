//! A lexicon that is put together item by item, with a category for each non-terminal.

use rustc_hash::FxHashMap;

use crate::model::ids::{Category, Id, Names, Nt};
use crate::model::lexicon::{Feature, Item, Lexicon, SILENT_COMPLEMENT};
use crate::model::meaning::Term;
use crate::model::text::quote;
use crate::optimize::restructure::names::name_part;

pub(crate) struct Assembly {
    pub lexicon: Lexicon,
    words: FxHashMap<String, Category>,
}

pub(crate) fn category(nt: Nt) -> Category {
    Category::new(nt.index())
}

impl Assembly {
    pub fn new(names: &Names<Nt>, start: Nt, join: &str) -> Self {
        let mut lexicon = Lexicon { start: category(start), ..Lexicon::joined_by(join) };
        for (_, name) in names.iter() {
            lexicon.categories.intern(name);
        }
        Self { lexicon, words: FxHashMap::default() }
    }

    /// The category that has just this text, which may be empty, and no meaning.
    pub fn word(&mut self, text: &str) -> Category {
        let lexicon = &mut self.lexicon;
        *self.words.entry(text.to_owned()).or_insert_with(|| {
            let (name, role) = match name_part(text) {
                _ if text.is_empty() => ("nix".to_owned(), SILENT_COMPLEMENT.to_owned()),
                name => (if name.is_empty() { "sign".to_owned() } else { name }, format!("only {}", quote(text))),
            };
            let category = lexicon.categories.fresh(&name);
            lexicon.legend.insert(Feature::Category(category), role);
            lexicon.items.push(Item::new(text.to_owned(), vec![Feature::Category(category)], Term::Nothing));
            category
        })
    }

    pub fn finish(mut self) -> Lexicon {
        self.lexicon.tidy();
        self.lexicon
    }
}
