//! A lower bound above the cost of a solution is a contradiction, and must stay one in every sum.
//!
//! Costs and bounds are added up over independent parts. A gap in one part could hide a false bound in
//! another: costs 3 + 5 and bounds 4 + 4 would pass as optimal. So the excess of a part is carried to the whole.

use std::fmt;

/// A result whose lower bound exceeds its cost. One of the two is wrong, which is a bug in the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inconsistent {
    /// The number of select adapters or links that were found.
    pub cost: usize,
    /// The bound that was claimed.
    pub lower_bound: usize,
}

impl fmt::Display for Inconsistent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cost, lower_bound } = self;
        write!(f, "the solver contradicts itself: its lower bound of {lower_bound} exceeds its cost of {cost}")
    }
}

impl std::error::Error for Inconsistent {}

pub fn check(cost: usize, lower_bound: usize) -> Result<(), Inconsistent> {
    if lower_bound > cost { Err(Inconsistent { cost, lower_bound }) } else { Ok(()) }
}

/// The bound to report for a whole whose parts' bounds exceed their costs by `excess` in all.
pub fn carried(cost: usize, lower_bound: usize, excess: usize) -> usize {
    if excess > 0 { cost + excess } else { lower_bound }
}

#[cfg(test)]
mod tests {
    use crate::answer::Answer;
    use crate::family::Input;
    use crate::{Options, assemble, link, order};

    #[test]
    fn a_bound_above_the_cost_is_an_error_and_not_optimal() {
        let sets = [vec![1, 2, 3], vec![1, 2, 4], vec![1, 2]];
        let (mut ordered, mut linked) = (order(&sets, &Options::default()), link(&sets, &Options::default()));
        assert_eq!((ordered.check(), linked.check()), (Ok(()), Ok(())));
        ordered.lower_bound += 1;
        linked.lower_bound += 1;
        assert!(ordered.check().is_err() && !ordered.is_optimal() && !linked.is_optimal());
        assert!(linked.check().unwrap_err().to_string().ends_with("lower bound of 3 exceeds its cost of 2"));
    }

    #[test]
    fn a_gap_in_one_family_does_not_hide_a_false_bound_in_another() {
        let input =
            Input::new(&[vec![1, 2, 3], vec![1, 2, 4], vec![1, 3, 4], vec![2, 3, 4], vec![7, 8, 9], vec![7, 8]]);
        let mut answers: Vec<Answer> = input.families.iter().map(Answer::by_frequency).collect();
        answers.iter().position(|answer| answer.lower_bound() < answer.cost()).expect("one family has a gap");
        let closest = answers.iter_mut().min_by_key(|answer| answer.cost() - answer.lower_bound()).unwrap();
        closest.raise_bound(closest.cost() + 1);
        assert!(answers.iter().map(Answer::lower_bound).sum::<usize>() <= answers.iter().map(Answer::cost).sum());
        let whole = assemble(&input, &answers, false);
        assert!(whole.check().is_err() && !whole.is_optimal());
    }
}
