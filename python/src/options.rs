//! Keyword arguments, as the library's options.

use std::time::{Duration, Instant};

use clap::ValueEnum;
use mgc::{CompileOptions, ReadOptions, WriteOptions};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The value that the command line has under this name.
pub fn named<T: ValueEnum>(what: &str, name: &str) -> PyResult<T> {
    T::from_str(name, false).map_err(|_| {
        let known =
            T::value_variants().iter().filter_map(|value| Some(format!("{:?}", value.to_possible_value()?.get_name())));
        PyValueError::new_err(format!(
            "there is no {what} {name:?}; there are {}",
            known.collect::<Vec<_>>().join(", ")
        ))
    })
}

/// The keywords that are not `None`.
fn given<'py>(keywords: &Bound<'py, PyDict>) -> PyResult<Vec<(String, Bound<'py, PyAny>)>> {
    keywords.iter().filter(|(_, value)| !value.is_none()).map(|(key, value)| Ok((key.extract()?, value))).collect()
}

fn unknown(key: &str) -> PyErr {
    PyTypeError::new_err(format!("unexpected keyword argument {key:?}"))
}

pub fn for_reading(keywords: &Bound<'_, PyDict>) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (key, value) in given(keywords)? {
        let text = || value.str().map(|text| Some(text.to_string()));
        match key.as_str() {
            "format" => options.format = Some(named("notation", &value.extract::<String>()?)?),
            "start" => options.start = value.extract()?,
            "join" => options.join = value.extract()?,
            "encoding" => options.encoding = value.extract()?,
            "locale" => options.locale = value.extract()?,
            "meaning_column" => options.meaning_column = text()?,
            "text_column" => options.text_column = text()?,
            "language" => options.language = text()?,
            "sheet" => options.sheet = text()?,
            "header" => options.header = value.extract()?,
            "extend" => options.extend = value.extract()?,
            "variants" => options.variants = value.extract()?,
            "date_order" => options.date_order = Some(named("order of dates", &value.extract::<String>()?)?),
            "numbers" => match value.extract::<(u64, u64)>()? {
                (low, high) if low <= high => options.range = Some(low..=high),
                _ => return Err(PyValueError::new_err("the smaller of the numbers comes first")),
            },
            "read_meanings" => options.read_meanings = value.extract()?,
            "numbered_empty" => options.numbered_empty = value.extract()?,
            "drop_meanings" => options.drop_meanings = value.extract()?,
            "max_file_size" => options.limits.file_size = value.extract()?,
            "max_rules" => options.limits.rules = value.extract()?,
            "max_nesting" => options.limits.nesting = value.extract()?,
            "max_repeat" => options.limits.repeat = value.extract()?,
            "max_import_depth" => options.limits.import_depth = value.extract()?,
            "max_states" => options.limits.states = value.extract()?,
            "max_automaton" => options.limits.automaton = value.extract()?,
            _ => return Err(unknown(&key)),
        }
    }
    Ok(options)
}

/// A time that is too far off to hold is no limit.
pub fn deadline(seconds: Option<f64>) -> PyResult<Option<Instant>> {
    if seconds.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
        return Err(PyValueError::new_err("a time limit is a number of seconds, zero or more"));
    }
    Ok(seconds.and_then(|seconds| Instant::now().checked_add(Duration::try_from_secs_f64(seconds).ok()?)))
}

pub fn for_compiling(keywords: &Bound<'_, PyDict>) -> PyResult<CompileOptions> {
    let mut options = CompileOptions::default();
    for (key, value) in given(keywords)? {
        match key.as_str() {
            "level" => options.level = named("level", &value.extract::<String>()?)?,
            "minimize" => options.minimize = named("measure", &value.extract::<String>()?)?,
            "variant" => options.variant = Some(named("variant", &value.extract::<String>()?)?),
            "unrestricted" => options.unrestricted = value.extract()?,
            "mend" => options.mend = value.extract()?,
            "effort" => options.effort = value.extract::<u16>()?.into(),
            "time_limit" => options.deadline = deadline(value.extract()?)?,
            "without" => {
                let names: Vec<String> = value.extract()?;
                options.without = names.iter().map(|name| named("optimization", name)).collect::<PyResult<_>>()?;
            }
            _ => return Err(unknown(&key)),
        }
    }
    Ok(options)
}

/// The notation, and whether to write tokens, commas, and only what NLTK loads.
pub type Writing = (String, bool, bool, bool);

pub fn for_writing((format, tokens, commas, nltk): Writing) -> PyResult<WriteOptions> {
    let mut options = WriteOptions::from(named::<mgc::Format>("notation", &format)?);
    (options.tokens, options.commas, options.nltk) = (tokens, commas, nltk);
    Ok(options)
}
