//! Any text is read as FlatZinc or refused at a place within it, and what is read can be searched.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| vennlog::try_flatzinc(text));
