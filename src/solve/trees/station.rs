//! What a plan decides at one site.

use crate::model::{AccessBand, Channel, DeviceChoice, Equipment, Instance, NodeId, Plan, Uplink};

/// The decisions at a site. The default is an empty site.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Station {
    pub equipment: Option<Equipment>,
    pub uplink: Option<Uplink>,
    /// The link that a router turns to when its uplink fails.
    pub backup: Option<Uplink>,
    pub choice: DeviceChoice,
    /// The channel of its access radio at 2.4 GHz. Only a radio whose clients take airtime has one.
    pub access_channel: Option<Channel>,
}

impl Station {
    pub fn in_plan(plan: &Plan, instance: &Instance, site: NodeId) -> Self {
        let Some(equipment) = plan.equipment(instance, site) else { return Self::default() };
        Self {
            equipment: Some(equipment),
            uplink: plan.uplink(site),
            backup: plan.backups.get(&site).copied(),
            choice: plan.device_choice(instance, site),
            access_channel: plan.access_channels.get(&site).copied(),
        }
    }

    pub fn parent(&self) -> Option<NodeId> {
        self.uplink.map(|uplink| uplink.parent)
    }

    /// The channel of its access radio in a band.
    #[inline]
    pub fn channel(&self, band: AccessBand) -> Option<Channel> {
        match band {
            AccessBand::Ghz2_4 => self.access_channel,
            AccessBand::Ghz5 => self.choice.channel_5ghz,
        }
    }

    /// Its uplink and its backup.
    pub fn ways_up(&self) -> impl Iterator<Item = Uplink> + use<> {
        self.uplink.into_iter().chain(self.backup)
    }
}
