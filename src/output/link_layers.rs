//! The layers of links: those in use, and those on standby.

use geo::LineString;

use super::Design;
use super::layers::{beside, mbps, yes_or_no};
use super::table::{Shape, Table, TableBuilder};
use crate::base::wording::rounded;
use crate::check::Link;
use crate::gis::LonLat;
use crate::radio::sight::Sight;

pub fn sight_word(sight: Sight) -> &'static str {
    match sight {
        Sight::Clear => "clear",
        Sight::Unknown => "unknown",
        Sight::Blocked => "blocked",
    }
}

/// With the columns that name their ends.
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
        .column("to_id", "To (parent)", |link| design.name(link.parent));
    table
}

pub fn backups(design: &Design) -> Table {
    let links: Vec<_> = design.stations().iter().filter_map(|(node, _)| design.evaluation.backups.get(node)).collect();
    let mut table = lines(design, "backups", "Standby links", &links);
    table
        .column("length_m", "Length (m)", |link| rounded(link.length_m, 2))
        .column("rate_mbps", "Rate (Mbps)", |link| link.rate_mbps)
        .column("load_mbps", "Load when in use (Mbps)", |link| mbps(link.load_mbps))
        .column("channel", "Channel", |link| usize::from(link.channel))
        .column("sight", "Line of sight", |link| sight_word(link.sight));
    table.finish()
}

pub fn links(design: &Design) -> Table {
    let links: Vec<_> = design.stations().iter().filter_map(|(node, _)| design.evaluation.links.get(node)).collect();
    let mut table = lines(design, "links", "Links", &links);
    table
        .column("length_m", "Length (m)", |link| rounded(link.length_m, 2))
        .column("rate_mbps", "Rate (Mbps)", |link| link.rate_mbps)
        .column("load_mbps", "Load (Mbps)", |link| mbps(link.load_mbps))
        .column("channel", "Channel", |link| usize::from(link.channel))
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
        let signal = |link: &Link| design.problem.profile.backhaul.signal(link.channel, link.length_m);
        table.column("signal_dbm", "Signal (dBm)", |link| signal(link).map(|(dbm, _)| rounded(dbm, 1))).column(
            "margin_db",
            "Margin (dB)",
            |link| signal(link).map(|(_, db)| rounded(db, 1)),
        );
        table.column("weather_radar", "Channel shared with weather radar", |link| {
            yes_or_no(airtime.is_weather_channel(link.channel))
        });
    }
    table.finish()
}
