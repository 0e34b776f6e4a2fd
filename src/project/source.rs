//! One input file with the options for reading it.

use std::fmt::Display;
use std::path::PathBuf;

use super::ReadingSettings;
use super::setting::Usage;
use crate::base::error::Error;

#[derive(Debug, Clone)]
pub struct Source {
    pub path: PathBuf,
    /// The setting that named it, such as "sites"; empty if none did.
    pub layer: String,
    pub reading: ReadingSettings,
    /// The CRS is the whole layer's and the layer has other files, so it may be meant only for those.
    pub shares_crs: bool,
    /// It is only looked at, so it need not be fit to plan with.
    pub is_inspected: bool,
    /// Makes the choices that the first release made, to check a plan that it wrote.
    pub reads_as_first_release: bool,
}

impl Source {
    /// Whether its features are places for antennas.
    pub fn holds_poles(&self) -> bool {
        ["sites", "gateways", "fibre", "existing", "required"].contains(&self.layer.as_str())
    }

    /// Whether it is the ground that its features cover that counts.
    pub fn holds_outlines(&self) -> bool {
        ["buildings", "area", "districts", "excluded"].contains(&self.layer.as_str())
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy().into()
    }

    pub fn error(&self, cause: impl Display, remedy: impl Display) -> Error {
        Error::in_file(&self.path, cause, remedy)
    }

    /// The options that act while the file is opened and placed on Earth.
    fn opening_options(&self) -> [&Usage; 8] {
        let ReadingSettings { crs, layer, x_field, y_field, wkt_field, swap_xy, encoding, decimal, .. } = &self.reading;
        let [crs, layer, x, y, wkt, encoding] = [crs, layer, x_field, y_field, wkt_field, encoding].map(|o| &*o.usage);
        [crs, layer, x, y, wkt, encoding, &swap_xy.usage, &decimal.usage]
    }

    /// Whether opening this gives what opening `opened` gave. If so, the options that `opened` used count as used here.
    pub fn can_reuse(&self, opened: &Source) -> bool {
        let pairs = || self.opening_options().into_iter().zip(opened.opening_options());
        let is_alike = (&self.path, &self.layer, self.shares_crs) == (&opened.path, &opened.layer, opened.shares_crs)
            && pairs().all(|(own, other)| own.values == other.values);
        pairs().filter(|(_, other)| is_alike && other.is_used()).for_each(|(own, _)| own.mark_used());
        is_alike
    }
}
