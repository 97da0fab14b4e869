//! Lets several runs read the same input, each from the start and only as far as it needs.

use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

struct Recording {
    source: Box<dyn Read>,
    bytes: Vec<u8>,
    ended: bool,
    most_bytes: usize,
}

/// A clone reads on from the same place, independently.
#[derive(Clone)]
pub struct Replay {
    recording: Rc<RefCell<Recording>>,
    position: usize,
}

impl Replay {
    pub fn new(source: Box<dyn Read>, most_bytes: usize) -> Self {
        let recording = Recording { source, bytes: Vec::new(), ended: false, most_bytes };
        Self { recording: Rc::new(RefCell::new(recording)), position: 0 }
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let recording = &mut *self.recording.borrow_mut();
        if self.position == recording.bytes.len() && !recording.ended {
            if self.position > recording.most_bytes {
                return Err(io::Error::other(
                    "keeping it for each run would exceed the memory limit",
                ));
            }
            let length = recording.source.read(buffer)?;
            recording.bytes.extend_from_slice(&buffer[..length]);
            recording.ended = length == 0;
        }
        let length = (&recording.bytes[self.position..]).read(buffer)?;
        self.position += length;
        Ok(length)
    }
}
