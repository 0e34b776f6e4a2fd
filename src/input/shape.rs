//! Any geometry as the points that stand for it.

use gdal::vector::{Geometry as OgrGeometry, ToGdal};
use gdal_sys::{OGRGeometryH, OGRwkbGeometryType as Type};
use geo::{Coord, Distance, Euclidean, Geometry, Length, LineString, MultiPolygon, Polygon};

/// Collections deeper than this are not real data.
const MAX_NESTING: usize = 8;

#[derive(Debug, Clone, Default)]
pub struct Shape {
    /// Every point of a multi-point, a point inside a polygon, or the middle of a line. Never empty.
    pub points: Vec<Coord>,
    pub outline: Option<MultiPolygon>,
    /// Empty unless it has nothing but lines.
    pub lines: Vec<LineString>,
}

#[derive(Default)]
struct Parts {
    points: Vec<Coord>,
    lines: Vec<LineString>,
    polygons: Vec<Polygon>,
}

/// A geometry that GDAL has made for us to free.
struct Owned(OGRGeometryH);

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone, and GDAL accepts a null.
        unsafe { gdal_sys::OGR_G_DestroyGeometry(self.0) }
    }
}

impl Shape {
    pub fn point(at: Coord) -> Self {
        Self { points: vec![at], ..Self::default() }
    }

    pub fn of_geo(geometry: &Geometry) -> Result<Self, String> {
        match geometry {
            Geometry::Point(at) if is_number(&at.0) => Ok(Self::point(at.0)),
            _ => Self::of(Some(&geometry.to_gdal().map_err(|_| "its geometry cannot be read")?)),
        }
    }

    /// Lines that all close, or as good as close, as the ground that they enclose.
    pub fn enclosed(&self) -> Option<Self> {
        let closes = |line: &LineString| {
            line.0.len() >= 4
                && Euclidean.distance(line.0[0], line.0[line.0.len() - 1]) <= Euclidean.length(line) / 100.0
        };
        let (first, others) = self.lines.split_first().filter(|_| self.lines.iter().all(closes))?;
        // Mending sorts out which rings are courtyards and which stand apart.
        Self::of_geo(&Polygon::new(first.clone(), others.to_vec()).into()).ok().filter(|shape| shape.outline.is_some())
    }

    /// Its lines as walls of no thickness.
    pub fn as_walls(&self) -> MultiPolygon {
        let there_and_back = |line: &LineString| line.coords().chain(line.coords().rev()).copied().collect();
        self.lines.iter().map(|line| Polygon::new(there_and_back(line), Vec::new())).collect()
    }

    /// The error says why the geometry gives no position.
    pub fn of(geometry: Option<&OgrGeometry>) -> Result<Self, String> {
        // SAFETY: the handle is borrowed from `geometry` for this call only.
        let handle = unsafe { geometry.ok_or("it has no geometry")?.c_geometry() };
        let parts = Parts::of(handle);
        let rings = parts.polygons.iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
        let corners = rings.chain(&parts.lines).flat_map(|line| &line.0).chain(&parts.points);
        if corners.into_iter().any(|at| !is_number(at)) {
            return Err("its coordinates are not numbers".into());
        }
        if parts.polygons.is_empty() {
            return parts.without_area();
        }
        // SAFETY: every handle is checked for null by `Parts::of` or before use, and freed by `Owned`.
        unsafe {
            let mended = (gdal_sys::OGR_G_IsValid(handle) == 0).then(|| Owned(gdal_sys::OGR_G_MakeValid(handle)));
            let handle = mended.as_ref().map(|owned| owned.0).filter(|mended| !mended.is_null()).unwrap_or(handle);
            let parts = if mended.is_some() { Parts::of(handle) } else { parts };
            let inside = Parts::of(Owned(gdal_sys::OGR_G_PointOnSurface(handle)).0).points.pop();
            // GEOS complains of the very faults that were just mended.
            crate::gis::gdal_setup::take_failure();
            match inside.or_else(|| Some(parts.polygons.first()?.exterior().0[0])) {
                Some(at) if !parts.polygons.is_empty() => {
                    Ok(Self { points: vec![at], outline: Some(MultiPolygon(parts.polygons)), lines: Vec::new() })
                }
                _ => parts.without_area(),
            }
        }
    }
}

impl Parts {
    fn of(handle: OGRGeometryH) -> Self {
        let mut parts = Self::default();
        // SAFETY: callers pass a live geometry or null.
        unsafe { parts.collect(handle, 0) };
        parts
    }

    unsafe fn collect(&mut self, handle: OGRGeometryH, depth: usize) {
        // SAFETY: the handle is live, and members are only read within their counts.
        unsafe {
            if handle.is_null() || depth > MAX_NESTING || gdal_sys::OGR_G_IsEmpty(handle) != 0 {
                return;
            }
            if depth == 0 && gdal_sys::OGR_G_HasCurveGeometry(handle, 0) != 0 {
                return self.collect(Owned(gdal_sys::OGR_G_GetLinearGeometry(handle, 0.0, std::ptr::null_mut())).0, 1);
            }
            let corner = |of, index| Coord { x: gdal_sys::OGR_G_GetX(of, index), y: gdal_sys::OGR_G_GetY(of, index) };
            let line =
                |of| (0..gdal_sys::OGR_G_GetPointCount(of)).map(|index| corner(of, index)).collect::<LineString>();
            let members = || {
                (0..gdal_sys::OGR_G_GetGeometryCount(handle)).map(|index| gdal_sys::OGR_G_GetGeometryRef(handle, index))
            };
            match gdal_sys::OGR_GT_Flatten(gdal_sys::OGR_G_GetGeometryType(handle)) {
                Type::wkbPoint => self.points.push(corner(handle, 0)),
                Type::wkbLineString => self.lines.push(line(handle)),
                Type::wkbPolygon | Type::wkbTriangle => {
                    let mut rings = members().map(line).filter(|ring| !ring.0.is_empty());
                    self.polygons.extend(rings.next().map(|exterior| Polygon::new(exterior, rings.collect())));
                }
                _ => members().for_each(|member| self.collect(member, depth + 1)),
            }
        }
    }

    fn without_area(self) -> Result<Shape, String> {
        if !self.points.is_empty() {
            return Ok(Shape { points: self.points, ..Shape::default() });
        }
        let longest = self.lines.iter().max_by(|a, b| Euclidean.length(*a).total_cmp(&Euclidean.length(*b)));
        let middle = |line: &LineString| {
            let mut left = Euclidean.length(line) / 2.0;
            for segment in line.lines() {
                let length = Euclidean.length(&segment);
                if left < length {
                    return segment.start + segment.delta() * (left / length);
                }
                left -= length;
            }
            line.0[0]
        };
        let at = longest.map(middle).ok_or("its geometry is empty")?;
        Ok(Shape { lines: self.lines, ..Shape::point(at) })
    }
}

fn is_number(at: &Coord) -> bool {
    at.x.abs() < 1e12 && at.y.abs() < 1e12
}
