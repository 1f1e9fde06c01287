//! Keeps `save` from replacing the program's source text by an image, as both end in `.rpp`.

use std::path::Path;

use crate::host::limits::MAX_TEXT_BYTES;
use crate::host::{foreign, fs};

/// How every image starts, but for white space.
const IMAGE_START: &str = "[[[\"REPL()\"";

/// The files' names without their folders, which is all that an executable knows of them.
#[derive(Default)]
pub struct OwnSources(Vec<String>);

impl OwnSources {
    pub fn add(&mut self, path: impl AsRef<Path>) {
        self.0.extend(path.as_ref().file_name().map(foreign::from_os));
    }

    /// A program that is an image may replace itself.
    pub(super) fn include(&self, path: &str) -> bool {
        let given = foreign::to_path(path);
        let Ok(real) = given.canonicalize() else { return false };
        let mut names = [given.file_name(), real.file_name()].into_iter().flatten();
        let is_text = |text: String| {
            let start = text.chars().filter(|c| !c.is_whitespace()).take(IMAGE_START.len());
            !start.eq(IMAGE_START.chars())
        };
        names.any(|name| self.0.contains(&foreign::from_os(name)))
            && real.is_file()
            && fs::read_code(path, MAX_TEXT_BYTES).is_ok_and(is_text)
    }
}
