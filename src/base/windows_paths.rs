//! Windows has two spellings of a path. People and most programs know `C:\x`; only `\\?\C:\x` may pass 260 characters.
//! Rust takes either at any length, so meshplan keeps the first, and gives the second only to GDAL.

use std::path::{Path, PathBuf};

const VERBATIM: &str = r"\\?\";
const VERBATIM_SHARE: &str = r"\\?\UNC\";
/// Leaves room for the endings that GDAL and SQLite add.
const LONGEST_PLAIN: usize = 240;

pub fn plain(path: PathBuf) -> PathBuf {
    path.to_str().filter(|_| cfg!(windows)).and_then(plain_text).map_or(path.clone(), PathBuf::from)
}

pub fn of_any_length(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).ok().filter(|_| cfg!(windows));
    whole.as_deref().and_then(Path::to_str).and_then(verbatim_text).map_or(path.into(), PathBuf::from)
}

fn plain_text(path: &str) -> Option<String> {
    match path.strip_prefix(VERBATIM_SHARE) {
        Some(rest) => Some(format!(r"\\{rest}")),
        None => path.strip_prefix(VERBATIM).filter(|rest| rest.get(1..3) == Some(r":\")).map(String::from),
    }
}

fn verbatim_text(path: &str) -> Option<String> {
    (path.len() > LONGEST_PLAIN && !path.starts_with(VERBATIM)).then(|| match path.strip_prefix(r"\\") {
        Some(rest) => format!("{VERBATIM_SHARE}{rest}"),
        None => format!("{VERBATIM}{path}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_path_on_a_drive_or_a_share_is_spelt_both_ways() {
        let long = "Töölö plan\\".repeat(30);
        for (usual, verbatim) in [(r"D:\", r"\\?\D:\"), (r"\\city\gis\", r"\\?\UNC\city\gis\")] {
            assert_eq!(verbatim_text(&format!("{usual}{long}")), Some(format!("{verbatim}{long}")));
            assert_eq!(plain_text(&format!("{verbatim}{long}")), Some(format!("{usual}{long}")));
            assert_eq!([verbatim_text(usual), verbatim_text(&format!("{verbatim}{long}"))], [None, None]);
        }
        assert_eq!(plain_text(r"\\?\Volume{1}\plan"), None);
    }
}
