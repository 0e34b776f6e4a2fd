//! Making a plan.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::time::Instant;

use crate::check::Evaluation;
use crate::error::{Error, Result};
use crate::input::{Inputs, Job};
use crate::network::{Network, unserved_reasons};
use crate::observer::Observer;
use crate::output::{self, Design, Folder, SETTINGS_FILE, Summary, name_stations};
use crate::project::{ProfileText, Settings};
use crate::radio::spread_access_channels;
use crate::solve::{self, Algorithm};
use crate::wording::rounded;

const PROFILE_FILE: &str = "profile.toml";

/// Reads the inputs, plans, checks the plan, and writes it to the folder that the `out` setting names.
///
/// # Errors
/// If an input is unusable or the folder cannot be written. The folder's earlier plan is then left whole.
pub fn plan(settings: &Settings, observer: &dyn Observer) -> Result<Summary> {
    plan_from(&mut Inputs::default(), settings, observer)
}

pub(super) fn plan_from(inputs: &mut Inputs, settings: &Settings, observer: &dyn Observer) -> Result<Summary> {
    let (out, observer) = (settings.out()?, &Stopwatch { observer, stages: Mutex::default() });
    observer.stage("Reading inputs");
    let job = inputs.load(settings, observer)?;
    let folder = Folder::claim(out, &settings.input_paths())?;
    let threads = settings.whole("threads").unwrap_or(0) as usize;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|cause| Error::new(format!("threads cannot be started: {cause}"), "use fewer, with --threads."))?;
    pool.install(|| solve_and_write(&job, settings, folder, observer))
}

fn solve_and_write(job: &Job, settings: &Settings, mut folder: Folder, observer: &Stopwatch) -> Result<Summary> {
    let Job { problem, catalogue } = job;
    observer.stage("Finding possible links");
    let network = Network::build(problem);
    let solution = solve::solve(&network, &solver_options(settings), observer)?;

    observer.stage("Checking the plan");
    let evaluation = Evaluation::of(problem, &solution.plan);
    if let Some(violation) = evaluation.violations.first() {
        return Err(Error::internal(format!("the plan fails its own check, so nothing was written: {violation:?}")));
    }
    let design = Design {
        problem,
        catalogue,
        plan: &solution.plan,
        evaluation: &evaluation,
        names: name_stations(&evaluation, &BTreeMap::new(), &BTreeSet::new()),
        access_channels: spread_access_channels(
            problem,
            &Vec::from_iter(evaluation.stations.keys().copied()),
            &BTreeMap::new(),
        ),
        reasons: unserved_reasons(&network, &solution.plan, None),
    };

    observer.stage("Writing the plan");
    let mut summary = Summary::of(&design, settings.number("alpha").unwrap_or(1.0));
    summary.lower_bound = solution.bound.routers;
    summary.optimal = solution.proof.map(|proof| proof.is_optimal);
    summary.gap =
        solution.proof.map(|_| rounded(1.0 - solution.bound.cost / solution.plan.cost(&problem.instance), 4).max(0.0));
    summary.stopped_early = observer.should_stop();
    output::write_plan(&design, &mut folder)?;
    keep_settings(settings, &mut folder)?;
    summary.stage_seconds = observer.seconds();
    folder.publish(&mut summary)?;
    Ok(summary)
}

fn solver_options(settings: &Settings) -> solve::Options {
    let algorithm = match settings.text("algorithm") {
        Some("ilsearch") => Algorithm::IlSearch,
        Some("exact") => Algorithm::Exact,
        _ => Algorithm::Improve,
    };
    solve::Options {
        algorithm,
        is_cold: settings.text("exact-start") == Some("nothing"),
        seed: settings.whole("seed").unwrap_or_default(),
        seconds: settings.number("time-limit"),
    }
}

/// The planner's own profile may change later, so the settings point to the folder's copy of it.
fn keep_settings(settings: &Settings, folder: &mut Folder) -> Result<()> {
    let (profile, mut kept) = (settings.profile()?, settings.clone());
    folder.write_text(PROFILE_FILE, &profile.toml)?;
    if !ProfileText::is_built_in(&profile.name) {
        kept.set("profile", folder.path().join(PROFILE_FILE).display())?;
    }
    folder.write_text(SETTINGS_FILE, &kept.to_toml(folder.path()))
}

/// Times the stages on their way to the observer.
struct Stopwatch<'a> {
    observer: &'a dyn Observer,
    stages: Mutex<Vec<(String, Instant)>>,
}

impl Stopwatch<'_> {
    fn seconds(&self) -> Vec<(String, f64)> {
        let stages = self.stages.lock().map(|stages| stages.clone()).unwrap_or_default();
        let ends = stages.iter().skip(1).map(|stage| stage.1).chain([Instant::now()]);
        stages
            .iter()
            .zip(ends)
            .map(|((name, start), end)| (name.clone(), rounded((end - *start).as_secs_f64(), 3)))
            .collect()
    }
}

impl Observer for Stopwatch<'_> {
    fn stage(&self, name: &str) {
        if let Ok(mut stages) = self.stages.lock() {
            stages.push((name.into(), Instant::now()));
        }
        self.observer.stage(name);
    }

    fn progress(&self, share: f64) {
        self.observer.progress(share);
    }

    fn note(&self, message: &str) {
        self.observer.note(message);
    }

    fn warning(&self, message: &str) {
        self.observer.warning(message);
    }

    fn should_stop(&self) -> bool {
        self.observer.should_stop()
    }
}
