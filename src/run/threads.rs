//! The threads of one run.

use crate::base::error::{Error, Result};

/// `count` is all cores unless given. They have ended when this returns: on Windows, a process that exits while its
/// threads are ending can hang.
pub fn on_own_threads<T: Send>(count: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let mut threads = Vec::new();
    let builder = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).spawn_handler(|thread| {
        threads.push(std::thread::Builder::new().spawn(|| thread.run())?);
        Ok(())
    });
    let refused = |cause| Error::new(format!("threads cannot be started: {cause}"), "use fewer, with --threads.");
    let outcome = builder.build().map_err(refused).and_then(|pool| pool.install(work));
    threads.into_iter().for_each(|thread| drop(thread.join()));
    outcome
}
