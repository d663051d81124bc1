//! Counts the items after each step, for `--explain`.

use crate::model::error::Result;
use crate::model::lexicon::Lexicon;
use crate::optimize::options::CompileOptions;
use crate::optimize::spell::emit::emit;
use crate::optimize::spell::shapes;
use crate::optimize::{Optimization, Stage};

/// A step's name, and the items that were needed after it.
type Step = (&'static str, usize);

pub(super) struct Explanation<'a> {
    options: &'a CompileOptions,
    /// The steps of the paper's form, with which every explanation starts.
    papers_form: Vec<Step>,
    /// The steps that the optimizer has made on the grammar so far.
    restructuring: Vec<Step>,
    /// The steps to each of the optimizer's candidates.
    candidates: Vec<Vec<Step>>,
}

impl<'a> Explanation<'a> {
    pub fn new(options: &'a CompileOptions) -> Self {
        Self { options, papers_form: Vec::new(), restructuring: Vec::new(), candidates: Vec::new() }
    }

    /// Whether the paper's form must be built even where it cannot win, to be shown.
    pub fn needs_papers_form(&self) -> bool {
        self.options.explain
    }

    pub fn note_papers_form(&mut self, step: &'static str, lexicon: &Lexicon) {
        self.papers_form.push((step, lexicon.item_count()));
    }

    /// Counting means spelling the grammar, so it is done only if an explanation is asked for.
    pub fn watch(&mut self, stage: Stage<'_>) -> Result<()> {
        if !self.options.explain {
            return Ok(());
        }
        match stage {
            Stage::Restructured(step, grammar) => {
                let plan = shapes::plan(grammar, self.options.uses(Optimization::Wide))?;
                self.restructuring.push((step, emit(&plan, false)?.item_count()));
            }
            Stage::Spelled(spelling) => {
                let step = if spelling.has_ladders { "ladders" } else { "licensees, markers" };
                let mut steps = self.restructuring.clone();
                steps.push((step, emit(&spelling.plan, false)?.item_count()));
                steps.push(("movers", spelling.lexicon.item_count()));
                self.candidates.push(steps);
            }
        }
        Ok(())
    }

    /// The steps to a candidate. They are numbered as they were made: the optimizer's, and then the paper's form.
    pub fn steps_to(&self, candidate: usize) -> Vec<Step> {
        let own = self.candidates.get(candidate).map_or(&[][..], Vec::as_slice);
        [&self.papers_form[..], own].concat()
    }
}
