//! The channels that a country allows outdoors, and at what power.

use std::sync::LazyLock;

use super::channels::{
    WIDTH_AT_60_GHZ_MHZ, channel_at_60_ghz, channels_of_band, edges_mhz, exists, frequency_mhz, is_5_ghz,
};
use crate::model::Channel;

/// The names that stand for no single country's rules, and `us`.
pub const NAMED_REGIONS: &[&str] = &["us-eu", "us", "us-no-dfs", "eu"];
/// Few radios reach above channel 165, so higher ones are planned with only on request.
const HIGHEST_USUAL_MHZ: f64 = 5835.0;
/// Many countries keep 5 GHz below this for indoors, and wireless-regdb does not always say so.
const OFTEN_INDOORS_BELOW_MHZ: f64 = 5350.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Permit {
    pub eirp_dbm: f64,
    /// Whether a radio must detect radar, and leave the channel to it.
    pub needs_dfs: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Band {
    low_mhz: f64,
    high_mhz: f64,
    widest_mhz: f64,
    permit: Permit,
    /// Whether it is planned with unasked.
    is_usual: bool,
}

const fn band(low_mhz: f64, high_mhz: f64, eirp_dbm: f64, needs_dfs: bool) -> Band {
    Band { low_mhz, high_mhz, widest_mhz: 80.0, permit: Permit { eirp_dbm, needs_dfs }, is_usual: true }
}

/// The EU opens these to short-range devices, at 25 mW.
const fn short_range(high_mhz: f64) -> Band {
    Band { is_usual: false, ..band(5735.0, high_mhz, 14.0, false) }
}

/// Released plans rest on these, so they do not follow wireless-regdb as it changes. Its US limits at 5 GHz are taken as
/// radiated power, which is the cautious reading.
fn named_bands(name: &str) -> Option<Vec<Band>> {
    let us_without_dfs =
        [band(2400.0, 2472.0, 36.0, false), band(5170.0, 5250.0, 23.0, false), band(5735.0, 5835.0, 30.0, false)];
    Some(match name {
        "us-no-dfs" => us_without_dfs.into(),
        "us" => [&us_without_dfs[..], &[band(5250.0, 5330.0, 24.0, true), band(5490.0, 5730.0, 24.0, true)]].concat(),
        "eu" => vec![band(2400.0, 2483.5, 20.0, false), band(5490.0, 5710.0, 27.0, true), short_range(5875.0)],
        "us-eu" => vec![band(2400.0, 2472.0, 20.0, false), band(5490.0, 5710.0, 24.0, true), short_range(5835.0)],
        _ => return None,
    })
}

static COUNTRY_BANDS: LazyLock<Vec<(String, Band)>> = LazyLock::new(|| {
    let mut table = csv::Reader::from_reader(include_str!("../../data/regions/outdoor-bands.csv").as_bytes());
    let entry = |(country, low_mhz, high_mhz, widest_mhz, eirp_dbm, needs_dfs)| {
        (country, Band { widest_mhz, ..band(low_mhz, high_mhz, eirp_dbm, needs_dfs) })
    };
    table.deserialize().map(|row| entry(row.expect("the built-in table of bands is well formed"))).collect()
});

#[derive(Debug, Clone, PartialEq)]
pub struct Region {
    pub name: String,
    bands: Vec<Band>,
}

impl Region {
    /// By one of `NAMED_REGIONS`, or a country's two-letter ISO code in lower case.
    pub fn find(name: &str) -> Option<Self> {
        let of_country = || COUNTRY_BANDS.iter().filter(|row| row.0 == name).map(|row| row.1).collect();
        let bands = named_bands(name).unwrap_or_else(of_country);
        (!bands.is_empty()).then(|| Self { name: name.into(), bands })
    }

    /// Which of the four channels from 57 to 66 GHz may be used outdoors, and at what power. `None` if the table has no
    /// such band for the country.
    pub fn limits_at_60_ghz_dbm(&self) -> Option<Vec<(Channel, f64)>> {
        const NAMED: Band = band(57_000.0, 66_000.0, 40.0, false);
        let bands = Vec::from_iter(
            self.bands.iter().filter(|band| band.high_mhz > NAMED.low_mhz).chain(self.is_named().then_some(&NAMED)),
        );
        let limit = |channel| {
            let (low_mhz, high_mhz) = edges_mhz(channel, WIDTH_AT_60_GHZ_MHZ);
            Some((
                channel,
                bands.iter().find(|band| band.low_mhz <= low_mhz && high_mhz <= band.high_mhz)?.permit.eirp_dbm,
            ))
        };
        Some(Vec::from_iter((1..=4).map(channel_at_60_ghz).filter_map(limit))).filter(|limits| !limits.is_empty())
    }

    pub fn is_named(&self) -> bool {
        NAMED_REGIONS.contains(&self.name.as_str())
    }

    fn band_of(&self, channel: Channel, width_mhz: u16) -> Option<&Band> {
        let (low_mhz, high_mhz) = edges_mhz(channel, width_mhz);
        let holds = |band: &&Band| {
            band.low_mhz <= low_mhz && high_mhz <= band.high_mhz && f64::from(width_mhz) <= band.widest_mhz
        };
        self.bands.iter().find(holds).filter(|_| exists(channel, width_mhz))
    }

    /// `None` if there is no such channel, or it may not be used outdoors.
    pub fn permit(&self, channel: Channel, width_mhz: u16) -> Option<Permit> {
        self.band_of(channel, width_mhz).map(|band| band.permit)
    }

    /// Those that are planned with unless others are named, sorted. None overlaps another.
    pub fn usual_channels(&self, is_5_ghz: bool, width_mhz: u16) -> Vec<Channel> {
        let is_usual = |&channel: &Channel| {
            self.band_of(channel, width_mhz).is_some_and(|band| band.is_usual)
                && edges_mhz(channel, width_mhz).1 <= HIGHEST_USUAL_MHZ
        };
        let (doubtful, sure): (Vec<_>, _) =
            channels_of_band(is_5_ghz, width_mhz).filter(is_usual).partition(|&channel| self.is_doubtful(channel));
        if sure.is_empty() { doubtful } else { sure }
    }

    /// Whether it may be for indoors only, though the table allows it.
    pub fn is_doubtful(&self, channel: Channel) -> bool {
        !self.is_named() && is_5_ghz(channel) && frequency_mhz(channel) < OFTEN_INDOORS_BELOW_MHZ
    }

    /// The power that is lawful on all the usual channels of a band.
    pub fn common_limit_dbm(&self, is_5_ghz: bool) -> f64 {
        let permits = self.usual_channels(is_5_ghz, 20).into_iter().filter_map(|channel| self.permit(channel, 20));
        permits.map(|permit| permit.eirp_dbm).fold(f64::MAX, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(region: &str, width_mhz: u16) -> Vec<Channel> {
        Region::find(region).unwrap().usual_channels(true, width_mhz)
    }

    #[test]
    fn named_regions_have_their_published_channels() {
        assert_eq!(list("us-no-dfs", 20), [36, 40, 44, 48, 149, 153, 157, 161, 165]);
        assert_eq!(list("us", 40), [38, 46, 54, 62, 102, 110, 118, 126, 134, 142, 151, 159]);
        assert_eq!(list("us", 80), [42, 58, 106, 122, 138, 155]);
        assert_eq!((list("eu", 40), list("us-eu", 80)), (vec![102, 110, 118, 126, 134], vec![106, 122]));
    }

    #[test]
    fn a_country_has_its_outdoor_channels_each_with_its_own_limit() {
        assert_eq!(list("de", 40), [102, 110, 118, 126, 134, 151, 159]);
        assert_eq!(list("au", 40), [102, 110, 134, 142, 151, 159]);
        assert_eq!((list("hr", 40), list("jp", 80)), (list("de", 40), vec![106, 122, 138]));
        assert_eq!(list("cn", 20), [149, 153, 157, 161, 165]);
        let germany = Region::find("de").unwrap();
        let permits = [38, 102, 104, 142, 151].map(|channel| germany.permit(channel, 40));
        let permits = permits.map(|permit| permit.map(|permit| (permit.eirp_dbm.round(), permit.needs_dfs)));
        assert_eq!(permits, [None, Some((27.0, true)), None, None, Some((14.0, false))]);
        assert_eq!(Region::find("zz"), None);
    }

    #[test]
    fn a_named_region_allows_nothing_at_5_ghz_that_its_countries_do_not() {
        for (name, country) in [("us", "us"), ("us-no-dfs", "us"), ("us-eu", "us"), ("us-eu", "de"), ("eu", "fr")] {
            let bands = COUNTRY_BANDS.iter().filter(|row| row.0 == country).map(|row| row.1).collect();
            let (named, country) = (Region::find(name).unwrap(), Region { name: country.into(), bands });
            for channel in list(name, 20) {
                let [claimed, lawful] = [&named, &country].map(|region| region.permit(channel, 20).unwrap());
                assert!(claimed.eirp_dbm <= lawful.eirp_dbm.round() && claimed.needs_dfs == lawful.needs_dfs);
            }
        }
    }
}
