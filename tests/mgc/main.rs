//! The tests of the library and the binary.

mod agreement;
mod cases;
mod commands;
mod corpora;
#[cfg(unix)]
mod docs;
mod edits;
mod encodings;
mod errors;
mod exports;
mod extremes;
mod formats;
mod gate;
mod library;
mod meanings;
mod movement;
mod notations;
mod numerals;
mod outputs;
mod outside_data;
mod outside_notations;
mod paper;
mod random;
mod readers;
mod regular;
mod released_files;
mod released_interface;
mod round_trip;
mod scripts;
mod sheets;
mod support;
mod tables;
mod usable;
mod using;
