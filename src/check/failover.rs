//! A valid plan as it stands after a failure, while routers turn to their backup parents.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::radio_index::RadioIndex;
use super::rules::{Facts, RULES};
use super::{Evaluation, Link, Station, structure};
use crate::model::NodeId;
use crate::radio::Problem;

pub struct Failover<'a> {
    problem: &'a Problem,
    intact: &'a Evaluation,
    index: &'a RadioIndex<'a>,
    now: Evaluation,
    /// What each station and its uplink were before each change, oldest first.
    journal: Vec<(NodeId, Station, Option<Link>)>,
}

impl Failover<'_> {
    /// Calls `try_out` for each item, on the intact plan each time.
    pub fn each<T: Sync, R: Send>(
        problem: &Problem,
        intact: &Evaluation,
        items: &[T],
        try_out: impl Fn(&mut Failover, &T) -> R + Sync,
    ) -> Vec<R> {
        let index = &RadioIndex::new(problem, intact);
        let try_all = |items: &[T]| {
            let mut failover = Failover { problem, intact, index, now: intact.clone(), journal: Vec::new() };
            let try_one = |item| {
                let outcome = try_out(&mut failover, item);
                failover.undo_to(0);
                outcome
            };
            items.iter().map(try_one).collect::<Vec<_>>()
        };
        items.par_chunks(items.len() / (2 * rayon::current_num_threads()) + 16).flat_map_iter(try_all).collect()
    }

    /// The station fails, and its children turn to their backups together, the heaviest first, while the plan stays
    /// valid. Returns those that cannot.
    pub fn fail(&mut self, station: NodeId) -> Vec<NodeId> {
        let (stations, mut stranded) = (&self.intact.stations, self.intact.stations[&station].children.clone());
        stranded.sort_by(|a, b| stations[b].load_mbps.total_cmp(&stations[a].load_mbps));
        self.cut_off(station);
        // One child's backup may be another, once that is back.
        let mut waiting = usize::MAX;
        while std::mem::replace(&mut waiting, stranded.len()) > stranded.len() {
            stranded.retain(|&child| !self.turn(child));
        }
        stranded
    }

    /// The node and all below it go off the air.
    pub fn cut_off(&mut self, node: NodeId) {
        if let Some(Link { parent, load_mbps, .. }) = self.now.links.get(&node).cloned() {
            self.change(parent).children.retain(|&child| child != node);
            self.add_load(parent, -load_mbps);
        }
        for below in self.subtree(node) {
            self.change(below).gateway = None;
            self.now.links.remove(&below);
        }
    }

    /// Brings back a router that is cut off, with all below it, by its backup, if the plan is then valid.
    pub fn turn(&mut self, router: NodeId) -> bool {
        let Some(backup) = self.intact.backups.get(&router).map(Link::uplink) else { return false };
        let is_other = self.intact.links.get(&router).is_some_and(|link| link.parent != backup.parent);
        if !is_other || self.now.stations.get(&backup.parent).is_none_or(|parent| parent.gateway.is_none()) {
            return false;
        }
        let start = self.journal.len();
        self.change(backup.parent).children.push(router);
        self.add_load(backup.parent, self.now.stations[&router].load_mbps);
        for node in self.subtree(router) {
            let link = &self.intact.links[&node];
            let uplink = if node == router { backup } else { link.uplink() };
            let parent = self.now.stations[&uplink.parent].clone();
            self.change(node).hang_on(&parent, uplink);
            let sight = if node == router { self.intact.backups[&node].sight } else { link.sight };
            self.now
                .links
                .insert(node, structure::link(self.problem, node, [&self.now.stations[&node], &parent], uplink, sight));
        }
        let is_valid =
            structure::link_faults(self.problem, &self.now.links[&router]).next().is_none() && self.obeys_rules();
        if !is_valid {
            self.undo_to(start);
        }
        is_valid
    }

    /// The intact plan is valid, so only what has grown since can break a rule, here or where it is shared.
    fn obeys_rules(&self) -> bool {
        let has_grown = |node: &NodeId| {
            let (old, new) = (&self.intact.stations[node], &self.now.stations[node]);
            let tuning = |evaluation: &Evaluation| evaluation.links.get(node).map(|link| (link.parent, link.channel));
            new.gateway.is_some()
                && (new.load_mbps > old.load_mbps + 1e-12
                    || new.hops > old.hops
                    || new.mesh_hops > old.mesh_hops
                    || new.children.iter().any(|child| !old.children.contains(child))
                    || tuning(self.intact) != tuning(&self.now))
        };
        let grown: BTreeSet<_> = self.journal.iter().map(|entry| entry.0).filter(has_grown).collect();
        let is_retuned = |node: &&NodeId| {
            self.now.links.get(node).map(|link| link.channel) != self.intact.links.get(node).map(|link| link.channel)
        };
        let retuned = &Vec::from_iter(grown.iter().filter(is_retuned).copied());
        let facts = Facts { problem: self.problem, evaluation: &self.now, index: self.index, retuned };
        RULES.iter().filter(|rule| rule.depends_on_routes()).all(|rule| {
            let sharers = grown.iter().flat_map(|&node| rule.sharers(&facts, node));
            let affected: BTreeSet<_> = sharers.chain(grown.iter().copied()).collect();
            affected.into_iter().all(|node| rule.gauge(&facts, node).is_none_or(|gauge| !gauge.is_over()))
        })
    }

    /// Parents before their children.
    fn subtree(&self, top: NodeId) -> Vec<NodeId> {
        let mut nodes = vec![top];
        let mut next = 0;
        while let Some(node) = nodes.get(next) {
            nodes.extend(&self.now.stations[node].children);
            next += 1;
        }
        nodes
    }

    fn add_load(&mut self, from: NodeId, change_mbps: f64) {
        let mut next = Some(from);
        while let Some(node) = next {
            self.change(node).load_mbps += change_mbps;
            next = self.now.links.get_mut(&node).map(|link| {
                link.load_mbps += change_mbps;
                link.parent
            });
        }
    }

    fn change(&mut self, node: NodeId) -> &mut Station {
        let station = self.now.stations.entry(node).or_default();
        self.journal.push((node, station.clone(), self.now.links.get(&node).cloned()));
        station
    }

    fn undo_to(&mut self, length: usize) {
        for (node, station, link) in self.journal.drain(length..).rev() {
            self.now.stations.insert(node, station);
            match link {
                Some(link) => self.now.links.insert(node, link),
                None => self.now.links.remove(&node),
            };
        }
    }
}
