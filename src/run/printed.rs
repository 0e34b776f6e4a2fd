//! ILSearch exactly as the paper prints it, for reproducing the paper's experiments.

use crate::base::error::Result;
use crate::check::{Evaluation, Topic};
use crate::input::{Inputs, Job};
use crate::model::{NodeId, Plan};
use crate::network::Network;
use crate::project::{Config, Settings};
use crate::solve::ilsearch;

/// What ILSearch as printed makes of a job. It is seldom a valid plan, and is never written as one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PrintedPlan {
    /// After coverage selection, after tree aggregation and after relay selection.
    pub stages: [Sketch; 3],
    /// Links whose interference set is over capacity.
    pub overloaded_links: usize,
    /// Clients that have no router, or whose router reaches no gateway.
    pub stranded_clients: usize,
    /// Equation 14, with the `alpha` setting.
    pub network_capacity: f64,
}

/// A plan's positions, as longitude and latitude.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sketch {
    /// Each router, and its parent if it has one.
    pub routers: Vec<([f64; 2], Option<[f64; 2]>)>,
    /// Each client, and its router if it has one.
    pub clients: Vec<([f64; 2], Option<[f64; 2]>)>,
}

/// Runs ILSearch without the repair that [`plan`](crate::plan) adds. Writes nothing.
///
/// # Errors
/// If an input is unusable.
pub fn ilsearch_as_printed(settings: &Settings) -> Result<PrintedPlan> {
    let config = Config::of(settings)?;
    let Job { problem, catalogue, .. } = Inputs::default().load(&config, &())?;
    let ilsearch::Stages { coverage, trees, relays } = ilsearch::as_printed(&Network::build(&problem));
    let position = |node: NodeId| catalogue.nodes[node].position.into();
    let sketch = |plan: &Plan| Sketch {
        routers: plan
            .routers
            .iter()
            .map(|(&site, uplink)| (position(site), uplink.map(|up| position(up.parent))))
            .collect(),
        clients: catalogue
            .demand
            .iter()
            .zip(&plan.serving)
            .map(|(label, node)| (label.position.into(), node.map(position)))
            .collect(),
    };
    let evaluation = Evaluation::of(&problem, &relays);
    Ok(PrintedPlan {
        stages: [&coverage, &trees, &relays].map(sketch),
        overloaded_links: evaluation.violations.iter().filter(|violation| violation.topic == Topic::Capacity).count(),
        stranded_clients: relays
            .serving
            .iter()
            .filter(|node| node.is_none_or(|n| evaluation.stations[&n].gateway.is_none()))
            .count(),
        network_capacity: evaluation.network_capacity(&problem, config.search.alpha.get()),
    })
}
