//! The layers of links: those in use, and those on standby.

use geo::LineString;

use super::Design;
use super::antennas::kind_word;
use super::layers::{beside, mbps, yes_or_no};
use super::table::{Shape, Table, TableBuilder};
use crate::base::wording::rounded;
use crate::check::Link;
use crate::gis::LonLat;
use crate::radio::channel_number;
use crate::radio::sight::Sight;

pub fn sight_word(sight: Sight) -> &'static str {
    match sight {
        Sight::Clear => "clear",
        Sight::Unknown => "unknown",
        Sight::Blocked => "blocked",
    }
}

/// With the columns that name their ends and their kind.
fn lines<'i, 'l>(
    design: &Design,
    name: &'static str,
    title: &'static str,
    links: &'i [&'l Link],
) -> TableBuilder<'i, &'l Link> {
    let line = |from: LonLat, to: LonLat| LineString(vec![from, beside(to, from)]).into();
    let lines = links.iter().map(|link| line(design.position(link.child), design.position(link.parent))).collect();
    let mut table = Table::build(name, title, Shape::Line, links, lines);
    table
        .column("from_id", "From (child)", |link| design.name(link.child))
        .column("to_id", "To (parent)", |link| design.name(link.parent))
        .column("kind", "Kind", |link| kind_word(link))
        .column("band_ghz", "Band (GHz)", |link| design.band_ghz(link));
    table
}

fn add_aims(design: &Design, table: &mut TableBuilder<&Link>) {
    if design.problem.profile.has_feeders() {
        table
            .column("device", "Child's aimed radio", |link| link.aim.map(|aim| design.device_name(aim.own)))
            .column("sector_device", "Parent's aimed radio", |link| {
                link.aim.map(|aim| design.device_name(aim.sector.device))
            })
            .column("sector_bearing_deg", "Its bearing (°)", |link| {
                link.aim.map(|aim| design.sector_bearing_deg(link.parent, aim.sector))
            })
            .column("sector_tilt_deg", "Its tilt (°)", |link| link.aim.map(|aim| aim.sector.tilt_deg()));
    }
}

pub fn backups(design: &Design) -> Table {
    let links: Vec<_> = design.stations().iter().filter_map(|(node, _)| design.evaluation.backups.get(node)).collect();
    let mut table = lines(design, "backups", "Standby links", &links);
    table
        .column("length_m", "Length (m)", |link| rounded(link.length_m, 2))
        .column("rate_mbps", "Rate (Mbps)", |link| link.rate_mbps)
        .column("load_mbps", "Load when in use (Mbps)", |link| mbps(link.load_mbps))
        .column("channel", "Channel", |link| channel_number(link.channel))
        .column("sight", "Line of sight", |link| sight_word(link.sight));
    add_aims(design, &mut table);
    table.finish()
}

pub fn links(design: &Design) -> Table {
    let links: Vec<_> = design.stations().iter().filter_map(|(node, _)| design.evaluation.links.get(node)).collect();
    let mut table = lines(design, "links", "Links", &links);
    table
        .column("length_m", "Length (m)", |link| rounded(link.length_m, 2))
        .column("rate_mbps", "Rate (Mbps)", |link| link.rate_mbps)
        .column("load_mbps", "Load (Mbps)", |link| mbps(link.load_mbps))
        .column("channel", "Channel", |link| channel_number(link.channel))
        .column("utilisation", "Utilisation (0 to 1)", |link| rounded(link.utilisation, 4))
        .column("sight", "Line of sight", |link| sight_word(link.sight))
        .column("phase", "Phase", |link| design.order.places.get(&link.child).map(|place| place.1))
        .column("lost_mbps", "Lost if it fails (Mbps)", |link| mbps(link.load_mbps))
        .column("lost_after_backup_mbps", "Lost even with the backup (Mbps)", |link| {
            mbps(design.exposure(link.child).uplink_mbps)
        })
        .column("single_point", "Single point of failure", |link| {
            yes_or_no(design.exposure(link.child).uplink_mbps > 0.0)
        });
    if let Some(airtime) = design.problem.profile.backhaul.airtime() {
        table.column("signal_dbm", "Signal (dBm)", |link| link.signal.map(|(dbm, _)| rounded(dbm, 1))).column(
            "margin_db",
            "Margin (dB)",
            |link| link.signal.map(|(_, db)| rounded(db, 1)),
        );
        table.column("weather_radar", "Channel shared with weather radar", |link| {
            yes_or_no(airtime.is_weather_channel(link.channel))
        });
    }
    add_aims(design, &mut table);
    table.finish()
}
