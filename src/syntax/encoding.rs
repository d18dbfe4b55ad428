//! Bytes to text, for files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    /// The text, with `\n` for every kind of line end.
    pub text: String,
    /// What was guessed or lost, and at which byte of `text`.
    pub warning: Option<(String, usize)>,
}

/// The encoding that a name of `encoding/1` stands for.
pub fn named(name: &str) -> Option<&'static Encoding> {
    match name {
        "text" | "default" => Some(UTF_8),
        "iso_latin_1" | "octet" => Some(WINDOWS_1252),
        "utf16le" | "unicode_le" => Some(UTF_16LE),
        "utf16be" | "unicode_be" => Some(UTF_16BE),
        _ => Encoding::for_label_no_replacement(name.replace('_', "-").as_bytes())
            .or_else(|| Encoding::for_label_no_replacement(name.as_bytes())),
    }
}

/// Decodes by the byte-order mark, else by `:- encoding/1`, else as UTF-8, else as Windows-1252.
pub fn decode(bytes: &[u8]) -> Decoded {
    if let Some(text) = decode_utf32(bytes) {
        return Decoded { text: unify_line_ends(&text), warning: None };
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked.or_else(|| unmarked_utf16(bytes)).or_else(|| declared(bytes));
    let guessed = known.is_none() && str::from_utf8(bytes).is_err();
    let (text, encoding, lossy) = known.unwrap_or(if guessed { WINDOWS_1252 } else { UTF_8 }).decode(bytes);
    let text = unify_line_ends(&text);
    let warning = if guessed {
        let message = "this file is not UTF-8, so it was read as Windows-1252; save it as UTF-8, \
                       or name its encoding with :- encoding(Name).";
        text.find(|c: char| !c.is_ascii()).map(|at| (message.to_string(), at))
    } else {
        let message = format!("these bytes are not valid {}", encoding.name());
        text.find(char::REPLACEMENT_CHARACTER).filter(|_| lossy).map(|at| (message, at))
    };
    Decoded { text, warning }
}

fn unify_line_ends(text: &str) -> String {
    // Old DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (words, _) = bytes.as_chunks::<4>();
    let read: fn([u8; 4]) -> u32 = match words.first()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    words[1..].iter().map(|&word| char::from_u32(read(word))).collect()
}

/// Prolog text is mostly ASCII, so in UTF-16 most bytes on one side are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let mostly_zero = |side: usize| 4 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| mostly_zero(side))
        .map(|(_, encoding)| encoding)
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.split(|&byte| byte == b'\n' || byte == b'\r').find_map(|line| {
        let argument = line.trim_ascii().strip_prefix(b":-")?.trim_ascii().strip_prefix(b"encoding(")?;
        let name = str::from_utf8(argument.split(|&byte| byte == b')').next()?).ok()?;
        named(name.trim().trim_matches('\''))
    });
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    declaration.map(Encoding::output_encoding)
}

/// Decodes one line of a stream that cannot be seen whole: as UTF-8, or else as Windows-1252.
pub fn decode_line(bytes: &[u8]) -> String {
    let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    unify_line_ends(&encoding.decode_without_bom_handling(bytes).0)
}
