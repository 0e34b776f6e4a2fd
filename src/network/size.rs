//! Refusing a job whose candidate graph would not fit in memory, before any of it is built.

use crate::base::error::{Error, Result};
use crate::base::wording::grouped;
use crate::model::{PointIndex, Xy};
use crate::radio::Problem;

/// Counted from both ends, at four bytes each.
const MAX_LINKS: f64 = 200e6;
const MAX_COVERAGE_PAIRS: f64 = 50e6;
const SAMPLE: usize = 500;

pub fn refuse_if_too_dense(problem: &Problem) -> Result<()> {
    let (instance, profile) = (&problem.instance, &problem.profile);
    let nodes: Vec<_> = instance.nodes.iter().filter(|node| node.is_usable()).map(|node| node.at).collect();
    let points: Vec<_> = instance.demand.iter().map(|point| point.at).collect();
    let index = PointIndex::new(nodes.iter().map(|&at| (at, ())));
    let pairs = |from: &[Xy], radius_m: f64| {
        let step = from.len() / SAMPLE + 1;
        (step * from.iter().step_by(step).map(|&at| index.within(at, radius_m).count()).sum::<usize>()) as f64
    };
    for (count, most, what, remedy) in [
        (
            pairs(&nodes, profile.backhaul.longest_link_m()),
            MAX_LINKS,
            "possible links",
            "thin the sites with --sites-where",
        ),
        (
            pairs(&points, profile.access.range_m),
            MAX_COVERAGE_PAIRS,
            "pairs of a site and a demand point in range",
            "pool the demand",
        ),
    ] {
        if count > most {
            let cause = format!(
                "the job has about {} million {what}, and the limit is {} million",
                grouped((count / 1e6).round()),
                most / 1e6
            );
            return Err(Error::new(cause, format!("{remedy}, or plan one district at a time with --area.")));
        }
    }
    Ok(())
}
