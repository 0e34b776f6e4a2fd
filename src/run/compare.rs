//! Running a project's scenarios side by side.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::plan::plan_from;
use super::saved::SavedPlan;
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::input::Inputs;
use crate::output::{Comparison, Folder, Scenario};
use crate::project::{Config, Settings, real_path};

/// Plans each scenario into a folder of its own, reading each input once. One that fails does not stop the rest.
/// The `finished` plans are set beside them as they stand.
pub fn compare(settings: &Settings, finished: &[PathBuf], observer: &dyn Observer) -> Result<Comparison> {
    let scenarios = if finished.is_empty() || settings.has_scenarios() { settings.scenarios()? } else { Vec::new() };
    let config = Config::of(settings)?;
    let as_scenario = |folder: &PathBuf| {
        let (folder, outcome) = (real_path(folder), Ok(SavedPlan::read(folder)?.summary));
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into();
        Ok(Scenario { name, folder: folder.display().to_string(), outcome })
    };
    let mut comparison = Comparison { scenarios: finished.iter().map(as_scenario).collect::<Result<_>>()? };
    let out = config.out()?;
    let folder = Folder::claim(&out, &[&settings.input_paths(), finished].concat())?;
    let (mut inputs, mut taken) = (Inputs::remembering(), BTreeSet::new());
    for (name, settings) in scenarios {
        let subfolder = folder_name(&name, &mut taken);
        observer.note(&format!("scenario \"{name}\""));
        let outcome = settings.and_then(|mut settings| {
            plan_from(&mut inputs, settings.set(config.main.out.name(), out.join(&subfolder).display())?, observer)
        });
        comparison.scenarios.push(Scenario { name, folder: subfolder, outcome });
    }
    comparison.write(&folder)?;
    folder.publish(&comparison.to_json())?;
    Ok(comparison)
}

/// Plain enough for any file system, and unlike those before it even where case is ignored.
fn folder_name(name: &str, taken: &mut BTreeSet<String>) -> String {
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
    let plain: String = if words.is_empty() { "scenario".into() } else { words.join("-").chars().take(60).collect() };
    let mut numbered = (1..).map(|number| if number == 1 { plain.clone() } else { format!("{plain}-{number}") });
    numbered.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}
