//! A profile written out as it was planned with, so that the file alone describes the radios.

use toml::{Table, Value};

use super::toml_text::parse_toml;
use super::{ProfileText, RadioSettings};
use crate::base::error::Result;

impl ProfileText {
    /// With the settings written into it. Where they change nothing, it is the text itself, comments and all.
    pub fn as_planned(&self, settings: &RadioSettings) -> Result<String> {
        let (profile, original) = (self.parse(settings)?, parse_toml::<Table>(&self.toml)?);
        let mut file = original.clone();
        let mut set = |section: &str, key: &str, value: Option<Value>| {
            if let Some(value) = value
                && let Value::Table(section) = file.entry(section).or_insert(Table::new().into())
            {
                section.insert(key.into(), value);
            }
        };
        let whole = |count: &Option<usize>| count.map(|count| Value::Integer(count as i64));
        set("limits", "max_hops", whole(settings.max_hops.peek()));
        set("limits", "gateway_uplink_mbps", settings.gateway_uplink_mbps.peek().map(Value::Float));
        if let Some(airtime) = profile.backhaul.airtime() {
            set("limits", "gateway_radios", whole(settings.gateway_radios.peek()));
            set("limits", "headroom_percent", settings.headroom_percent.peek().map(Value::Float));
            if settings.region.peek().is_some() || settings.channels.peek().is_some() || !airtime.region.is_named() {
                set("radio", "region", Some(airtime.region.name.as_str().into()));
                set("radio", "channels", Some(Vec::from_iter(airtime.channels.iter().map(|&it| i64::from(it))).into()));
                set("radio", "max_eirp_dbm", Some(airtime.limit_dbm.into()));
            }
        }
        Ok(match file == original {
            true => self.toml.clone(),
            false => {
                format!("# The radios as planned: the profile, with the plan's settings written into it.\n\n{file}")
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::{Config, Settings};

    #[test]
    fn the_record_alone_gives_the_radios_that_the_profile_and_the_settings_gave() {
        let plain = Config::of(&Settings::new()).unwrap();
        let limits = [("max-hops", "2"), ("gateway-radios", "3"), ("gateway-uplink-mbps", "70"), ("headroom", "30")];
        let tunings = [&limits[..], &[("region", "us")], &[("region", "de")], &[("channels", "102,151")], &[]];
        let cases = ["wifi6", "wifi5-outdoor"].into_iter().flat_map(|name| tunings.map(|given| (name, given)));
        for (name, given) in cases.chain([("paper", &limits[..])]) {
            let mut settings = Settings::new();
            [("profile", name)].iter().chain(given).for_each(|(name, value)| _ = settings.set(name, value).unwrap());
            let config = Config::of(&settings).unwrap();
            let text = config.profile_text().unwrap();
            let record = ProfileText { name: "record".into(), toml: text.as_planned(&config.radios).unwrap() };
            assert_eq!(record.parse(&plain.radios).unwrap(), config.profile().unwrap(), "{name} {given:?}");
            assert_eq!(record.toml == text.toml, given.is_empty());
        }
    }
}
