//! Any text is a syntax error, or a term that `writeq` writes so that it reads back.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let codes: Vec<u32> = text.chars().map(u32::from).collect();
    vennlog_fuzz::check(&format!(
        "string_codes(_S, {codes:?}), term_string(T, _S), format(string(_W), '~W', [T, [quoted(true)]]), \
         (catch(term_string(_U, _W), _, fail), _U =@= T -> true ; throw(wrong))"
    ));
});
