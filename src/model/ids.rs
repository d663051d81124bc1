//! Typed, dense ids, and the table that interns their names.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A map that iterates in insertion order, so that no output depends on hashing.
pub(crate) type OrderedMap<K, V> = IndexMap<K, V, FxBuildHasher>;
/// A set that iterates in insertion order.
pub(crate) type OrderedSet<K> = IndexSet<K, FxBuildHasher>;

/// An index into the tables of one kind of thing.
pub(crate) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl Id for $name {
            fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("the limits keep tables below 2^32 entries"))
            }
            fn index(self) -> usize {
                self.0 as usize
            }
        }
        id!(@index $name, Vec<T>);
        id!(@index $name, [T]);
    };
    (@index $name:ident, $table:ty) => {
        impl<T> Index<$name> for $table {
            type Output = T;
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }
        impl<T> IndexMut<$name> for $table {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

id! {
    /// A non-terminal.
    Nt
}
id! {
    /// A terminal. Its text is never empty.
    Terminal
}
id! {
    /// A category, as in `c` and `=c`.
    Category
}
id! {
    /// A movement feature, as in `-x` and `+x`.
    Licensee
}
id! {
    /// A state of an acyclic automaton, which stands for the strings that it accepts.
    State
}

/// The ids from zero up to `count`.
pub(crate) fn ids<I: Id>(count: usize) -> impl DoubleEndedIterator<Item = I> + Clone {
    (0..count).map(I::new)
}

/// Names, each stored once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names<I> {
    names: OrderedSet<String>,
    /// The last number that `fresh` gave each stem, which keeps it linear.
    numbered: FxHashMap<String, usize>,
    id: PhantomData<I>,
}

impl<I: Id> Names<I> {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn get(&self, name: &str) -> Option<I> {
        self.names.get_index_of(name).map(I::new)
    }

    pub fn intern(&mut self, name: &str) -> I {
        self.get(name).unwrap_or_else(|| I::new(self.names.insert_full(name.to_owned()).0))
    }

    /// A new id, named `stem` if that is free and otherwise `stem_2`, `stem_3` and so on.
    pub fn fresh(&mut self, stem: &str) -> I {
        let mut name = stem.to_owned();
        while self.names.contains(&name) {
            let number = self.numbered.entry(stem.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        I::new(self.names.insert_full(name).0)
    }

    /// Gives an id this name, unless that is taken.
    pub fn rename(&mut self, id: I, name: &str) -> bool {
        self.get(name).is_none() && self.names.replace_index(id.index(), name.to_owned()).is_ok()
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &str)> {
        ids(self.len()).zip(self.names.iter().map(String::as_str))
    }
}

impl<I: Id> Index<I> for Names<I> {
    type Output = str;
    fn index(&self, id: I) -> &str {
        &self.names[id.index()]
    }
}

/// The names with each unfit one made fit, all still distinct. Fit names stay as they are.
pub(crate) fn renamed<I: Id + Default>(names: &Names<I>, is_fit: impl Fn(&str) -> bool) -> Vec<String> {
    let mut taken: Names<I> = Names::default();
    for (_, name) in names.iter().filter(|(_, name)| is_fit(name)) {
        taken.intern(name);
    }
    let fitted = names.iter().map(|(_, name)| {
        if is_fit(name) {
            return name.to_owned();
        }
        let plain: String = name.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect();
        let id = taken.fresh(if is_fit(&plain) { &plain } else { "name" });
        taken[id].to_owned()
    });
    fitted.collect()
}
