//! An executable that is only started, and never saved.

use std::ffi::{CString, OsStr, OsString};
use std::fs::{File, Permissions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use crate::driver::os::{self, PostponedSignals};

/// An executable that is open but has no name, so that nothing is left to clean up.
pub struct Executable(pub File);

impl Executable {
    pub(super) fn holding(bytes: &[u8]) -> io::Result<Self> {
        let Ok(mut file) = os::memory_file() else { return Self::in_temporary_file(bytes) };
        file.write_all(bytes)?;
        io::Seek::rewind(&mut file)?;
        Ok(Self(file))
    }

    fn in_temporary_file(bytes: &[u8]) -> io::Result<Self> {
        let _signals = PostponedSignals::begin();
        let mut file =
            tempfile::Builder::new().permissions(Permissions::from_mode(0o700)).tempfile()?;
        file.write_all(bytes)?;
        // A file cannot run while it is open for writing.
        File::open(file.path()).map(Self)
    }

    /// A path by which this process, or a child that it forks, can start it.
    pub fn path(&self) -> PathBuf {
        format!("/proc/self/fd/{}", self.0.as_raw_fd()).into()
    }

    /// Replaces this process by the program. It returns only if that fails.
    pub(crate) fn take_over(&self, name: &OsStr, args: &[OsString]) -> io::Error {
        // Emulators need the path, and a bare container has no `/proc` to give one.
        let error = Command::new(self.path()).arg0(name).args(args).exec();
        let args = [name].into_iter().chain(args.iter().map(OsString::as_os_str));
        match args.map(|arg| CString::new(arg.as_bytes())).collect::<Result<Vec<_>, _>>() {
            Ok(args) if error.kind() == io::ErrorKind::NotFound => os::execute(&self.0, &args),
            _ => error,
        }
    }
}
