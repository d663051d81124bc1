//! The paper's construction: one pass for each of its eight instructions, and two that make it exact
//! for every grammar.

mod categories;
mod classify;
mod decompose;
mod items;
mod licensees;
mod remove;
mod select;
mod split;
mod start;
mod targets;

use std::fmt::Display;

use mgc_solver::Order;

use crate::candidate::Candidate;
use crate::model::error::Result;
use crate::model::grammar::Grammar;

/// A step after which the IR can be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Pass {
    /// Choose the categories that the grammar leaves out
    Categories,
    /// Instruction 1: add a start rule
    #[cfg_attr(feature = "cli", value(alias = "1"))]
    Start,
    /// Instruction 2: give each non-terminal one target category
    #[cfg_attr(feature = "cli", value(alias = "2"))]
    Targets,
    /// Split the categories in which licensees would be unsafe
    Split,
    /// Instruction 3: find which non-terminals are free and which restricted
    #[cfg_attr(feature = "cli", value(alias = "3"))]
    Classify,
    /// Instruction 4: break each rule into parts that one item can spell
    #[cfg_attr(feature = "cli", value(alias = "4"))]
    Decompose,
    /// Instruction 5: make the word items
    #[cfg_attr(feature = "cli", value(alias = "5"))]
    Items,
    /// Instruction 6: give them their licensees, in order
    #[cfg_attr(feature = "cli", value(alias = "6", alias = "order"))]
    Licensees,
    /// Instruction 7: add remove adapters
    #[cfg_attr(feature = "cli", value(alias = "7"))]
    Remove,
    /// Instruction 8: add select adapters
    #[cfg_attr(feature = "cli", value(alias = "8"))]
    Select,
    /// The grammar after the search of -O2 or -O3
    Optimize,
}

/// Orders the licensee sets of one category.
pub(crate) type Orderer<'a> = &'a (dyn Fn(&[Vec<u32>]) -> Order + Sync);

/// With `lean`, non-terminals with the same words share a licensee and unused adapters are left out.
/// `watch` sees the IR after each pass.
pub(crate) fn construct(
    grammar: &Grammar,
    lean: bool,
    order: Orderer<'_>,
    watch: &mut dyn FnMut(Pass, &dyn Display),
) -> Result<Candidate> {
    let named_by_user = grammar.categories.len();
    let grammar = categories::choose(grammar.clone());
    watch(Pass::Categories, &grammar);
    let grammar = start::add_start_rule(grammar);
    watch(Pass::Start, &grammar);
    let grammar = targets::normalize(grammar);
    watch(Pass::Targets, &grammar);
    let (grammar, notes) = split::split_recursive(grammar, named_by_user);
    watch(Pass::Split, &grammar);
    let classified = classify::classify(grammar, lean);
    watch(Pass::Classify, &classified);
    let decomposed = decompose::decompose(classified)?;
    watch(Pass::Decompose, &decomposed);
    let lexicon = items::word_items(&decomposed)?;
    watch(Pass::Items, &lexicon);
    let mut candidate = licensees::distribute(lexicon, &decomposed, order)?;
    watch(Pass::Licensees, &candidate.lexicon);
    remove::add_remove_adapters(&mut candidate.lexicon, lean);
    watch(Pass::Remove, &candidate.lexicon);
    select::add_select_adapters(&mut candidate.lexicon);
    watch(Pass::Select, &candidate.lexicon);
    candidate.lexicon.tidy();
    Ok(Candidate { notes, ..candidate })
}
