//! Runs another program, feeding its input and gathering its output at once.
//!
//! Either pipe can fill while the other waits, and an executable has only one thread, so it polls.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

const READ_BYTES: usize = 64 * 1024;

/// The output, and the exit status or minus the signal that ended it. Without `input` it reads
/// ours. It is killed once its output is longer than `limit`.
pub fn run(
    command: &mut Command,
    input: Option<&[u8]>,
    limit: usize,
) -> io::Result<(Vec<u8>, i32)> {
    let stdin = if input.is_some() { Stdio::piped() } else { Stdio::inherit() };
    let mut child = command.stdin(stdin).stdout(Stdio::piped()).spawn()?;
    let output = converse(&mut child, input.unwrap_or_default(), limit);
    if !output.as_ref().is_ok_and(|output| output.len() <= limit) {
        _ = child.kill();
    }
    let status = child.wait()?;
    Ok((output?, status.code().or(status.signal().map(|signal| -signal)).unwrap_or(1)))
}

fn converse(child: &mut Child, mut input: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    let (mut stdin, mut stdout) = (child.stdin.take(), child.stdout.take());
    let (mut output, mut block) = (Vec::new(), vec![0; READ_BYTES]);
    while output.len() <= limit {
        stdin = stdin.filter(|_| !input.is_empty());
        if stdin.is_none() && stdout.is_none() {
            break;
        }
        let [has_room, has_output] = wait_for(stdin.as_ref(), stdout.as_ref())?;
        if let Some(pipe) = stdin.as_mut().filter(|_| has_room) {
            // A pipe with room takes this much without waiting.
            match pipe.write(&input[..input.len().min(libc::PIPE_BUF)]) {
                Ok(count) => input = &input[count..],
                Err(error) if error.kind() == ErrorKind::BrokenPipe => input = &[],
                Err(error) => return Err(error),
            }
        }
        if let Some(pipe) = stdout.as_mut().filter(|_| has_output) {
            match pipe.read(&mut block)? {
                0 => stdout = None,
                count => output.extend_from_slice(&block[..count]),
            }
        }
    }
    Ok(output)
}

/// Which of the two are ready, or closed at the other end.
#[allow(unsafe_code)]
fn wait_for(sink: Option<&impl AsRawFd>, source: Option<&impl AsRawFd>) -> io::Result<[bool; 2]> {
    let watch = |fd: Option<i32>, events| libc::pollfd { fd: fd.unwrap_or(-1), events, revents: 0 };
    let mut pipes = [
        watch(sink.map(AsRawFd::as_raw_fd), libc::POLLOUT),
        watch(source.map(AsRawFd::as_raw_fd), libc::POLLIN),
    ];
    // SAFETY: the pointer is to two live entries.
    match unsafe { libc::poll(pipes.as_mut_ptr(), 2, -1) } {
        ..0 if io::Error::last_os_error().kind() == ErrorKind::Interrupted => Ok([false; 2]),
        ..0 => Err(io::Error::last_os_error()),
        _ => Ok(pipes.map(|pipe| pipe.revents != 0)),
    }
}
