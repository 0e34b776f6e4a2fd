//! Which channels a profile's backhaul uses, and the most power on each.

use super::RadioSettings;
use super::ranges::within;
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::model::Channel;
use crate::radio::{NAMED_REGIONS, Region, channel_exists};

/// What the `[radio]` section says of channels.
pub struct ChannelWishes<'a> {
    pub band_ghz: f64,
    pub width_mhz: u16,
    pub region: &'a str,
    pub channels: Option<&'a [Channel]>,
    pub max_eirp_dbm: Option<f64>,
    pub enforce_region: bool,
}

pub struct ChannelPlan {
    pub region: Region,
    /// Sorted by channel, and never empty.
    pub limits_dbm: Vec<(Channel, f64)>,
    /// If not, all channels have one limit, and those beyond the region's rules are let through.
    pub is_enforced: bool,
    width_mhz: u16,
}

fn region_named(name: &str) -> Result<Region> {
    Region::find(name).ok_or_else(|| {
        let remedy = format!(
            "give a country's two-letter ISO code, such as ca, de or gb, or one of: {}.",
            listed(NAMED_REGIONS)
        );
        Error::new(format!("no outdoor channels are known for the region \"{name}\""), remedy)
    })
}

fn joined(channels: impl IntoIterator<Item = Channel>) -> String {
    Vec::from_iter(channels.into_iter().map(|channel| channel.to_string())).join(", ")
}

impl ChannelPlan {
    pub fn new(wishes: &ChannelWishes, settings: &RadioSettings) -> Result<Self> {
        let (is_5_ghz, width_mhz) = (wishes.band_ghz == 5.0, wishes.width_mhz);
        if !(is_5_ghz && [20, 40, 80].contains(&width_mhz) || wishes.band_ghz == 2.4 && width_mhz == 20) {
            return Err(Error::new(
                "band_ghz and width_mhz do not go together",
                "use 5 with 20, 40 or 80, or 2.4 with 20.",
            ));
        }
        let region = region_named(&settings.region.get().as_deref().unwrap_or(wishes.region).to_lowercase())?;
        let is_enforced = wishes.enforce_region || !region.is_named();
        let usual = region.usual_channels(is_5_ghz, width_mhz);
        let own = own_channels(wishes, settings)?;
        if own.is_none() && usual.is_empty() {
            return Err(Error::new(
                format!(
                    "the region {} has no outdoor channel of {width_mhz} MHz at {} GHz",
                    region.name, wishes.band_ghz
                ),
                "check --region, or use a copy of the profile with another width or band: meshplan init --profile wifi6-outdoor.",
            ));
        }
        let cap_dbm = wishes.max_eirp_dbm.map(|dbm| within("max_eirp_dbm", dbm, 0.0, 60.0)).transpose()?;
        let limit_dbm = |channel: Channel| match (cap_dbm, region.permit(channel, width_mhz)) {
            (Some(cap_dbm), _) if !is_enforced && own.is_some() => Ok(cap_dbm),
            _ if !is_enforced => Ok(region.common_limit_dbm(is_5_ghz).min(cap_dbm.unwrap_or(f64::MAX))),
            (_, Some(permit)) => Ok(permit.eirp_dbm.min(cap_dbm.unwrap_or(f64::MAX))),
            (_, None) => Err(Error::new(
                refusal(&region, &[channel], width_mhz),
                format!("choose from its outdoor channels ({}), or change --region.", joined(usual.clone())),
            )
            .blaming(settings.channels.name())),
        };
        let limits_dbm = own.as_ref().unwrap_or(&usual).iter().map(|&channel| Ok((channel, limit_dbm(channel)?)));
        Ok(Self { limits_dbm: limits_dbm.collect::<Result<_>>()?, region, is_enforced, width_mhz })
    }

    pub fn channels(&self) -> Vec<Channel> {
        self.limits_dbm.iter().map(|&(channel, _)| channel).collect()
    }

    /// Where radios that all radiate this much go beyond the region's rules, a sentence each.
    pub fn breaches(&self, eirp_dbm: f64) -> Vec<String> {
        let (region, channels) = (&self.region, if self.is_enforced { Vec::new() } else { self.channels() });
        let rule_for = |channel: &Channel| {
            (
                region.permit(*channel, self.width_mhz).map(|permit| permit.eirp_dbm),
                channel_exists(*channel, self.width_mhz),
            )
        };
        let breach = |alike: &[Channel]| {
            let rule = match rule_for(&alike[0]).0 {
                Some(limit_dbm) if limit_dbm >= eirp_dbm => return None,
                Some(limit_dbm) => format!(
                    "the region {} allows {limit_dbm} dBm on channel {}, and the plan needs {eirp_dbm} dBm",
                    region.name,
                    joined(alike.iter().copied())
                ),
                None => refusal(region, alike, self.width_mhz),
            };
            Some(format!("{rule}. Change --channels or --region, unless you hold a licence for this."))
        };
        channels.chunk_by(|a, b| rule_for(a) == rule_for(b)).filter_map(breach).chain(self.doubt()).collect()
    }

    fn doubt(&self) -> Option<String> {
        let doubtful = joined(self.channels().into_iter().filter(|&channel| self.region.is_doubtful(channel)));
        (!doubtful.is_empty()).then(|| {
            format!(
                "many countries keep channel {doubtful} for indoors, and meshplan's table for {} may not say so. Ask \
                 your regulator.",
                self.region.name
            )
        })
    }
}

/// The channels must be alike in whether they exist.
pub fn refusal(region: &Region, channels: &[Channel], width_mhz: u16) -> String {
    let names = joined(channels.iter().copied());
    match channel_exists(channels[0], width_mhz) {
        true => format!("the region {} does not allow channel {names} outdoors at {width_mhz} MHz wide", region.name),
        false => format!("there is no channel {names} at {width_mhz} MHz wide, where a channel is known by its centre"),
    }
}

/// Sorted. Unless the file enforces its region, one that is given as a setting brings its own in place of the file's.
fn own_channels(wishes: &ChannelWishes, settings: &RadioSettings) -> Result<Option<Vec<Channel>>> {
    let named = settings
        .channels
        .get()
        .map(|list| list.split(',').map(|channel| channel.trim().parse().unwrap_or(0)).collect());
    let of_file = wishes.channels.filter(|_| wishes.enforce_region || settings.region.peek().is_none()).map(Vec::from);
    let Some(mut channels) = named.or(of_file) else { return Ok(None) };
    channels.sort_unstable();
    let band = if wishes.band_ghz == 5.0 { 32..=177 } else { 1..=13 };
    let cause = match channels.windows(2).find(|pair| pair[1] - pair[0] < wishes.width_mhz / 5) {
        _ if channels.is_empty() || !channels.iter().all(|channel| band.contains(channel)) => {
            format!("the channels are not all of the {} GHz band", wishes.band_ghz)
        }
        Some(pair) => format!("channels {} and {} overlap at {} MHz wide", pair[0], pair[1], wishes.width_mhz),
        None => return Ok(Some(channels)),
    };
    Err(Error::new(
        cause,
        "list centre channels with commas, such as 102,110,134 at 40 MHz, where 102 is 100 and 104 together.",
    )
    .blaming(settings.channels.name()))
}
