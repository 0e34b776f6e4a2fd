//! Swapping a folder's plan for a new one file by file, with a way back from every step.
//!
//! Only renames are used, and nothing is deleted until the new plan is whole. The name of the hidden folder that
//! holds the new files says how far the swap has got:
//!
//! 1. `READY`: the earlier plan's files are being set aside inside it. All go before any new one arrives.
//! 2. `MOVING`: the new files are being moved out of it, into place.
//!
//! If a step fails, as when Windows has a file locked, the steps are undone. If the run is killed, in either
//! direction, the next `plan` or `check` there finishes the swap.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::held_files;
use super::manifest::listed_files;
use crate::base::error::{Error, Result};

const READY: &str = ".meshplan-ready";
const MOVING: &str = ".meshplan-moving";
const SPENT: &str = ".meshplan-spent-";
/// Inside the hidden folder.
const SET_ASIDE: &str = ".earlier";

type Rename<'a> = Box<dyn FnMut(&Path, &Path) -> io::Result<()> + 'a>;
/// The file that could not be moved, and why.
type Failure = (PathBuf, io::Error);

pub struct Swap<'a> {
    folder: &'a Path,
    /// The tests put their own here, to fail at each step.
    rename: Rename<'a>,
}

impl<'a> Swap<'a> {
    pub fn in_folder(folder: &'a Path) -> Self {
        Self { folder, rename: Box::new(held_files::rename) }
    }

    pub fn is_under_way(&self) -> bool {
        self.folder.join(READY).exists() || self.folder.join(MOVING).exists()
    }

    pub fn refuse_if_held(&self) -> Result<()> {
        listed_files(self.folder)
            .into_iter()
            .map(|name| self.folder.join(name))
            .try_for_each(|file| held_files::could_move(&file).map_err(|cause| held_open((file, cause), AS_IT_WAS)))
    }

    /// `written` holds the whole new plan.
    pub fn bring_in(&mut self, written: &Path) -> Result<()> {
        (self.rename)(written, &self.folder.join(READY)).map_err(|cause| Error::unwritable(self.folder, cause))?;
        let Err(failure) = self.go_forward() else { return Ok(()) };
        Err(match self.go_back() {
            Ok(()) => held_open(failure, AS_IT_WAS),
            Err(_) => held_open(failure, NOT_LOST),
        })
    }

    /// The run that began the swap is gone, and an older one may have deleted the earlier files, so this only goes on.
    pub fn finish_interrupted(&mut self) -> Result<()> {
        self.go_forward().map_err(|failure| held_open(failure, NOT_LOST))
    }

    fn go_forward(&mut self) -> std::result::Result<(), Failure> {
        let (ready, moving) = (self.folder.join(READY), self.folder.join(MOVING));
        if ready.exists() {
            let set_aside = ready.join(SET_ASIDE);
            fs::create_dir_all(&set_aside).map_err(|cause| (self.folder.into(), cause))?;
            self.move_files(listed_files(self.folder), self.folder, &set_aside)?;
            (self.rename)(&ready, &moving).map_err(|cause| (self.folder.into(), cause))?;
        }
        if moving.exists() {
            self.move_files(listed_files(&moving), &moving, self.folder)?;
            // The new plan is whole. If this fails, the next run finds nothing left to move, and tries again.
            let _ = self.throw_away(&moving);
        }
        Ok(())
    }

    fn go_back(&mut self) -> std::result::Result<(), Failure> {
        let (ready, moving) = (self.folder.join(READY), self.folder.join(MOVING));
        if moving.exists() {
            let arrived = listed_files(&moving).into_iter().filter(|name| !moving.join(name).exists());
            self.move_files(arrived.collect(), self.folder, &moving)?;
            (self.rename)(&moving, &ready).map_err(|cause| (self.folder.into(), cause))?;
        }
        let set_aside = ready.join(SET_ASIDE);
        let mut names = [listed_files(self.folder), listed_files(&set_aside)].concat();
        names.reverse();
        self.move_files(names, &set_aside, self.folder)?;
        self.throw_away(&ready).map_err(|cause| (self.folder.into(), cause))
    }

    /// Skips what is not there, so that it can be repeated.
    fn move_files(&mut self, names: Vec<String>, from: &Path, to: &Path) -> std::result::Result<(), Failure> {
        for name in names.iter().filter(|name| from.join(name).symlink_metadata().is_ok()) {
            (self.rename)(&from.join(name), &to.join(name)).map_err(|cause| (self.folder.join(name), cause))?;
        }
        Ok(())
    }

    /// Frees a hidden folder's name in one step, and deletes what it can of that and of those before it.
    pub fn throw_away(&mut self, hidden: &Path) -> io::Result<()> {
        if hidden.exists() {
            let mut names = (1..).map(|number| self.folder.join(format!("{SPENT}{number}")));
            let spent = names.find(|path| !path.exists()).unwrap_or_default();
            (self.rename)(hidden, &spent)?;
        }
        for entry in fs::read_dir(self.folder).into_iter().flatten().flatten() {
            if entry.file_name().to_string_lossy().starts_with(SPENT) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        Ok(())
    }
}

const AS_IT_WAS: &str = "The earlier plan is as it was";
const NOT_LOST: &str = "Nothing is lost: the next plan or check in this folder puts the new plan in place";

fn held_open((file, cause): Failure, outcome: &str) -> Error {
    let program = match file.extension().and_then(|ending| ending.to_str()) {
        Some("csv") => "Excel, or in QGIS",
        Some("html" | "svg") => "your browser",
        _ => "QGIS (remove its layers, or close the project)",
    };
    Error::in_file(
        &file,
        format!("cannot be replaced, most likely as another program has it open: {cause}. {outcome}"),
        format!("close it in {program} and run again, or choose another folder with --out."),
    )
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    const EARLIER: [&str; 4] = ["a.csv", "b.gpkg", "gone.csv", "summary.json"];
    const NEW: [&str; 4] = ["a.csv", "added.csv", "b.gpkg", "summary.json"];
    /// Into `READY`, four files out, into `MOVING`, four files in, and away.
    const STEPS: usize = 11;

    fn plan(names: [&str; 4], mark: &str) -> BTreeMap<String, String> {
        let text = serde_json::json!({"written_to": mark, "files": names}).to_string();
        names.into_iter().map(|name| (name.into(), text.clone())).collect()
    }

    /// The files in sight, apart from the planner's own, which must be there.
    fn contents(folder: &Path) -> BTreeMap<String, String> {
        let files = fs::read_dir(folder).unwrap().flatten().filter(|entry| entry.path().is_file());
        let mut found: BTreeMap<_, _> = files
            .map(|file| (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap()))
            .collect();
        assert_eq!(found.remove("notes.txt").unwrap(), "mine");
        found
    }

    /// `fails` is asked of each rename, with its number and what it moves.
    fn swapped(mut fails: impl FnMut(usize, &Path) -> bool) -> (tempfile::TempDir, Result<()>) {
        let folder = tempfile::tempdir().unwrap();
        let (path, written, mut steps) = (folder.path(), folder.path().join(".written"), 0..);
        fs::create_dir(&written).unwrap();
        fs::write(path.join("notes.txt"), "mine").unwrap();
        plan(EARLIER, "earlier").iter().for_each(|(name, text)| fs::write(path.join(name), text).unwrap());
        plan(NEW, "new").iter().for_each(|(name, text)| fs::write(written.join(name), text).unwrap());
        let rename = Box::new(|from: &Path, to: &Path| {
            let marks: Vec<_> = contents(path).into_values().collect();
            assert!(marks.iter().all(|mark| *mark == marks[0]), "two plans are mixed");
            if fails(steps.next().unwrap(), from) {
                Err(io::ErrorKind::PermissionDenied.into())
            } else {
                fs::rename(from, to)
            }
        });
        let outcome = Swap { folder: path, rename }.bring_in(&written);
        (folder, outcome)
    }

    #[test]
    fn a_failure_at_any_step_leaves_the_earlier_plan_as_it_was() {
        for failing in 0..=STEPS {
            let (folder, outcome) = swapped(|step, _| step == failing);
            assert_eq!(outcome.is_ok(), failing >= STEPS - 1, "step {failing}");
            let expected = if outcome.is_ok() { plan(NEW, "new") } else { plan(EARLIER, "earlier") };
            assert_eq!(contents(folder.path()), expected, "step {failing}");
            Swap::in_folder(folder.path()).finish_interrupted().unwrap();
            assert_eq!(contents(folder.path()), expected, "step {failing}");
        }
    }

    #[test]
    fn a_locked_file_is_named_with_what_to_close() {
        for (name, program) in [("a.csv", "Excel"), ("b.gpkg", "QGIS"), ("summary.json", "QGIS")] {
            let (folder, outcome) = swapped(|_, moved| moved.ends_with(name));
            let error = outcome.unwrap_err();
            assert!(error.cause().contains(name) && error.cause().contains("as it was"), "{error}");
            assert!(error.remedy().contains(program), "{error}");
            assert_eq!(contents(folder.path()), plan(EARLIER, "earlier"));
        }
    }

    #[test]
    fn a_swap_cut_short_on_its_way_forward_or_back_ends_in_one_whole_plan() {
        for (failing, last) in (1..STEPS).flat_map(|failing| (failing..2 * STEPS).map(move |last| (failing, last))) {
            let (folder, outcome) = swapped(|step, _| step == failing || step > last);
            let is_undone = outcome.is_err_and(|error| error.cause().contains("as it was"));
            Swap::in_folder(folder.path()).finish_interrupted().unwrap();
            let expected = if is_undone { plan(EARLIER, "earlier") } else { plan(NEW, "new") };
            assert_eq!(contents(folder.path()), expected, "steps {failing} and after {last}");
        }
    }
}
