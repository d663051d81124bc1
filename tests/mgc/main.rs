//! The tests of the library and the binary.

mod commands;
mod corpora;
#[cfg(unix)]
mod docs;
mod encodings;
mod errors;
mod exports;
mod extremes;
mod formats;
mod library;
mod meanings;
mod notations;
mod outside_data;
mod paper;
mod random;
mod regular;
mod released_files;
mod released_interface;
mod scripts;
mod support;
mod tables;
mod usable;
