//! Reading a plan folder back, edits and all.

use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::base::text::decode;
use crate::gis::Datums;
use crate::input::Inputs;
use crate::model::Reason;
use crate::output::{
    Manifest, SETTINGS_FILE, SUMMARY_FILE, SavedFeature, Summary, SummaryFile, TRANSFORMATIONS_FILE,
    finish_interrupted_write, read_layer,
};
use crate::project::{Config, Settings, check_version};

pub const PROFILE_FILE: &str = "profile.toml";

pub struct SavedPlan {
    pub folder: PathBuf,
    pub summary: Summary,
    /// The summary as it is written, without defaults for what it lacks.
    pub stated: serde_json::Value,
    pub manifest: Manifest,
    /// The settings that made it. If the folder has moved without its inputs, they are sought where they were.
    pub settings: Settings,
    pub routers: Vec<SavedFeature>,
    pub links: Vec<SavedFeature>,
    /// Empty where the folder has no such layer.
    pub backups: Vec<SavedFeature>,
    pub demand: Vec<SavedFeature>,
}

impl SavedPlan {
    pub fn read(folder: &Path) -> Result<Self> {
        finish_interrupted_write(folder)?;
        let (path, remedy) = (folder.join(SUMMARY_FILE), "name a folder that `meshplan plan` wrote.");
        let bytes =
            std::fs::read(&path).map_err(|cause| Error::in_file(&path, format!("cannot be read: {cause}"), remedy))?;
        let damaged = |cause| Error::in_file(&path, format!("it is not a plan's summary: {cause}"), remedy);
        let SummaryFile::<Summary> { summary, manifest } = serde_json::from_slice(&bytes).map_err(damaged)?;
        check_version(Some(summary.format_version)).map_err(|error| error.within(path.display()))?;
        let mut settings = Settings::from_file(folder.join(SETTINGS_FILE))?;
        settings.fall_back_on(&Settings::from_file_in(&folder.join(SETTINGS_FILE), Path::new(&manifest.written_to))?);
        let layer = |name: &str| read_layer(&folder.join(format!("{name}.geojson")));
        Ok(Self {
            folder: folder.into(),
            summary,
            stated: serde_json::from_slice(&bytes).map_err(damaged)?,
            manifest,
            settings,
            routers: layer("routers")?,
            links: layer("links")?,
            backups: if folder.join("backups.geojson").exists() { layer("backups")? } else { Vec::new() },
            demand: layer("demand")?,
        })
    }

    /// A warning, if the folder's profile has been edited and is not the one that its settings name.
    pub fn edited_record(&self, config: &Config) -> Option<String> {
        let (saved, named) =
            (std::fs::read_to_string(self.folder.join(PROFILE_FILE)).ok()?, config.profile_text().ok()?);
        let is_same = |text: &String| text.lines().eq(saved.lines());
        (!is_same(&named.toml) && !is_same(&named.as_planned(&config.radios).ok()?)).then(|| {
            format!(
                "{PROFILE_FILE} differs from the radios that the plan's settings give, and is not read. To plan with \
                 it, name a copy of it with --profile."
            )
        })
    }

    /// A reader that places the inputs as they were placed for this plan.
    pub fn inputs(&self) -> Result<Inputs> {
        let path = self.folder.join(TRANSFORMATIONS_FILE);
        let datums = match std::fs::read_to_string(&path) {
            Ok(text) => Datums::from_json(&text).map_err(|cause| {
                Error::in_file(
                    &path,
                    format!("it is damaged: {cause}"),
                    "restore it, or delete it to use this machine's own.",
                )
            })?,
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Datums::default(),
            Err(cause) => return Err(Error::unreadable(&path, &cause)),
        };
        Ok(Inputs::on(datums))
    }
}

/// Why a feature of the demand layer is said to be unserved.
pub fn stated_reason(feature: &SavedFeature) -> Option<Reason> {
    let code = feature.text("reason").filter(|_| feature.text("router_id").is_none())?;
    Reason::ALL.into_iter().find(|reason| reason.code() == code)
}

/// The header and the rows of a CSV file; `None` if the file is not there.
pub fn read_list(file: &Path) -> Option<(Vec<String>, Vec<csv::StringRecord>)> {
    let text = decode(std::fs::read(file).ok()?, None).0;
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(text.as_bytes());
    let header = reader.headers().map_or(Vec::new(), |names| names.iter().map(String::from).collect());
    Some((header, reader.records().flatten().collect()))
}
