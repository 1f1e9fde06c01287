//! Turns a stream that may start with a byte-order mark into UTF-8 without one.

use std::io::{self, BufRead, Read};

/// Each mark, with the encoding that it announces. A longer one comes before its prefix.
const MARKS: [(&[u8], Encoding); 5] = [
    (b"\xEF\xBB\xBF", Encoding::Bytes),
    (b"\xFF\xFE\0\0", Encoding::Wide { unit_bytes: 4, big_endian: false }),
    (b"\0\0\xFE\xFF", Encoding::Wide { unit_bytes: 4, big_endian: true }),
    (b"\xFF\xFE", Encoding::Wide { unit_bytes: 2, big_endian: false }),
    (b"\xFE\xFF", Encoding::Wide { unit_bytes: 2, big_endian: true }),
];
/// The most that is converted ahead of the reader.
const BATCH_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    /// UTF-8, or anything else that is passed on as it is.
    Bytes,
    /// UTF-16 or UTF-32.
    Wide { unit_bytes: usize, big_endian: bool },
}

/// What is known of a stream. It does not own the stream, which may be the console's.
#[derive(Default)]
pub struct Marked {
    /// `None` before the first read.
    encoding: Option<Encoding>,
    /// Taken from the stream, but not yet a whole character.
    partial: Vec<u8>,
    /// Converted, and read as far as `taken`.
    ready: Vec<u8>,
    taken: usize,
}

impl Marked {
    pub fn over<'a>(&'a mut self, source: &'a mut dyn BufRead) -> impl BufRead + 'a {
        Unmarked { state: self, source }
    }

    /// Whether the stream can be read directly from here on.
    #[inline]
    pub fn is_transparent(&self) -> bool {
        self.encoding == Some(Encoding::Bytes) && self.taken == self.ready.len()
    }

    /// Notes that the stream has moved to `position`.
    pub fn restart(&mut self, position: u64) {
        *self = Self { encoding: self.encoding.filter(|_| position > 0), ..Self::default() };
    }

    /// Takes a byte only while a mark could go on with it, so it never waits for a second line.
    fn read_mark(&mut self, source: &mut dyn BufRead) -> io::Result<Encoding> {
        while let Some(&byte) = source.fill_buf()?.first() {
            let longer = [&self.partial[..], &[byte]].concat();
            if !MARKS.iter().any(|(mark, _)| mark.starts_with(&longer)) {
                break;
            }
            self.partial = longer;
            source.consume(1);
        }
        let found = MARKS.into_iter().find(|(mark, _)| self.partial.starts_with(mark));
        let (mark, encoding) = found.unwrap_or((b"", Encoding::Bytes));
        self.partial.drain(..mark.len());
        if encoding == Encoding::Bytes {
            self.ready = std::mem::take(&mut self.partial);
        }
        Ok(*self.encoding.insert(encoding))
    }

    /// Converts up to the end of a line, or of the stream.
    fn convert(
        &mut self,
        source: &mut dyn BufRead,
        unit_bytes: usize,
        big_endian: bool,
    ) -> io::Result<()> {
        self.ready.clear();
        self.taken = 0;
        while self.ready.len() < BATCH_BYTES && !self.ready.ends_with(b"\n") {
            let Some(&byte) = source.fill_buf()?.first() else {
                return if self.partial.is_empty() { Ok(()) } else { Err(damaged(unit_bytes)) };
            };
            source.consume(1);
            self.partial.push(byte);
            let mut units = self.partial.chunks_exact(unit_bytes).map(|bytes| {
                let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
                if big_endian {
                    bytes.iter().fold(0, append)
                } else {
                    bytes.iter().rfold(0, append)
                }
            });
            let code = match (units.next(), units.next()) {
                (None, _) => continue,
                (Some(0xD800..0xDC00), None) if unit_bytes == 2 => continue,
                (Some(high @ 0xD800..0xDC00), Some(low @ 0xDC00..0xE000)) => {
                    0x1_0000 + ((high - 0xD800) << 10 | (low - 0xDC00))
                }
                (Some(unit), _) => unit,
            };
            self.partial.clear();
            let character = char::from_u32(code).ok_or_else(|| damaged(unit_bytes))?;
            self.ready.extend(character.encode_utf8(&mut [0; 4]).bytes());
        }
        Ok(())
    }
}

fn damaged(unit_bytes: usize) -> io::Error {
    io::Error::other(format!("the UTF-{} text is damaged", unit_bytes * 8))
}

struct Unmarked<'a> {
    state: &'a mut Marked,
    source: &'a mut dyn BufRead,
}

impl BufRead for Unmarked<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let Self { state, source } = self;
        let encoding = state.encoding.map_or_else(|| state.read_mark(*source), Ok)?;
        match encoding {
            _ if state.taken < state.ready.len() => {}
            Encoding::Bytes => return source.fill_buf(),
            Encoding::Wide { unit_bytes, big_endian } => {
                state.convert(*source, unit_bytes, big_endian)?
            }
        }
        Ok(&state.ready[state.taken..])
    }

    fn consume(&mut self, count: usize) {
        match self.state.is_transparent() {
            true => self.source.consume(count),
            false => self.state.taken += count,
        }
    }
}

impl Read for Unmarked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads from a stream that gives one byte at a time.
    fn read(bytes: &[u8]) -> io::Result<Vec<u8>> {
        let (mut source, mut text) = (io::BufReader::with_capacity(1, bytes), Vec::new());
        Marked::default().over(&mut source).read_to_end(&mut text)?;
        Ok(text)
    }

    #[test]
    fn a_mark_chooses_the_encoding() {
        for text in ["", "\u{100}\n", "a é\n😀"] {
            let marked = format!("\u{feff}{text}");
            let encodings = [
                marked.bytes().collect::<Vec<u8>>(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                marked.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in encodings {
                assert_eq!(read(&bytes).unwrap(), text.as_bytes(), "{bytes:?}");
            }
        }
    }

    #[test]
    fn the_start_of_a_mark_is_kept() {
        for bytes in [&b"\xEF\xBB"[..], b"\xEF\xBBx", b"\xFFa", b"\0\0\xFEz", b"\xE9"] {
            assert_eq!(read(bytes).unwrap(), bytes);
        }
    }

    #[test]
    fn half_a_character_is_an_error() {
        for bytes in [&b"\xFF\xFEa"[..], b"\xFF\xFE\x01\xD8b\0", b"\xFE\xFF\xDC\0"] {
            assert_eq!(read(bytes).unwrap_err().to_string(), "the UTF-16 text is damaged");
        }
    }
}
