//! Reading the links of a saved plan back as uplinks.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::Job;
use crate::model::{Aim, Channel, NodeId, Sector, Uplink};
use crate::output::SavedFeature;
use crate::radio::{channel_at_60_ghz, is_60_ghz};

/// A layer of links, by the names of their ends.
pub struct SavedLinks<'s> {
    job: &'s Job,
    by_child: BTreeMap<String, &'s SavedFeature>,
    /// The channels of the mesh's links into each parent.
    downlinks: BTreeMap<String, BTreeSet<Channel>>,
}

fn is_feeder(link: &SavedFeature) -> bool {
    link.text("kind").is_some_and(|kind| kind.eq_ignore_ascii_case("feeder"))
}

fn channel_of(link: &SavedFeature) -> Option<Channel> {
    let number = link.text("channel")?.parse().ok()?;
    Some(if is_feeder(link) && link.cell("band_ghz").as_f64() == Some(60.0) {
        channel_at_60_ghz(number)
    } else {
        number
    })
}

impl<'s> SavedLinks<'s> {
    pub fn of(job: &'s Job, layer: &'s [SavedFeature]) -> Self {
        let mut downlinks = BTreeMap::<_, BTreeSet<_>>::new();
        for link in layer.iter().filter(|link| !is_feeder(link)) {
            if let Some((parent, channel)) = link.text("to_id").zip(channel_of(link)) {
                downlinks.entry(parent).or_default().insert(channel);
            }
        }
        Self { job, by_child: layer.iter().filter_map(|link| Some((link.text("from_id")?, link))).collect(), downlinks }
    }

    /// Where a link's level is its channel, the channel is no decision.
    pub fn mesh(&self, parent: NodeId, channel: Option<Channel>) -> Uplink {
        Uplink::mesh(
            parent,
            self.job.problem.profile.backhaul.airtime().map_or(0, |airtime| channel.unwrap_or(airtime.channels[0])),
        )
    }

    /// Each end is a node and its name. A router that has been moved to another parent keeps its link's channel if
    /// one of that parent's `radios` can have it, and else joins the parent's. If it had a feeder, it gets a sector of
    /// its own there.
    pub fn uplink(&self, child: (NodeId, &str), parent: (NodeId, &str), radios: usize) -> Uplink {
        let own = self.by_child.get(child.1).copied();
        let unchanged = own.filter(|link| link.text("to_id").as_deref() == Some(parent.1)).and_then(channel_of);
        let (stated, in_use) = (own.and_then(channel_of), self.downlinks.get(parent.1));
        let fits = |channel: &Channel| in_use.is_none_or(|in_use| in_use.contains(channel) || in_use.len() < radios);
        let channel = unchanged.or(stated.filter(fits)).or(in_use.and_then(BTreeSet::first).copied());
        self.feeder(child, parent).unwrap_or(self.mesh(parent.0, channel))
    }

    /// `None` unless the child's link is one, and the job has feeders. Radios that are not named are the first of the band.
    pub fn feeder(&self, child: (NodeId, &str), (parent, parent_name): (NodeId, &str)) -> Option<Uplink> {
        let (link, catalogue) =
            (self.by_child.get(child.1).filter(|link| is_feeder(link))?, self.job.problem.profile.given_devices()?);
        let channel = channel_of(link)?;
        let of_band =
            || catalogue.feeders().find(|(_, feeder)| feeder.is_60_ghz == is_60_ghz(channel)).map(|(device, _)| device);
        let device = |column| {
            link.text(column)
                .and_then(|name| catalogue.named(&name))
                .filter(|&device| catalogue.feeder(device).is_some())
                .or_else(of_band)
        };
        let angle = |column| {
            link.cell(column)
                .as_f64()
                .filter(|deg| deg.is_finite() && link.text("to_id").as_deref() == Some(parent_name))
        };
        let way = self.job.problem.direction(parent, child.0);
        let bearing_deg = angle("sector_bearing_deg")
            .map_or(way.bearing_deg(), |deg| deg - self.job.catalogue.convergence_deg(parent));
        let sector =
            Sector::new(device("sector_device")?, bearing_deg, angle("sector_tilt_deg").unwrap_or(way.tilt_deg()));
        Some(Uplink { parent, channel, aim: Some(Aim { own: device("device")?, sector }) })
    }
}
