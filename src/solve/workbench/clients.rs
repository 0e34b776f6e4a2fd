//! Which clients a station is worth having, at the prices of demand and of congestion.

use super::Workbench;
use super::tariffs::Tariff;
use crate::model::{AccessBand, DemandId, DeviceChoice, Equipment, NodeId};
use crate::radio::PathLoss;
use crate::solve::tuning::tunable;

tunable! {
    /// Where congestion is not foreseen, taking everyone in range is often too much. This often, half are taken.
    IS_CHOOSY = 0.14;
}

/// Sums in single precision may be this far off a limit that is exactly met.
const ROUNDING: f32 = 1.0001;

/// A station as it would be at a site.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub site: NodeId,
    pub equipment: Equipment,
    pub choice: DeviceChoice,
    pub tariff: Tariff,
    /// The station whose clients it may take over. `value_of_clients` must have been asked of that one last.
    pub replaces: Option<NodeId>,
}

impl Workbench<'_, '_> {
    /// The station as it is.
    pub fn as_candidate(&mut self, station: NodeId) -> Option<Candidate> {
        let (own, tariff) = (*self.state().station(station), self.tariffs.of(self.editor.state, station));
        Some(Candidate {
            site: station,
            equipment: own.equipment?,
            choice: own.choice,
            tariff,
            replaces: Some(station),
        })
    }

    /// A new station of the usual device, with its backhaul taken as free.
    pub fn new_candidate(&mut self, site: NodeId, equipment: Equipment) -> Candidate {
        let instance = &self.network.problem.instance;
        let choice =
            if self.network.picks_devices { instance.usual_device(site, equipment) } else { DeviceChoice::default() };
        let tariff = self.tariffs.of_access_radios(self.editor.state, site, choice);
        Candidate { site, equipment, choice, tariff, replaces: None }
    }

    /// What the station's clients are worth there, beyond their congestion and what they would be worth elsewhere.
    pub fn value_of_clients(&mut self, station: &Candidate) -> f64 {
        let (mut bill, mut value) = (self.tariffs.bill(station.tariff), 0.0);
        let clients = self.state().client_list(station.site);
        self.editor.state.work += 2 + 2 * clients.len() as u64;
        for client in clients {
            let fallback = self.best_other_station(client).map_or(0.0, |(_, _, surplus)| surplus);
            let (band, air) = self.editor.state.air_of(client);
            let tag = &mut self.prices.tags[client];
            tag.fallback = fallback;
            value += tag.price - fallback;
            if self.tariffs.are_foreseen() {
                value -= bill.quote(band, tag.load, air.0 as f32);
                bill.add(band, tag.load, air.0 as f32);
            }
        }
        f64::from(value)
    }

    /// Lists in `self.chosen` the clients that are worth having at the candidate, nearest first, and gives what they gain.
    pub fn choose_clients(&mut self, candidate: &Candidate) -> f64 {
        let Self { editor, prices, tariffs, chosen, network, .. } = self;
        let (state, tags, is_foreseen) = (&*editor.state, &*prices.tags, tariffs.are_foreseen());
        let (limit, rates) =
            (state.rules.access_limits.of(candidate.equipment), network.access_rates.of_station(candidate.choice));
        let [most_places, most_load, most_air] =
            [limit.places as f32, limit.load.0 as f32, limit.air.0 as f32].map(|it| ROUNDING * it);
        let (mut bill, mut places, mut gain, mut looked_at) = (tariffs.bill(candidate.tariff), 0.0, 0.0, 0);
        chosen.clear();

        for (client, loss) in network.covers.with_losses(candidate.site) {
            let (tag, serving) = (tags[client], state.serving(client));
            let is_own = serving.is_some() && serving == candidate.replaces;
            looked_at += 1;
            // Without tariffs, nothing tells that another station's client would be better off here.
            if !is_own && (tag.price == 0.0 || serving.is_some() && !is_foreseen) {
                continue;
            }
            let is_anchor = tag.places == 0.0;
            let heard = if is_anchor { Some((AccessBand::default(), 0.0)) } else { rates.air_per_load(loss) };
            let Some((band, air_per_load)) = heard else { continue };
            let air = tag.load * air_per_load as f32;
            let cost = if is_foreseen { bill.quote(band, tag.load, air) } else { 0.0 };
            if is_foreseen && cost > tag.load * prices.highest_load_price && tag.load <= prices.lightest_load {
                // Those further away would cost more still.
                break;
            }
            let surplus = tag.price - cost;
            let fits = places + tag.places <= most_places
                && bill.load[0] + bill.load[1] + tag.load <= most_load
                && bill.air[band] + air <= most_air;
            if surplus < 0.0 || !fits {
                continue;
            }
            let elsewhere = match serving {
                None => 0.0,
                Some(_) if is_own => tag.fallback,
                Some(other) => {
                    let (band, air) = state.air_of(client);
                    tag.price - tariffs.margin(state, other, band, tag.load, air.0 as f32)
                }
            };
            if is_own || surplus > elsewhere {
                chosen.push((client, loss));
                bill.add(band, tag.load, air);
                (places, gain) = (places + tag.places, gain + surplus - elsewhere);
            }
        }
        editor.state.work += 2 + looked_at;
        f64::from(gain)
    }

    /// Serves the chosen clients from the station, as far as it has room.
    pub fn serve_chosen(&mut self, station: NodeId) {
        let is_choosy = !self.tariffs.are_foreseen() && self.editor.dice.chance(*IS_CHOOSY);
        for (place, &(client, loss)) in self.chosen.iter().enumerate() {
            let serving = self.editor.state.serving(client);
            let is_passed_over = is_choosy && place > 0 && serving.is_none() && self.editor.dice.chance(0.5);
            if serving != Some(station) && !is_passed_over {
                self.editor.state.serve_if_room(client, station, loss);
            }
        }
    }

    /// Gives a station that has just been put up and linked the clients that are worth having there, and gives their gain.
    /// It gives `None` if that, less the spending, is below `least_gain`.
    pub fn take_clients(&mut self, mut candidate: Candidate, least_gain: f64) -> Option<()> {
        candidate.tariff = self.tariffs.with_backhaul(self.editor.state, candidate.site, candidate.tariff);
        if self.choose_clients(&candidate) - self.objective.spending_of_edits(self.editor.state) < least_gain {
            return None;
        }
        if candidate.tariff.access_channel.is_some() {
            self.editor.state.tune(candidate.site, candidate.tariff.access_channel);
        }
        self.serve_chosen(candidate.site);
        Some(())
    }

    /// Moves a station to a free site, where it serves the chosen clients.
    pub fn move_station(&mut self, station: NodeId, site: NodeId) -> Option<()> {
        self.editor.open_like(station, site)?;
        self.serve_chosen(site);
        self.release_clients(station);
        self.editor.move_links(station, site)
    }

    pub fn release_clients(&mut self, station: NodeId) {
        for client in self.state().client_list(station) {
            self.release(client);
        }
    }

    /// Moves the client to another station where it is worth its congestion, or else leaves it unserved.
    pub fn release(&mut self, client: DemandId) {
        if !self.tariffs.are_foreseen() {
            return self.editor.release(client);
        }
        let other = self.best_other_station(client);
        if !other.is_some_and(|(station, loss, _)| self.editor.state.serve_if_room(client, station, loss)) {
            self.editor.state.serve(client, None);
        }
    }

    /// The station other than its own at which the client is worth most beyond its congestion, if it is at any.
    /// It gives that station, the loss of the path, and the surplus.
    #[inline]
    pub fn best_other_station(&mut self, client: DemandId) -> Option<(NodeId, PathLoss, f32)> {
        let (state, tag, mut best) = (&*self.editor.state, self.prices.tags[client], None);
        let own = state.serving(client);
        for &(station, loss) in state.stations_in_range(client).iter().filter(|entry| Some(entry.0) != own) {
            if !self.tariffs.are_foreseen() {
                return Some((station, loss, tag.price));
            }
            if !state.is_open(station) {
                continue;
            }
            let rates = self.network.access_rates.of_station(state.choice(station));
            let Some((band, air_per_load)) = rates.air_per_load(loss) else { continue };
            let surplus =
                tag.price - self.tariffs.margin(state, station, band, tag.load, tag.load * air_per_load as f32);
            if surplus > best.map_or(0.0, |(_, _, most)| most) {
                best = Some((station, loss, surplus));
            }
        }
        best
    }
}
