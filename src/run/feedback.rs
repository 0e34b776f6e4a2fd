//! All that has been decided of single poles and links, from the oldest word to the newest.

use std::path::Path;

use super::conflicts::SurveyConflicts;
use super::decided;
use super::hand_edits::{self, Move};
use super::naming::Names;
use super::survey::Survey;
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::base::wording::counted;
use crate::model::{Decisions, Remarks};
use crate::output::GEOPACKAGE_FILE;
use crate::project::{Config, DecidedSettings};

/// The earlier plan's settings, its own survey, the surveys returned, the moves by hand, and last the run's own settings.
pub fn gather(
    config: &Config,
    inherited: Option<&DecidedSettings>,
    moves: &[Move],
    names: &Names,
    observer: &dyn Observer,
) -> Result<(Decisions, Remarks)> {
    let (mut decisions, mut remarks, settings) = (Decisions::default(), Remarks::default(), &config.decided);
    inherited.iter().try_for_each(|old| decided::take(&mut decisions, old, names, observer))?;
    let own = settings.from.peek().as_ref().map(|folder| folder.join(GEOPACKAGE_FILE)).filter(|path| path.exists());
    let returned = settings.surveys.get().into_iter().map(|path| (path, true));
    let (mut conflicts, mut taken_in) = (SurveyConflicts::default(), Vec::new());
    for (path, is_returned) in own.map(|path| (path, false)).into_iter().chain(returned) {
        let survey = Survey::read(&path)?;
        if survey.is_none() && is_returned {
            return Err(Error::in_file(
                &path,
                "it holds no survey",
                format!("give {} a copy of a plan's {GEOPACKAGE_FILE}.", settings.surveys.flag()),
            ));
        }
        let Some(survey) = survey else { continue };
        if !is_returned {
            remarks = survey.old_remarks(names);
        }
        let (orphans, file) = (survey.take(&mut decisions, &mut remarks, &mut conflicts, names)?, path.display());
        match survey.new_answers() {
            0 if is_returned => observer
                .warning(&format!("{} {file} holds no new answer. Were its edits saved?", settings.surveys.flag())),
            0 => {}
            count => {
                observer.note(&format!("{file}: {} taken from its survey.", counted(count - orphans, "new answer")))
            }
        }
        if orphans > 0 {
            observer.warning(&format!(
                "{file}: {} about poles that are no longer among the sites.",
                counted(orphans, "answer")
            ));
        }
        taken_in.extend((orphans == 0).then_some(survey));
    }
    hand_edits::decide(moves, &mut decisions, names, observer);
    decided::take(&mut decisions, settings, names, observer)?;
    refuse_to_lose_answers(&config.out()?, &taken_in)?;
    if config.costs.budget.peek().is_some() && decisions.fates.keys().any(|&node| decisions.is_built(node)) {
        observer.note("what is built costs nothing more, so all of --budget is for the rest.");
    }
    Ok((decisions, remarks))
}

/// A crew's day is not overwritten, unless this plan has taken it in.
fn refuse_to_lose_answers(out: &Path, taken_in: &[Survey]) -> Result<()> {
    let path = out.join(GEOPACKAGE_FILE);
    let Some(survey) = Survey::read(&path).ok().flatten().filter(|survey| survey.new_answers() > 0) else {
        return Ok(());
    };
    if survey.is_among(taken_in) {
        return Ok(());
    }
    Err(Error::in_file(
        &path,
        format!("its survey has {}, which the new plan would overwrite", counted(survey.new_answers(), "new answer")),
        "choose another folder with --out, and name this one with --from to plan with them. To drop them, delete that file.",
    ))
}
