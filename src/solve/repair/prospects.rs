//! Whether one more client would fit a plan, if money and the features' rules were no object.

use rustc_hash::FxHashMap;

use super::serve::{draw_sites, put_up_for};
use crate::model::{DemandId, Equipment, NodeId};
use crate::solve::editor::Editor;

const SITES_TRIED: usize = 6;
/// In a city, a site that has failed so often is not tried for another client.
const MOST_FAILURES: usize = 3;
const SMALL_JOB: usize = 400;

/// Remembers the sites that have failed, for the clients that come after.
#[derive(Default)]
pub struct Prospects {
    failures: FxHashMap<NodeId, usize>,
}

impl Prospects {
    pub fn is_worth_trying(&self, editor: &Editor, site: NodeId) -> bool {
        editor.state.network.clients.len() <= SMALL_JOB
            || self.failures.get(&site).is_none_or(|&count| count < MOST_FAILURES)
    }

    pub fn note_failure(&mut self, site: NodeId) {
        *self.failures.entry(site).or_default() += 1;
    }

    pub fn give_up(&mut self, sites: &[NodeId]) {
        self.failures.extend(sites.iter().map(|&site| (site, MOST_FAILURES)));
    }

    /// Whether a station that is there, or a new one, was seen to carry the client. The plan is left as it is.
    pub fn has_capacity_for(&mut self, editor: &mut Editor, client: DemandId) -> bool {
        let fits = |editor: &mut Editor, is_served: bool| {
            let fits = is_served && editor.state.has_capacity_for_edits();
            editor.state.roll_back();
            fits
        };
        for (station, loss) in editor.state.stations_in_range(client).to_vec() {
            let is_served = editor.state.serve_if_room(client, station, loss);
            if fits(editor, is_served) {
                return true;
            }
        }
        let mut sites = draw_sites(editor, client);
        sites.retain(|&site| self.is_worth_trying(editor, site));
        for site in sites.into_iter().take(SITES_TRIED) {
            for equipment in [Equipment::Router, Equipment::Gateway] {
                let is_served = put_up_for(editor, client, site, equipment).is_some();
                if fits(editor, is_served) {
                    return true;
                }
            }
            self.note_failure(site);
        }
        false
    }
}
