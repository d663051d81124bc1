//! The command line. This is the only code that prints or chooses an exit status. It uses only the public interface.

mod answer;
mod check;
mod compare;
mod compile;
mod convert;
mod destination;
mod elicit;
mod find;
mod generate;
mod guard;
mod input;
mod learn;
mod lines;
mod order;
mod output;
mod parse;
mod strict;
mod test;

use std::ffi::OsString;
use std::process::ExitCode;

use crate::{Error, ErrorKind, Result};
use clap::{CommandFactory, Parser, Subcommand};

/// Compiles context-free grammars to small Minimalist Grammar lexica, and proves them exact
#[derive(Parser)]
#[command(name = "mgc", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
FILE is a grammar, a lexicon or a table, `-` for standard input, or a built-in `corpus:NAME`.
Exit status: 0 for success or yes, 1 for no, 2 for bad input or usage, 3 where a limit stopped it.

Example:
  mgc compile corpus:sorbian-clock -O1";

#[derive(Subcommand)]
enum Command {
    /// Compile a grammar or a lexicon to a verified lexicon
    #[command(after_help = "Example:\n  mgc compile corpus:german-numerals -O3 --to prolog -o german.pl")]
    Compile(compile::Arguments),
    /// Look for mistakes in one file, or decide whether two have the same language
    #[command(
        after_help = "Examples:\n  mgc check lexicon.pl --join \"\"\n  mgc check numerals.cfg numerals.mg --meanings"
    )]
    Check(check::Arguments),
    /// Order sets of licensees so that they need the fewest select adapters
    #[command(after_help = "Example:\n  printf 'un\\nzeh un\\nzi zeh un\\n' | mgc order - --to json")]
    Order(order::Arguments),
    /// Count, list or sample the strings of a language
    #[command(after_help = "Example:\n  mgc generate corpus:german-numerals --value 14")]
    Generate(generate::Arguments),
    /// Decide whether strings are in a language, and show their meanings or derivations
    #[command(after_help = "Example:\n  mgc parse corpus:german-numerals vierzehn --tree text")]
    Parse(parse::Arguments),
    /// Run a file of judgments
    #[command(after_help = "Example:\n  printf 'vierzehn\\t14\\n*zehnvier\\n' | mgc test corpus:german-numerals -")]
    Test(test::Arguments),
    /// Find the strings of a language in running text, or replace them by their meanings
    #[command(after_help = "Example:\n  mgc find corpus:english-numerals 'Twenty-one guns' --ignore-case --replace")]
    Find(find::Arguments),
    /// Tabulate the sizes of languages as grammars, acceptors and lexica
    #[command(after_help = "Examples:\n  mgc compare\n  mgc compare *.cfg --baseline sizes.json")]
    Compare(compare::Arguments),
    /// Write a file in another notation, with nothing optimized
    #[command(after_help = "Example:\n  mgc convert lexicon.pl --to cfg")]
    Convert(convert::Arguments),
    /// Find a grammar with exactly the strings and meanings of a table
    #[command(after_help = "Example:\n  mgc learn german.csv -o german.cfg")]
    Learn(learn::Arguments),
    /// Say which numbers to ask a speaker for next
    #[command(after_help = "Examples:\n  mgc elicit --extend 999\n  mgc elicit notes.csv --extend 999 --limit 10")]
    Elicit(elicit::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  mgc completions bash > ~/.local/share/bash-completion/completions/mgc")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command ended. A later one is worse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Yes,
    No,
    Limited,
    BadInput,
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Input => Self::BadInput,
            ErrorKind::Limit | ErrorKind::Stopped => Self::Limited,
            _ => Self::No,
        }
    }
}

/// Runs `mgc` with the arguments of the process.
pub fn main() -> ExitCode {
    main_with(std::env::args_os()).into()
}

/// Runs `mgc` with these arguments, of which the first is its name, and returns its exit status.
/// After `--help` or faulty usage it ends the process.
pub fn main_with(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    // The reader of workbooks makes an error of a panic in calamine.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_none_or(|place| !place.file().contains("calamine")) {
            report(panic);
        }
    }));
    let status = run(Cli::parse_from(arguments).command).unwrap_or_else(|error| {
        output::say(&error);
        Status::from(&error)
    });
    match status {
        Status::Yes => 0,
        Status::No => 1,
        Status::BadInput => 2,
        Status::Limited => 3,
    }
}

fn run(mut command: Command) -> Result<Status> {
    guard::check(&mut command)?;
    let (status, input) = match &command {
        Command::Compile(arguments) => (compile::run(arguments)?, &arguments.input),
        Command::Check(arguments) => (check::run(arguments)?, &arguments.input),
        Command::Order(arguments) => (order::run(arguments)?, &arguments.input),
        Command::Generate(arguments) => (generate::run(arguments)?, &arguments.input),
        Command::Parse(arguments) => (parse::run(arguments)?, &arguments.input),
        Command::Test(arguments) => (test::run(arguments)?, &arguments.input),
        Command::Find(arguments) => (find::run(arguments)?, &arguments.input),
        Command::Compare(arguments) => (compare::run(arguments)?, &arguments.input),
        Command::Convert(arguments) => (convert::run(arguments)?, &arguments.input),
        Command::Learn(arguments) => (learn::run(arguments)?, &arguments.input),
        Command::Elicit(arguments) => (elicit::run(arguments)?, &arguments.input),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "mgc", &mut script);
            return output::deliver(None, &String::from_utf8_lossy(&script)).map(|()| Status::Yes);
        }
    };
    Ok(input.strict.settle(status))
}
