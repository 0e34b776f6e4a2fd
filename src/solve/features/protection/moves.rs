//! Giving routers backups that the mending after each move does not find.

use super::mend::back_up_one;
use super::standby::Standby;
use crate::model::NodeId;
use crate::solve::moves::Move;
use crate::solve::workbench::Workbench;

/// Puts up a relay or a gateway to be the backup of a router that has none.
pub const ADD_STANDBY: Move = Move { name: "add_standby", applies, attempt: add_standby };
/// Seeks a backup for a router that lacks one, or a cheaper one for a router whose backup is aimed.
pub const CHANGE_BACKUP: Move = Move { name: "change_backup", applies, attempt: change_backup };

fn applies(bench: &Workbench) -> bool {
    bench.state().accounts.exposures.is_some()
}

fn is_exposed(bench: &Workbench, router: NodeId) -> bool {
    bench.state().accounts.exposures.as_ref().is_some_and(|exposures| exposures.is_exposed(router))
}

fn add_standby(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    // A relay may be cheaper than the radios of an aimed backup.
    let has_aimed_backup = bench.state().backup(router).is_some_and(|backup| backup.aim.is_some());
    let wants_relay = is_exposed(bench, router) || has_aimed_backup && bench.editor.dice.chance(0.2);
    if !wants_relay {
        return None;
    }
    let standby = Standby::find(&mut bench.editor, router).filter(|standby| bench.contains(standby.site))?;
    let candidate = bench.new_candidate(standby.site, standby.equipment());
    bench.editor.state.back_up(router, None);
    standby.put_up(&mut bench.editor);
    if bench.editor.dice.chance(0.5) {
        bench.take_clients(candidate, f64::MIN)?;
    }
    Some(())
}

fn change_backup(bench: &mut Workbench, _: f64) -> Option<()> {
    let router = bench.pick_router()?;
    if bench.state().backup(router).is_some_and(|backup| backup.aim.is_some()) {
        // The mending finds the cheapest that will do, if any is needed.
        bench.editor.state.back_up(router, None);
        return Some(());
    }
    if !is_exposed(bench, router) {
        return None;
    }
    let (trees, rules) = bench.editor.state.trees_and_rules();
    trees.back_up(router, None);
    back_up_one(trees, rules, &[router]).then_some(())
}

#[cfg(test)]
mod tests {
    use crate::model::NodeId;
    use crate::solve::moves::testing::*;
    use crate::testing::protected;

    #[test]
    fn a_relay_is_put_only_where_it_gives_a_second_way() {
        // Site 3 is out of the gateway's range.
        let town = problem(&[(0.0, 0.0)], &[(150.0, 0.0), (75.0, 60.0), (300.0, 0.0)], &[(240.0, 0.0)], 1.0);
        let plans = outcomes(&super::ADD_STANDBY, &protected(town, 0.0, false), &plan(&[(1, 0, 0)], &[1]));
        let [plan] = &plans[..] else { panic!("{plans:?}") };
        assert_eq!((plan.routers.len(), plan.backups[&NodeId(1)].parent), (2, NodeId(2)));
    }
}
