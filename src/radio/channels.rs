//! Wi-Fi's channels. A wide one is known by the number of its centre.

use crate::model::Channel;

/// The first and last of each run of 20 MHz channels at 5 GHz. Wider ones are counted off from the start of a run.
const RUNS: [(Channel, Channel); 3] = [(36, 64), (100, 144), (149, 177)];
const WEATHER_RADAR_MHZ: (f64, f64) = (5600.0, 5650.0);

/// The channels at 60 GHz have the same numbers as those at 2.4, and are told from them here by this much more.
const BEFORE_60_GHZ: Channel = 1000;
pub const WIDTH_AT_60_GHZ_MHZ: u16 = 2160;

pub fn channel_at_60_ghz(number: u16) -> Channel {
    BEFORE_60_GHZ.saturating_add(number)
}

#[inline]
pub fn is_60_ghz(channel: Channel) -> bool {
    channel > BEFORE_60_GHZ
}

pub fn is_5_ghz(channel: Channel) -> bool {
    channel > 13 && !is_60_ghz(channel)
}

pub fn band_ghz(channel: Channel) -> f64 {
    if is_60_ghz(channel) {
        60.0
    } else if is_5_ghz(channel) {
        5.0
    } else {
        2.4
    }
}

/// What it is called within its band.
pub fn channel_number(channel: Channel) -> usize {
    (if is_60_ghz(channel) { channel - BEFORE_60_GHZ } else { channel }).into()
}

pub fn frequency_mhz(channel: Channel) -> f64 {
    if is_60_ghz(channel) {
        return 56_160.0 + f64::from(WIDTH_AT_60_GHZ_MHZ) * channel_number(channel) as f64;
    }
    5.0 * f64::from(channel) + if is_5_ghz(channel) { 5000.0 } else { 2407.0 }
}

pub(super) fn edges_mhz(channel: Channel, width_mhz: u16) -> (f64, f64) {
    (frequency_mhz(channel) - f64::from(width_mhz) / 2.0, frequency_mhz(channel) + f64::from(width_mhz) / 2.0)
}

/// Sorted. At 2.4 GHz, the three that do not overlap.
pub(super) fn channels_of_band(is_5_ghz: bool, width_mhz: u16) -> impl Iterator<Item = Channel> {
    // Channel numbers are 5 MHz apart.
    let span = width_mhz / 5;
    let centres =
        move |(first, last)| (first..=last + 4 - span).step_by(span.into()).map(move |low| low + span / 2 - 2);
    let at_5_ghz = RUNS.into_iter().filter(move |_| is_5_ghz).flat_map(centres);
    at_5_ghz.chain([1, 6, 11].into_iter().filter(move |_| !is_5_ghz))
}

pub fn exists(channel: Channel, width_mhz: u16) -> bool {
    match is_5_ghz(channel) {
        true => channels_of_band(true, width_mhz).any(|other| other == channel),
        false => channel >= 1 && width_mhz == 20,
    }
}

/// The lowest 20 MHz channel within it, which is the number that most radios ask for.
pub fn primary_channel(channel: Channel, width_mhz: u16) -> Channel {
    if is_60_ghz(channel) { channel } else { (channel + 2).saturating_sub(width_mhz / 10) }
}

/// In the EU, a radio listens for ten minutes before it sends on such a channel.
pub fn is_shared_with_weather_radar(channel: Channel, width_mhz: u16) -> bool {
    let (low_mhz, high_mhz) = edges_mhz(channel, width_mhz);
    low_mhz < WEATHER_RADAR_MHZ.1 && high_mhz > WEATHER_RADAR_MHZ.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_exist_only_at_their_own_widths_and_some_share_with_weather_radar() {
        assert!(exists(104, 20) && exists(102, 40) && exists(155, 80) && exists(13, 20));
        assert!(!exists(102, 20) && !exists(104, 40) && !exists(106, 40) && !exists(80, 20) && !exists(0, 20));
        assert_eq!([(6, 20), (102, 40), (155, 80)].map(|(channel, mhz)| primary_channel(channel, mhz)), [6, 100, 149]);
        let shared =
            |mhz| Vec::from_iter(channels_of_band(true, mhz).filter(|&c| is_shared_with_weather_radar(c, mhz)));
        assert_eq!([shared(20), shared(40), shared(80)], [vec![120, 124, 128], vec![118, 126], vec![122]]);
    }
}
