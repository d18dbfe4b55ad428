//! Bytes to text, for files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fmt;

pub struct Decoded {
    /// The text, with `\n` for every kind of line end.
    pub text: String,
    /// The places in it of the line ends that were written otherwise, and how.
    pub line_ends: Vec<(usize, &'static str)>,
    /// What was guessed or lost, and at which byte of `text`.
    pub flaw: Option<(Flaw, usize)>,
}

#[derive(Clone, Copy)]
pub enum Flaw {
    Guessed,
    Mixed,
    Invalid(&'static Encoding),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Flaw::Guessed => f.write_str(
                "this file is not UTF-8, so it was read as Windows-1252; save it as UTF-8, \
                 or name its encoding with :- encoding(Name).",
            ),
            Flaw::Mixed => f.write_str(
                "this file is partly UTF-8 and partly not; the other bytes, from here on, were read as \
                 Windows-1252. Check them, and save it as UTF-8.",
            ),
            Flaw::Invalid(encoding) => write!(f, "these bytes are not valid {}", encoding.name()),
        }
    }
}

/// What a line `:- encoding(Name)` counts for.
#[derive(Clone, Copy, PartialEq)]
pub enum Declaration {
    Binding,
    /// The file may be a program or data, so it counts unless the file is valid UTF-8.
    Advice,
    Ignored,
}

#[derive(Clone, Copy)]
pub enum Charset {
    /// Each byte is its code. Browsers, and so `encoding_rs`, take this name for Windows-1252.
    Latin1,
    Other(&'static Encoding),
}

/// The encoding that a name of `encoding/1` stands for.
pub fn named(name: &str) -> Option<Charset> {
    let letters: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
    Some(Charset::Other(match &letters.to_lowercase()[..] {
        "text" | "default" => UTF_8,
        "isolatin1" | "latin1" | "iso88591" | "octet" => return Some(Charset::Latin1),
        "utf16le" | "unicodele" => UTF_16LE,
        "utf16be" | "unicodebe" => UTF_16BE,
        _ => Encoding::for_label_no_replacement(name.replace('_', "-").as_bytes())
            .or_else(|| Encoding::for_label_no_replacement(name.as_bytes()))?,
    }))
}

/// Decodes by the byte-order mark, else by `:- encoding/1`, else as UTF-8, else as Windows-1252.
pub fn decode(bytes: &[u8], declaration: Declaration) -> Decoded {
    let sound = Decoded::of;
    if let Some(text) = decode_utf32(bytes) {
        return sound(&text);
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    let is_utf8 = str::from_utf8(bytes).is_ok();
    let is_heeded = declaration == Declaration::Binding || declaration == Declaration::Advice && !is_utf8;
    let encoding = match marked.map(Charset::Other).or_else(|| is_heeded.then(|| declared(bytes))?) {
        Some(Charset::Latin1) => return sound(&encoding_rs::mem::decode_latin1(bytes)),
        Some(Charset::Other(encoding)) => encoding,
        None if is_utf8 => UTF_8,
        None => return guess(bytes),
    };
    let (text, encoding, is_lossy) = encoding.decode(bytes);
    let decoded = Decoded::of(&text);
    let flaw = decoded
        .text
        .find(char::REPLACEMENT_CHARACTER)
        .filter(|_| is_lossy)
        .map(|at| (Flaw::Invalid(encoding), at));
    Decoded { flaw, ..decoded }
}

/// Decodes what is not all UTF-8. Windows-1252 has a few pairs that are valid UTF-8 by chance, so beside other bytes
/// in one line those count only if UTF-8 is the greater part of the file.
fn guess(bytes: &[u8]) -> Decoded {
    let accents = |text: &str| text.chars().filter(|character| !character.is_ascii()).count();
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + accents(chunk.valid()), invalid + chunk.invalid().len())
    });
    let (mut text, mut first, mut is_mixed) = (String::with_capacity(bytes.len()), None, false);
    for line in bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r') {
        let is_utf8 = valid >= invalid || str::from_utf8(line).is_ok();
        for chunk in line.utf8_chunks() {
            let other =
                if is_utf8 { chunk.invalid() } else { &[chunk.valid().as_bytes(), chunk.invalid()].concat() };
            if is_utf8 {
                is_mixed |= !chunk.valid().is_ascii();
                text += chunk.valid();
            }
            first = first.or(other.iter().position(|byte| !byte.is_ascii()).map(|at| text.len() + at));
            text += &WINDOWS_1252.decode_without_bom_handling(other).0;
        }
    }
    let first = Decoded::of(&text[..first.unwrap_or(0)]).text.len();
    Decoded { flaw: Some((if is_mixed { Flaw::Mixed } else { Flaw::Guessed }, first)), ..Decoded::of(&text) }
}

impl Decoded {
    fn of(written: &str) -> Decoded {
        // Old DOS editors end a file with Ctrl-Z.
        let mut pieces = written.trim_end_matches('\x1a').split('\r');
        let (mut text, mut line_ends) = (String::from(pieces.next().unwrap_or_default()), Vec::new());
        for piece in pieces {
            line_ends.push((text.len(), if piece.starts_with('\n') { "\r\n" } else { "\r" }));
            text.extend(["\n", piece.strip_prefix('\n').unwrap_or(piece)]);
        }
        Decoded { text, line_ends, flaw: None }
    }

    /// The text with its own line ends.
    pub fn as_written(&self) -> String {
        let (mut text, mut from) = (String::with_capacity(self.text.len() + self.line_ends.len()), 0);
        for &(at, end) in &self.line_ends {
            text.extend([&self.text[from..at], end]);
            from = at + 1;
        }
        text + &self.text[from..]
    }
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

fn declared(bytes: &[u8]) -> Option<Charset> {
    let declaration = bytes.split(|&byte| byte == b'\n' || byte == b'\r').find_map(|line| {
        let argument = line.trim_ascii().strip_prefix(b":-")?.trim_ascii().strip_prefix(b"encoding(")?;
        let name = str::from_utf8(argument.split(|&byte| byte == b')').next()?).ok()?;
        named(name.trim().trim_matches('\''))
    });
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    declaration.map(|charset| match charset {
        Charset::Latin1 => charset,
        Charset::Other(encoding) => Charset::Other(encoding.output_encoding()),
    })
}

/// Decodes one line of a stream that cannot be seen whole: as UTF-8, or else as Windows-1252.
pub fn decode_line(bytes: &[u8]) -> Decoded {
    str::from_utf8(bytes).map_or_else(|_| guess(bytes), Decoded::of)
}
