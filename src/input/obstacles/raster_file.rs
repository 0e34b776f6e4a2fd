//! One raster file: whether it holds heights, in what unit, and its cells in metres.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use gdal::raster::{ColorInterpretation, GdalDataType, RasterBand};
use gdal::{Dataset, GdalOpenFlags, GeoTransform, Metadata};

use crate::base::error::{Error, Result};
use crate::base::text::decode;
use crate::gis::{crs, gdal_setup, installation};
use crate::input::files::{ending, files_in, head};
use crate::project::{LengthUnit, Setting};

/// Files often hold -9999 or 3.4e38 without declaring it as their no-data value.
const POSSIBLE_HEIGHTS_M: std::ops::Range<f64> = -500.0..9000.0;
/// Beside a raster, GDAL may read these. It would open an overview or a mask with any driver, so never those.
const SIDECARS: [&str; 5] = ["tfw", "tifw", "tiffw", "wld", "prj"];
const PICTURE_REMEDY: &str = "give the height model itself, as a GeoTIFF of one band; in QGIS, export its raw data";

/// `--dsm` or `--dem`, with its options.
#[derive(Clone, Copy)]
pub struct RasterSettings<'a> {
    pub files: &'a Setting<Vec<PathBuf>>,
    pub crs: &'a Setting<Option<String>>,
    pub unit: &'a Setting<Option<LengthUnit>>,
    pub no_data: &'a Setting<Vec<String>>,
}

impl RasterSettings<'_> {
    fn no_data_ranges(&self) -> Result<Vec<RangeInclusive<f32>>> {
        let range = |text: &String| {
            let (low, high) = text.split_once("..").unwrap_or((text, text));
            let ends = low.trim().parse().ok().zip(high.trim().parse().ok());
            ends.map(|(low, high)| low..=high).filter(|range| !range.is_empty()).ok_or_else(|| {
                Error::new(
                    format!("{} \"{text}\" is no value or range", self.no_data.flag()),
                    "write it as -1, or as 0..2.",
                )
            })
        };
        self.no_data.get().iter().map(range).collect()
    }

    /// The files named, and the rasters in the folders named.
    pub fn paths(&self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for path in self.files.get() {
            if !std::fs::metadata(&path).map_err(|cause| Error::unreadable(&path, &cause))?.is_dir() {
                paths.push(path);
                continue;
            }
            let (all, before) = (files_in(&path), paths.len());
            paths.extend(all.iter().filter(|file| ["tif", "tiff", "asc"].contains(&ending(file).as_str())).cloned());
            if paths.len() == before {
                all.iter().try_for_each(|file| refuse_other_kinds(file))?;
                return Err(Error::in_file(
                    &path,
                    "the folder holds no GeoTIFF or ASCII grid",
                    "name the folder of the tiles.",
                ));
            }
        }
        Ok(paths)
    }
}

/// What a file says of itself. It is open only while its cells are read, as a folder may hold thousands.
pub struct RasterFile {
    pub path: PathBuf,
    pub crs: String,
    pub transform: GeoTransform,
    /// Columns and rows.
    pub size: (usize, usize),
    /// The length of its unit, or why that is not known; only a file that is needed has to say.
    unit_m: Result<Option<f64>>,
    /// Whole numbers to 255, which a picture holds as well as a height model may.
    pub holds_bytes: bool,
    is_masked: bool,
    /// Beside what the file declares, in its own numbers.
    no_data: Vec<RangeInclusive<f32>>,
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::in_file(
        path,
        format!("it cannot be read as a raster: {cause}"),
        "open it in QGIS, and save it as a GeoTIFF.",
    )
}

pub fn picture(path: &Path, sign: &str, settings: &RasterSettings) -> Error {
    let remedy = format!("{PICTURE_REMEDY}. If these are heights after all, add {} m.", settings.unit.flag());
    Error::in_file(path, format!("{sign}, so it is likely a picture, such as a hillshade, and not heights"), remedy)
}

fn refuse_other_kinds(path: &Path) -> Result<()> {
    let head = head(path)?;
    let (cause, remedy) = match () {
        _ if head.starts_with(b"LASF") => (
            "it is a lidar point cloud, and not yet a raster",
            "in QGIS, use \"Export to raster\" under Point cloud conversion, with cells of 1 or 2 m.".into(),
        ),
        _ if head.starts_with(b"\x89PNG") || head.starts_with(b"\xFF\xD8\xFF") => {
            ("it is a picture, and not heights", format!("{PICTURE_REMEDY}."))
        }
        _ if head.starts_with(b"PK") || head.starts_with(b"\x1F\x8B") => {
            ("it is an archive", "unpack it, and name the tiles or their folder.".into())
        }
        _ if String::from_utf8_lossy(&head).contains("<VRTDataset") => (
            "it is a VRT file, which only points to other files",
            "name the tiles themselves or their folder, or merge them in QGIS.".into(),
        ),
        _ => return Ok(()),
    };
    Err(Error::in_file(path, cause, remedy))
}

fn open(path: &Path) -> Result<Dataset> {
    installation::require_driver(if ending(path) == "asc" { "AAIGrid" } else { "GTiff" })?;
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let endings = SIDECARS.into_iter().flat_map(|ending| [ending.into(), ending.to_uppercase()]);
    let beside = endings
        .map(|ending: String| path.with_extension(ending))
        .chain([path.with_added_extension("aux.xml"), path.into()]);
    let siblings = Vec::from_iter(beside.filter(|file| file.is_file()).map(|file| name(&file)));
    let siblings = Vec::from_iter(siblings.iter().map(String::as_str));
    let dataset =
        gdal_setup::open_among(path, GdalOpenFlags::GDAL_OF_RASTER, &["GTiff", "AAIGrid"], &[], Some(&siblings));
    let is_known = ["tif", "tiff", "asc"].contains(&ending(path).as_str());
    let dataset =
        dataset.map_err(|cause| damaged(path, if is_known { &cause } else { "it is no GeoTIFF or ASCII grid" }))?;
    match dataset.metadata_item("OVERVIEW_FILE", "OVERVIEWS") {
        Some(_) => Err(damaged(path, "it points to another file for its overviews")),
        None => Ok(dataset),
    }
}

impl RasterFile {
    pub fn examine(path: &Path, settings: &RasterSettings, reads_as_first_release: bool) -> Result<Self> {
        refuse_other_kinds(path)?;
        let dataset = open(path)?;
        let band = dataset.rasterband(1).map_err(|cause| damaged(path, cause))?;
        if dataset.raster_count() > 2 {
            let cause = "it has several bands, so it is a picture and not heights";
            return Err(Error::in_file(path, cause, format!("{PICTURE_REMEDY}.")));
        }
        let holds_bytes = band.band_type() == GdalDataType::UInt8 && !reads_as_first_release;
        if holds_bytes && settings.unit.peek().is_none() {
            return Err(picture(path, "it holds only whole numbers from 0 to 255", settings));
        }
        let declared = dataset.spatial_ref().ok().and_then(|crs| crs::definition_of(&crs));
        let unusable = || {
            Error::in_file(path, "it has no usable coordinate system", format!("name it with {}.", settings.crs.flag()))
        };
        let definition = settings.crs.get().or(declared.clone()).ok_or_else(unusable)?;
        let crs = crs::parse(&definition).ok_or_else(unusable)?;
        let of_crs_m = || {
            // GDAL drops the vertical part of an Esri .prj.
            let prj = std::fs::read(path.with_extension("prj"))
                .ok()
                .map(|bytes| decode(bytes, None).0)
                .filter(|text| text.contains('['));
            let definitions = [Some(&definition), declared.as_ref(), prj.as_ref()].into_iter().flatten();
            definitions.filter_map(|text| crs::vertical_unit_m(&crs::parse(text)?)).next()
        };
        let said = band.unit().to_lowercase();
        let is_feet = ["ft", "foot", "feet"].iter().any(|word| said.contains(word));
        let unit = settings.unit.get().or(LengthUnit::named(&said)).or(is_feet.then_some(LengthUnit::Feet));
        let unit_m = match unit.map(LengthUnit::metres).or_else(of_crs_m) {
            None if !said.is_empty() || crs.is_projected() && crs.linear_units() != 1.0 => {
                let remedy = format!("add {0} m or {0} ft.", settings.unit.flag());
                Err(Error::in_file(path, "its heights could be metres or feet", remedy))
            }
            unit_m => Ok(unit_m),
        };
        let unplaced = |_| {
            Error::in_file(path, "it is not georeferenced", "give it with its world file, or save it as a GeoTIFF.")
        };
        Ok(Self {
            path: path.into(),
            transform: dataset.geo_transform().map_err(unplaced)?,
            size: dataset.raster_size(),
            crs: definition,
            unit_m,
            holds_bytes,
            is_masked: !reads_as_first_release,
            no_data: settings.no_data_ranges()?,
        })
    }

    pub fn states_unit(&self) -> bool {
        !matches!(self.unit_m, Ok(None))
    }

    pub fn open(&self) -> Result<Cells<'_>> {
        let mask_path = self.path.with_added_extension("msk");
        let mask = (self.is_masked && mask_path.is_file()).then(|| open(&mask_path)).transpose()?;
        Ok(Cells { file: self, dataset: open(&self.path)?, mask, unit_m: self.unit_m.clone()?.unwrap_or(1.0) })
    }
}

pub struct Cells<'a> {
    file: &'a RasterFile,
    dataset: Dataset,
    /// From the file beside it.
    mask: Option<Dataset>,
    unit_m: f64,
}

impl Cells<'_> {
    /// A window, row by row, with NaN where there is no data.
    pub fn metres(&self, (column, row): (usize, usize), size: (usize, usize)) -> Result<Vec<f32>> {
        let failed = |cause: gdal::errors::GdalError| {
            damaged(&self.file.path, gdal_setup::take_failure().unwrap_or(cause.to_string()))
        };
        let read = |band: &RasterBand| {
            let window = band.read_as::<f32>((column as isize, row as isize), size, size, None);
            window.map(|window| window.into_shape_and_vec().1).map_err(failed)
        };
        let band = self.dataset.rasterband(1).map_err(failed)?;
        let (no_data, scale, offset) =
            (band.no_data_value(), band.scale().unwrap_or(1.0), band.offset().unwrap_or(0.0));
        let mut cells = read(&band)?;
        for cell in &mut cells {
            let metres = (f64::from(*cell) * scale + offset) * self.unit_m;
            // In a small unit, -9999 would pass for a height.
            let is_marker = no_data.is_some_and(|marker| marker as f32 == *cell)
                || [-9999.0, -32767.0, -32768.0].contains(cell)
                || self.file.no_data.iter().any(|range| range.contains(cell));
            *cell = if POSSIBLE_HEIGHTS_M.contains(&metres) && !is_marker { metres as f32 } else { f32::NAN };
        }
        // GDAL takes an alpha band for a mask only if it holds whole numbers.
        let alpha = self
            .dataset
            .rasterband(2)
            .ok()
            .filter(|band| band.color_interpretation() == ColorInterpretation::AlphaBand);
        let inner = band.mask_flags().is_ok_and(|flags| flags.is_per_dataset()).then(|| band.open_mask_band());
        let beside = self.mask.as_ref().map(|mask| mask.rasterband(1));
        for mask in [alpha.map(Ok), inner, beside].into_iter().flatten().filter(|_| self.file.is_masked) {
            let opacities = read(&mask.map_err(failed)?)?;
            cells
                .iter_mut()
                .zip(opacities)
                .filter(|(_, opacity)| *opacity == 0.0)
                .for_each(|(cell, _)| *cell = f32::NAN);
        }
        gdal_setup::take_failure();
        Ok(cells)
    }
}
