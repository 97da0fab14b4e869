//! Turns the bytes of a file into text, however an editor saved them.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Problem;

pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// Reads and decodes a program, and stops reading once it is too large.
pub fn read_source(name: &str, opened: std::io::Result<impl Read>) -> Result<String, Problem> {
    let mut bytes = Vec::new();
    opened
        .and_then(|file| file.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Problem::new(format!("cannot read {name}: {error}")))?;
    decode(name, &bytes)
}

/// Decodes a program and ends each of its lines with a line feed alone.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Problem> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(Problem::new(format!("{name} is larger than 64 MB, the limit for a source")));
    }
    let text = to_unicode(bytes).map_err(|cause| {
        Problem::new(format!("cannot read {name}: {cause}")).with_hint("save the file as UTF-8")
    })?;
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

fn to_unicode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if bytes.starts_with(&[0xFF, 0xFE, 0, 0]) || bytes.starts_with(&[0, 0, 0xFE, 0xFF]) {
        return Err("it is in UTF-32".into());
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    let text = if encoding == UTF_8 && mark == 0 {
        eight_bit_text(bytes)
    } else {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    match text {
        Some(text) if !text.contains('\0') => Ok(text),
        None if encoding != UTF_8 => Err(format!("it is not valid {}", encoding.name())),
        None if !bytes.contains(&0) => {
            let valid = &bytes[..Encoding::utf8_valid_up_to(bytes)];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            Err(format!("line {line} has a byte that is not UTF-8, though the rest is"))
        }
        _ => Err("it holds NUL bytes, so it is not text".into()),
    }
}

/// UTF-8, or else Windows-1252. If only part is UTF-8, either reading would spoil some of the text.
pub fn eight_bit_text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    std::str::from_utf8(bytes).map(Cow::Borrowed).ok().or_else(|| {
        let no_utf8 = bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii());
        no_utf8.then(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
    })
}

/// UTF-16 without a mark shows in the zero half of its first two characters.
pub fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    }
}
