//! Putting a plan that is written out by hand to the solver's rules.

use super::Earlier;
use super::editor::Editor;
use super::moves::{MoveCounts, Repertoire};
use super::objective::Objective;
use super::rules::Tolerance;
use super::search::Annealer;
use super::state::State;
use super::trees::Station;
use super::workbench::{Market, Penalty, Scratch, Terms, Window, Workbench};
use crate::check::Evaluation;
use crate::model::{Plan, Xy};
use crate::network::Network;
use crate::radio::Problem;

/// `None` if the plan breaks a hard rule.
pub fn state_of<'a>(network: &'a Network<'a>, plan: &Plan, earlier: Option<&'a Earlier>) -> Option<State<'a>> {
    let mut state = State::new(network, earlier);
    let instance = &network.problem.instance;
    let sites = plan.routers.keys().copied().chain(plan.gateways(instance));
    if !state.replace_stations(&Vec::from_iter(sites.map(|site| (site, Station::in_plan(plan, instance, site))))) {
        return None;
    }
    for (point, &station) in instance.demand_ids().zip(&plan.serving) {
        if let Some(station) = station {
            state.serve_over(point, station, network.path_loss(station, point)?);
        }
    }
    for anchor in network.client_ids().skip(network.problem.instance.demand.len()) {
        let site = network.covered_by[anchor].iter().copied().find(|&site| state.is_open(site));
        state.serve(anchor, site);
    }
    state.without_mending(|state| state.keep(Tolerance::ANY)).then_some(state)
}

/// Anneals the whole town as one window, and audits every move that is kept.
pub fn with_annealer(state: &mut State, seed: u64, is_cooling: bool, work: impl FnOnce(&mut Annealer)) {
    let (network, objective) = (state.network, Objective::of(state));
    let value_price = is_cooling.then(|| 1.0 / network.units.worth(1.0).as_f64());
    let market = Market { value_price, quota_multipliers: vec![1.0; network.quotas.len()] };
    let penalty = if is_cooling { Penalty::Elastic { factor: 3.0, softness: 0.03 } } else { Penalty::Adaptive };
    let most_new_gateways = network.problem.instance.limits.max_new_gateways as i64;
    let terms = Terms { objective: &objective, market: &market, penalty, most_new_gateways };
    let window = Window::around([Xy::default()].into_iter(), 1e5, &[]);
    let (contents, mut scratch, mut counts) =
        (window.contents(state, &objective), Scratch::new(network), MoveCounts::default());
    let mut annealer =
        Annealer::new(Workbench::new(Editor::new(state, seed), &mut scratch, terms, window, &contents), &mut counts);
    annealer.audit_every = 1;
    work(&mut annealer);
}

/// Makes random moves, by turns hot and cold, and visits the state after each that is kept.
pub fn walk_at_random(problem: &Problem, seed: u64, moves: usize, mut visit: impl FnMut(&State)) {
    let network = Network::build(problem);
    let mut state = State::new(&network, None);
    for is_cooling in [false, true] {
        with_annealer(&mut state, seed, is_cooling, |annealer| {
            let repertoire = Repertoire::of(&annealer.bench);
            for step in 0..moves / 2 {
                let (_, drawn) = repertoire.draw(&mut annealer.bench.editor.dice);
                if annealer.try_move(drawn, if step % 2 == 0 { 1e4 } else { 0.1 }) == Some(true) {
                    visit(annealer.bench.state());
                }
            }
        });
    }
}

/// The overloaded stations, or `None` if a hard rule is broken. The checker must agree on whether the plan is valid.
pub fn verdict(problem: &Problem, plan: &Plan) -> Option<Vec<u32>> {
    let network = Network::build(problem);
    let verdict = state_of(&network, plan, None).map(|state| Vec::from_iter(state.overloaded().map(|node| node.0)));
    assert_eq!(Evaluation::of(problem, plan).violations.is_empty(), verdict == Some(Vec::new()));
    verdict
}
