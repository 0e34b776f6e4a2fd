//! Checking a plan folder against its inputs: the rules, and then every figure that it publishes.

mod layers;
mod lists;
mod summary;

use std::fmt;
use std::path::Path;

use super::decided;
use super::fingerprint::fingerprint;
use super::naming::Names;
use super::saved::SavedPlan;
use super::survey::Survey;
use crate::analysis::FullRule;
use crate::analysis::exposures_one_backup_at_a_time;
use crate::base::error::Result;
use crate::base::wording::{counted, listed};
use crate::check::{Evaluation, Subject, Topic, Violation};
use crate::gis::Compass;
use crate::input::{Inputs, Job};
use crate::model::{Decisions, Reason};
use crate::network::{Network, refuse_if_too_dense, unserved_reasons};
use crate::output::{Design, GEOPACKAGE_FILE, Layers, MATERIALS_FILE, lists_of_figures};
use crate::project::Config;

/// What `check` found. Printing it gives the output of `meshplan check`.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Broken rules, one sentence each.
    pub violations: Vec<String>,
    /// Figures in the folder that do not follow from its routers, parents and associations.
    pub wrong_figures: Vec<String>,
    /// What the planner should know though it fails nothing, such as a claim that could not be tested.
    pub warnings: Vec<String>,
}

impl Verdict {
    /// Whether the plan obeys every rule and reports itself truly.
    pub fn passed(&self) -> bool {
        self.violations.is_empty() && self.wrong_figures.is_empty()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.passed() {
            return writeln!(f, "The plan is valid.");
        }
        if self.violations.is_empty() {
            writeln!(f, "The routers, parents and associations obey every rule.")?;
        } else {
            writeln!(f, "The plan is not valid: {}.", counted(self.violations.len(), "violation"))?;
            self.violations.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        if !self.wrong_figures.is_empty() {
            writeln!(f, "Out of date, and not to be built from: {}.", counted(self.wrong_figures.len(), "figure"))?;
            self.wrong_figures.iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        writeln!(
            f,
            "For a valid, up-to-date plan as near to this one as can be: meshplan plan --from THIS_FOLDER --out NEW_FOLDER"
        )
    }
}

/// Recomputes the plan in `folder` from its layers and its inputs, edits included.
///
/// # Errors
/// If the folder or the inputs that made it cannot be read. A plan that breaks rules is not an error.
pub fn check(folder: impl AsRef<Path>) -> Result<Verdict> {
    // A planner may well name plan.qgz.
    let folder = folder.as_ref().parent().filter(|_| folder.as_ref().is_file()).unwrap_or(folder.as_ref());
    let saved = SavedPlan::read(folder)?;
    let today = verdict_on(folder, &saved, saved.inputs()?);
    if saved.summary.made_by.is_some() || today.as_ref().is_ok_and(Verdict::passed) {
        return today;
    }
    // The first release made other choices in reading, and its plans are judged by what it saw.
    let Ok(mut verdict) = verdict_on(folder, &saved, saved.inputs()?.like_first_release()) else { return today };
    if verdict.passed() {
        let finding = today.map_or_else(
            |error| error.cause().into(),
            |today| today.violations.into_iter().chain(today.wrong_figures).next().unwrap_or_default(),
        );
        verdict.warnings.push(format!(
            "this plan holds for its inputs as the first release read them, but not as they are read now ({finding}). \
             Plan again with --from before building."
        ));
    }
    Ok(verdict)
}

fn verdict_on(folder: &Path, saved: &SavedPlan, mut inputs: Inputs) -> Result<Verdict> {
    let config = Config::of(&saved.settings)?;
    let mut job = inputs.load(&config, &())?;
    let now = fingerprint(&job, &config)?;
    let is_same_job = saved
        .summary
        .job
        .as_ref()
        .is_some_and(|old| (&old.digest, old.excluded_sites) == (&now.digest, now.excluded_sites));
    let matched = saved.match_to(&mut job)?;
    let mut decisions = Decisions::default();
    decided::take(&mut decisions, &config.decided, &Names::new(&job, None)?, &())?;
    decided::apply(decisions, &mut job);
    job.catalogue.name_new_gateways(&matched.plan);
    refuse_if_too_dense(&job.problem)?;

    let (network, evaluation) = (Network::build(&job.problem), Evaluation::of(&job.problem, &matched.plan));
    let mut reasons = unserved_reasons(&network, &matched.plan, |point| matched.hindrance(point));
    let is_unmarked = saved.summary.made_by.is_none();
    if saved.summary.has_untested_reasons() {
        reasons.iter_mut().zip(&matched.reasons).for_each(|(reason, &said)| *reason = reason.and(said.or(*reason)));
    }
    let mut design = Design::new(&network, &job.catalogue, &matched.plan, &evaluation, reasons, &config);
    if saved.summary.has_untested_reasons() {
        blame_capacity_as_earlier_releases_did(&network, &mut design);
    }
    design.names = matched.names.clone();
    design.compass = Compass::on(&saved.summary.compass_date).unwrap_or(design.compass);
    let mut verdict =
        Verdict { violations: matched.faults.clone(), warnings: inputs.datums.differences(), ..Verdict::default() };
    verdict.warnings.extend(saved.edited_record(&config));
    let survey = Survey::read(&folder.join(GEOPACKAGE_FILE)).ok().flatten();
    if let Some(count @ 1..) = survey.map(|survey| survey.new_answers()) {
        let answers = counted(count, "new answer");
        verdict.warnings.push(format!(
            "the survey in {GEOPACKAGE_FILE} has {answers}, of which this plan knows nothing. Plan again with --from."
        ));
    }
    if is_unmarked {
        verdict.warnings.extend(count_backups_as_the_first_release_did(&mut design));
    }
    for violation in &evaluation.violations {
        // A backup is advice, so one that an edit has spoilt breaks no rule of the plan itself.
        let findings =
            if violation.topic == Topic::Backup { &mut verdict.wrong_figures } else { &mut verdict.violations };
        findings.push(worded(&job, &design, violation));
    }

    let layers = Layers::of(&design)?;
    layers::compare(&layers, saved, &matched.points, &mut verdict)?;
    summary::compare(&design, &config, saved, &mut verdict);
    summary::compare_bounds(&network, &design, &config, saved, is_same_job, &mut verdict);
    // The rest repeat the layers, and would only say the same again.
    if verdict.passed() {
        let lists = lists_of_figures(&design, &layers, &config);
        // The first release grouped its materials in more than one way.
        for list in lists.iter().filter(|list| !is_unmarked || list.file != MATERIALS_FILE) {
            lists::compare(list, folder, &mut verdict);
        }
        layers::compare_geopackage(&layers, saved, &mut verdict);
        let altered = saved.manifest.altered_documents(folder);
        verdict.wrong_figures.extend(altered.map(|name| format!("{name}: has been changed since it was written")));
    }
    Ok(verdict)
}

/// They named the backhaul's air wherever no other rule was full.
fn blame_capacity_as_earlier_releases_did(network: &Network, design: &mut Design) {
    for (point, (reason, rule)) in network.client_ids().zip(design.reasons.iter_mut().zip(&mut design.full_rules)) {
        if *reason == Some(Reason::NoWayFound) || rule.is_some() && network.covered_by[point].is_empty() {
            (*reason, *rule) = (Some(Reason::NoCapacity), Some(FullRule::BackhaulAir));
        }
    }
}

/// Gives a warning if that understates what a failure loses.
fn count_backups_as_the_first_release_did(design: &mut Design) -> Option<String> {
    let together =
        std::mem::replace(&mut design.exposures, exposures_one_backup_at_a_time(design.plan, design.evaluation));
    let understated =
        together.iter().filter(|(node, exposure)| exposure.station_mbps > design.exposures[node].station_mbps + 1e-6);
    let names = Vec::from_iter(understated.map(|(&node, _)| design.name(node)));
    (!names.is_empty()).then(|| {
        format!(
            "this plan counted its backups one at a time, so more is lost than it says if one of these fails: {}. \
             `meshplan plan --from` corrects the figures.",
            listed(&names)
        )
    })
}

fn worded(job: &Job, design: &Design, violation: &Violation) -> String {
    let subject = match violation.subject {
        Subject::Node(node) => match design.names.get(&node) {
            Some(name) => format!("{name} (site {})", job.catalogue.nodes[node].id),
            None => format!("site {}", job.catalogue.nodes[node].id),
        },
        Subject::Point(point) => format!("demand point {}", job.catalogue.demand[point].id),
        Subject::Plan => "the plan".into(),
    };
    format!("[{}] {subject} {}", violation.topic.name(), violation.detail)
}
