//! Splits a stream of bytes into lines of text, in the encodings that a source file may have.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::{BeforeWaiting, input_failure};
use crate::engine::{Failure, FailureKind};
use crate::syntax::{eight_bit_text, unmarked_encoding};

const CHUNK_BYTES: usize = 1 << 16;

pub struct Lines {
    bytes: Box<dyn Read>,
    chunk: Vec<u8>,
    /// Input that has been read, in UTF-8 if it was UTF-16. What lies before `start` is used up.
    buffer: Vec<u8>,
    start: usize,
    /// Whether the first bytes have told the encoding yet.
    sniffed: bool,
    utf16: Option<Decoder>,
    /// The last line ended in a CR, so an LF now belongs to it. Looking ahead could block.
    after_cr: bool,
    ended: bool,
    count: usize,
    longest: usize,
}

impl Lines {
    pub fn new(bytes: Box<dyn Read>, longest: usize) -> Self {
        let (chunk, buffer, start, sniffed, utf16, after_cr, ended, count) = Default::default();
        Self { bytes, chunk, buffer, start, sniffed, utf16, after_cr, ended, count, longest }
    }

    /// How many lines have been returned.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn next(&mut self, before_waiting: BeforeWaiting) -> Result<Option<Cow<'_, str>>, Failure> {
        let mut searched = 0;
        let length = loop {
            if self.start < self.buffer.len() && std::mem::take(&mut self.after_cr) {
                self.start += usize::from(self.buffer[self.start] == b'\n');
            }
            let rest = &self.buffer[self.start..];
            match memchr::memchr2(b'\n', b'\r', &rest[searched..]) {
                Some(end) if self.sniffed => break searched + end,
                _ if self.ended && rest.is_empty() => return Ok(None),
                _ if self.ended => break rest.len(),
                _ if rest.len() > self.longest => {
                    let message = format!(
                        "line {} of the input is too long for the memory limit",
                        self.count + 1
                    );
                    return Err(Failure::new(FailureKind::MemoryLimit, message));
                }
                _ => searched = if self.sniffed { rest.len() } else { 0 },
            }
            before_waiting()?;
            self.refill()?;
        };
        let line = self.start..self.start + length;
        self.after_cr = self.buffer.get(line.end) == Some(&b'\r');
        self.start = self.buffer.len().min(line.end + 1);
        self.count += 1;
        let unreadable =
            || input_failure(format!("line {} of the input is only partly UTF-8", self.count));
        eight_bit_text(&self.buffer[line]).map(Some).ok_or_else(unreadable)
    }

    fn refill(&mut self) -> Result<(), Failure> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.chunk.resize(CHUNK_BYTES, 0);
        let length = match self.bytes.read(&mut self.chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            Err(error) => return Err(input_failure(format!("cannot read the input: {error}"))),
            Ok(length) => length,
        };
        self.ended = length == 0;
        self.chunk.truncate(length);
        if !self.sniffed {
            self.buffer.append(&mut self.chunk);
            // A short line that is plainly not UTF-16 must not wait for more, or a dialogue would hang.
            let undecided = self.buffer.len() < 4
                && (self.buffer.contains(&0) || !self.buffer.contains(&b'\n'));
            if undecided && !self.ended {
                return Ok(());
            }
            let (encoding, mark) =
                Encoding::for_bom(&self.buffer).unwrap_or((unmarked_encoding(&self.buffer), 0));
            self.utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
            self.chunk.extend(self.buffer.drain(..).skip(mark));
            self.sniffed = true;
        }
        let Some(decoder) = &mut self.utf16 else {
            self.buffer.extend_from_slice(&self.chunk);
            return Ok(());
        };
        let mut text = String::with_capacity(2 * self.chunk.len() + 16);
        let (result, _) =
            decoder.decode_to_string_without_replacement(&self.chunk, &mut text, self.ended);
        self.buffer.extend_from_slice(text.as_bytes());
        match result {
            DecoderResult::InputEmpty => Ok(()),
            _ => Err(input_failure(format!(
                "the input is not valid UTF-16 after line {}",
                self.count
            ))),
        }
    }
}
