//! Windows does not move a file that another program has open, nor the folder that holds it.

use std::path::Path;
use std::time::Duration;
use std::{fs, io};

/// A virus scanner or the search index holds each new file for a moment.
const PAUSES_MS: [u64; 6] = [10, 30, 100, 300, 600, 1000];
const ERROR_ACCESS_DENIED: i32 = 5;
const ERROR_SHARING_VIOLATION: i32 = 32;

fn patiently(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for pause_ms in PAUSES_MS.into_iter().filter(|_| cfg!(windows)) {
        match attempt() {
            Err(cause) if matches!(cause.raw_os_error(), Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION)) => {
                std::thread::sleep(Duration::from_millis(pause_ms));
            }
            outcome => return outcome,
        }
    }
    attempt()
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(|| fs::rename(from, to))
}

/// Fails if the file is held, and leaves it as it is.
#[cfg(windows)]
pub fn could_move(file: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;

    const RIGHT_TO_MOVE: u32 = 0x0001_0000;
    patiently(|| match fs::File::options().access_mode(RIGHT_TO_MOVE).open(file) {
        Err(cause) if cause.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Err(cause),
        _ => Ok(()),
    })
}

#[cfg(not(windows))]
pub fn could_move(_: &Path) -> io::Result<()> {
    Ok(())
}
