//! Running a project's scenarios side by side.

use std::collections::BTreeSet;

use super::plan::plan_from;
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::input::Inputs;
use crate::output::{Comparison, Folder, Scenario};
use crate::project::{Config, Settings};

/// Plans each scenario into a folder of its own, reading each input once. One that fails does not stop the rest.
pub fn compare(settings: &Settings, observer: &dyn Observer) -> Result<Comparison> {
    let (scenarios, config) = (settings.scenarios()?, Config::of(settings)?);
    let out = config.out()?;
    let mut folder = Folder::claim(&out, &settings.input_paths())?;
    let (mut inputs, mut taken, mut comparison) = (Inputs::remembering(), BTreeSet::new(), Comparison::default());
    for (name, settings) in scenarios {
        let subfolder = folder_name(&name, &mut taken);
        observer.note(&format!("scenario \"{name}\""));
        let outcome = settings.and_then(|mut settings| {
            plan_from(&mut inputs, settings.set(config.main.out.name(), out.join(&subfolder).display())?, observer)
        });
        comparison.scenarios.push(Scenario { name, folder: subfolder, outcome });
    }
    comparison.write(&mut folder)?;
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
