//! A mixed integer program, to be minimised by HiGHS.

use highs::{HighsModelStatus, HighsSolutionStatus, RowProblem, Sense};

#[derive(Debug, Clone, Copy)]
struct Column {
    cost: f64,
    most: f64,
    is_integer: bool,
}

#[derive(Debug, Clone)]
struct Row {
    least: f64,
    most: f64,
    terms: Vec<(usize, f64)>,
}

/// Every variable is at least zero.
#[derive(Debug, Clone, Default)]
pub struct Program {
    columns: Vec<Column>,
    rows: Vec<Row>,
}

/// How hard HiGHS is to try.
#[derive(Debug, Clone, Default)]
pub struct Attempt {
    /// Counted in work, and so the same on every machine.
    pub nodes: Option<i32>,
    pub seconds: Option<f64>,
    /// A solution to start from.
    pub start: Option<Vec<f64>>,
    /// Look for proof only, and not for good solutions.
    pub bound_only: bool,
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub is_optimal: bool,
    /// No solution costs less.
    pub bound: f64,
    pub values: Option<Vec<f64>>,
}

impl Program {
    /// A variable that is 0 or 1.
    pub fn choice(&mut self, cost: f64) -> usize {
        self.columns.push(Column { cost, most: 1.0, is_integer: true });
        self.columns.len() - 1
    }

    pub fn amount(&mut self, most: f64) -> usize {
        self.columns.push(Column { cost: 0.0, most, is_integer: false });
        self.columns.len() - 1
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// Makes these the only costs.
    pub fn minimise(&mut self, costs: impl IntoIterator<Item = (usize, f64)>) {
        self.columns.iter_mut().for_each(|column| column.cost = 0.0);
        costs.into_iter().for_each(|(column, cost)| self.columns[column].cost = cost);
    }

    pub fn at_least(&mut self, least: f64, terms: impl IntoIterator<Item = (usize, f64)>) {
        self.rows.push(Row { least, most: f64::INFINITY, terms: terms.into_iter().collect() });
    }

    pub fn at_most(&mut self, most: f64, terms: impl IntoIterator<Item = (usize, f64)>) {
        self.rows.push(Row { least: f64::NEG_INFINITY, most, terms: terms.into_iter().collect() });
    }

    pub fn zero(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) {
        self.rows.push(Row { least: 0.0, most: 0.0, terms: terms.into_iter().collect() });
    }

    /// `None` if HiGHS fails or finds the program infeasible.
    pub fn solve(&self, attempt: &Attempt) -> Option<Outcome> {
        let mut problem = RowProblem::default();
        let add =
            |column: &Column| problem.add_column_with_integrality(column.cost, 0.0..=column.most, column.is_integer);
        let columns: Vec<_> = self.columns.iter().map(add).collect();
        for row in &self.rows {
            problem.add_row(row.least..=row.most, row.terms.iter().map(|&(column, factor)| (columns[column], factor)));
        }
        let mut model = problem.try_optimise(Sense::Minimise).ok()?;
        model.make_quiet();
        model.set_option("threads", 1);
        model.set_option("mip_rel_gap", 0.0);
        // A choice that is nearly 1 must not let a link off its capacity.
        model.set_option("mip_feasibility_tolerance", 1e-8);
        attempt.nodes.inspect(|&nodes| model.set_option("mip_max_nodes", nodes));
        attempt.seconds.inspect(|&seconds| model.set_option("time_limit", seconds.max(0.01)));
        if attempt.bound_only {
            model.set_option("mip_heuristic_effort", 0.0);
            model.set_option("mip_allow_restart", false);
            model.set_option("mip_detect_symmetry", false);
            model.set_option("mip_pscost_minreliable", 0);
            for heuristic in ["rins", "rens", "root_reduced_cost", "feasibility_jump"] {
                model.try_set_option(format!("mip_heuristic_run_{heuristic}"), false).ok();
            }
        }
        if let Some(start) = &attempt.start {
            model.try_set_solution(Some(start), None, None, None).ok()?;
        }
        let solved = model.try_solve().ok()?;
        let is_optimal = solved.status() == HighsModelStatus::Optimal;
        let was_cut_short =
            matches!(solved.status(), HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedSolutionLimit);
        let has_values = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        (is_optimal || was_cut_short).then(|| Outcome {
            is_optimal,
            bound: solved.double_info_value(c"mip_dual_bound").unwrap_or(f64::NEG_INFINITY),
            values: has_values.then(|| solved.get_solution().columns().to_vec()),
        })
    }
}
