//! Runs an integer program through good_lp.
//!
//! The back end cannot be interrupted, so it gets only small models and a limit on its branching.
//! Its failures, panics included, are an outcome like any other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use good_lp::{Constraint, Expression, ProblemVariables, Variable};

/// The most nodes that the back end's own branch and bound may visit.
const NODE_LIMIT: u16 = 200;

pub struct Program {
    pub variables: ProblemVariables,
    /// One binary for each link. They are the first variables.
    pub bought: Vec<Variable>,
    pub cost: Expression,
    pub constraints: Vec<Constraint>,
}

pub enum Answer {
    /// The binaries, rounded. The caller checks them in integers.
    Bought(Vec<bool>),
    Infeasible,
    Unknown,
}

impl Program {
    pub fn solve(self, time: Option<Duration>) -> Answer {
        match catch_unwind(AssertUnwindSafe(|| self.run(time))) {
            Ok(Ok(values)) => Answer::Bought(values.into_iter().map(|value| value > 0.5).collect()),
            Ok(Err(good_lp::ResolutionError::Infeasible)) => Answer::Infeasible,
            Ok(Err(_)) | Err(_) => Answer::Unknown,
        }
    }

    /// The value of each binary.
    #[cfg(not(feature = "highs"))]
    fn run(self, time: Option<Duration>) -> Result<Vec<f64>, good_lp::ResolutionError> {
        use good_lp::SolverModel;

        let model = self.variables.minimise(self.cost).using(good_lp::microlp);
        // good_lp has no node limit. The inner problem takes one when it resumes from a pause.
        let mut problem = model.with_all(self.constraints).as_inner().clone();
        problem.set_time_limit(Duration::ZERO);
        let paused = problem.solve()?;
        let mut limits = paused.last_resume_options();
        limits.time_limit = time;
        limits.node_limit = Some(NODE_LIMIT.into());
        let outcome = paused.resume_with(limits)?;
        let solution = outcome.solution().ok_or(good_lp::ResolutionError::Other("a limit ended the search"))?;
        Ok(solution.iter().take(self.bought.len()).map(|(_, x)| x).collect())
    }

    /// The value of each binary.
    #[cfg(feature = "highs")]
    fn run(self, time: Option<Duration>) -> Result<Vec<f64>, good_lp::ResolutionError> {
        use good_lp::{Solution, SolverModel};

        let model = self.variables.minimise(self.cost).using(good_lp::highs);
        let solution = (model.with_all(self.constraints))
            .set_option("threads", 1)
            .set_option("mip_max_nodes", i32::from(NODE_LIMIT))
            .set_time_limit(time.map_or(f64::INFINITY, |time| time.as_secs_f64()))
            .solve()?;
        Ok(self.bought.iter().map(|&x| solution.value(x)).collect())
    }
}
