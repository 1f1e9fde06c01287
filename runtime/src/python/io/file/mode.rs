//! The mode strings of `open`.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom};

use crate::host::foreign;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// One of `r`, `w`, `a` and `x`.
    pub action: char,
    pub readable: bool,
    pub writable: bool,
    pub binary: bool,
}

impl Mode {
    pub const READ: Self = Self { action: 'r', readable: true, writable: false, binary: false };
    pub const WRITE: Self = Self { action: 'w', readable: false, writable: true, binary: false };

    pub fn parse(text: &str) -> Result<Self> {
        let refuse = |message: &str| Err(Error::of("ValueError", message));
        if !text
            .chars()
            .all(|letter| "rwaxbt+".contains(letter) && text.matches(letter).count() == 1)
        {
            return refuse(&format!("invalid mode: '{text}'"));
        }
        let (binary, updates) = (text.contains('b'), text.contains('+'));
        if binary && text.contains('t') {
            return refuse("can't have text and binary mode at once");
        }
        let mut actions = text.chars().filter(|&letter| "rwax".contains(letter));
        let (Some(action), None) = (actions.next(), actions.next()) else {
            return refuse("must have exactly one of create/read/write/append mode");
        };
        Ok(Self {
            action,
            readable: updates || action == 'r',
            writable: updates || action != 'r',
            binary,
        })
    }

    pub fn open(self, path: &str) -> io::Result<File> {
        let mut file = OpenOptions::new()
            .read(self.readable)
            .write(self.writable)
            .append(self.action == 'a')
            .create(self.action != 'r')
            .truncate(self.action == 'w')
            .create_new(self.action == 'x')
            .open(foreign::to_path(path))?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::from_raw_os_error(libc::EISDIR));
        }
        if self.action == 'a' && metadata.is_file() {
            file.seek(SeekFrom::End(0))?;
        }
        Ok(file)
    }
}
