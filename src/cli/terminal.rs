//! Progress and messages.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches};
use indicatif::{ProgressBar, ProgressStyle};

use crate::base::observer::Observer;

const PROGRESS: &str = "progress";
const LISTEN: &str = "listen";
const BAR_STEPS: u64 = 1000;
/// By the shells' convention.
const KILLED_BY_CTRL_C: i32 = 130;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Users' text must not be able to drive the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{FFFD}")
}

/// Results go to standard output. A closed pipe is the reader's choice, not a fault.
pub fn print(text: &str) {
    let _ = std::io::stdout().write_all(printable(text).as_bytes());
}

/// Everything else goes to standard error.
pub fn say(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

pub struct Terminal {
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
    prints_progress: bool,
}

impl Terminal {
    /// With no progress bar, and Ctrl-C left as it is.
    pub fn for_messages() -> Self {
        Self { bar: ProgressBar::hidden(), prints_progress: false }
    }

    /// The flags for another program to follow and stop a run by.
    pub fn flags() -> [Arg; 2] {
        [
            (PROGRESS, "Print lines of progress for another program to read"),
            (LISTEN, "Write the best plan so far when the line `stop` arrives on standard input"),
        ]
        .map(|(name, help)| Arg::new(name).long(name).action(ArgAction::SetTrue).help(help))
    }

    pub fn new(arguments: &ArgMatches) -> Self {
        if arguments.get_flag(LISTEN) {
            std::thread::spawn(|| {
                let mut lines = std::io::stdin().lines().map_while(Result::ok);
                IS_INTERRUPTED.fetch_or(lines.any(|line| line.trim() == "stop"), Ordering::Relaxed);
            });
        }
        let style = ProgressStyle::with_template("{spinner} {msg:32} {bar:30} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(BAR_STEPS).with_style(style);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        // Without a handler Ctrl-C ends the run, which leaves the earlier plan whole.
        let _ = ctrlc::set_handler(|| {
            if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(KILLED_BY_CTRL_C);
            }
            say("Stopping, to write the best plan so far. Press Ctrl-C again to leave the folder as it was.");
        });
        Self { bar, prints_progress: arguments.get_flag(PROGRESS) }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Terminal {
    fn stage(&self, name: &str) {
        if self.prints_progress {
            say(&format!("stage: {name}"));
        }
        self.bar.set_position(0);
        self.bar.set_message(name.to_owned());
    }

    fn progress(&self, share: f64) {
        if self.prints_progress {
            say(&format!("progress: {:.0}", 100.0 * share));
        }
        self.bar.set_position((share * BAR_STEPS as f64) as u64);
    }

    fn should_stop(&self) -> bool {
        IS_INTERRUPTED.load(Ordering::Relaxed)
    }

    fn note(&self, message: &str) {
        self.bar.suspend(|| say(&format!("note: {message}")));
    }

    fn warning(&self, message: &str) {
        self.bar.suspend(|| say(&format!("warning: {message}")));
    }
}
