//! The score round a network's true values, when the data are its own expected CFs. It makes a ridge visible.

use super::template::Template;
use super::{Axis, Chart, Marks, Series, Trace, Values};
use crate::figure::Point;
use crate::fit::conventional_gamma;
use crate::model::{Bounds, MAX_LENGTH, Ridge, SET_WEIGHT, divergence};
use crate::network::{HalfEdge, Network};
use crate::quartets::Cfs;

/// The heat map's cells, across and up.
const COLUMNS: usize = 125;
const ROWS: usize = 90;
/// The length at the top of the heat map, in coalescent units.
const LONGEST: f64 = 3.0;

/// A sweep of the compass search tries each parameter a step up and a step down. This many bound its time.
const MOST_SWEEPS: usize = 120;
const FIRST_STEP: f64 = 0.1;
/// A sweep that gains nothing multiplies the step by this.
const SHRINKAGE: f64 = 0.4;
/// The search ends at a step smaller than this, or at a score that is as good as 0.
const LAST_STEP: f64 = 2e-4;
const PERFECT_FIT: f64 = 1e-6;

fn score(data: &Series, cfs: impl IntoIterator<Item = Cfs>) -> f64 {
    SET_WEIGHT * data.cfs.iter().zip(cfs).map(|(&data, cfs)| divergence(data, cfs)).sum::<f64>()
}

fn cfs(network: &Network) -> Vec<Cfs> {
    Series::expected("", network).cfs
}

/// The score over a grid of γ and `t1` in a diamond. At each γ, `t2` is set to keep y = (1 − γ)(1 − exp(−t2))
/// as near its true value as it can, so that the ridge lies in the plane that is shown.
pub fn heat_map(diamond: &Template, values: &Values) -> Result<Chart, String> {
    let [inflow, near, far] = [diamond.edge("gamma")?, diamond.edge("t1")?, diamond.edge("t2")?];
    let data = Series::expected("", &diamond.network);
    let y = (1.0 - values.get("gamma")) * (1.0 - libm::exp(-values.get("t2")));
    let middle = |cell: usize, cells: usize| (cell as f64 + 0.5) / cells as f64;
    let mut network = diamond.network.clone();
    let column = |column: usize| {
        let gamma = middle(column, COLUMNS);
        network.set_gamma(inflow, gamma);
        network.set_length(far, Some(-libm::log((1.0 - y / (1.0 - gamma)).max(libm::exp(-MAX_LENGTH)))));
        // CFs are linear in exp(−t1), so its two extremes give the whole column.
        let [long, short] = [f64::INFINITY, 0.0].map(|length| {
            network.set_length(near, Some(length));
            cfs(&network)
        });
        let cell = |row: usize| {
            let survival = libm::exp(-LONGEST * middle(row, ROWS));
            let mix =
                |(long, short): (&Cfs, &Cfs)| [0, 1, 2].map(|i| long[i] + survival * (short[i] - long[i]));
            score(&data, long.iter().zip(&short).map(mix))
        };
        (0..ROWS).map(cell).collect()
    };
    let truth = Point::new(values.get("gamma"), values.get("t1"));
    Ok(Chart {
        title: "The score at other values",
        x: Axis::linear("γ", &[0.0, 0.25, 0.5, 0.75, 1.0]),
        y: Axis::linear("t₁", &[0.0, 1.0, 2.0, LONGEST]),
        heat: (0..COLUMNS).map(column).collect(),
        traces: vec![Trace::new("Your values", 0, Marks::Symbols, vec![truth])],
    })
}

/// The best fit to a network's own CFs in which one edge of its ridge is 0 long, and its score.
pub fn pinned_at_zero(truth: &Network, ridge: &Ridge, pinned: HalfEdge) -> (Network, f64) {
    let data = Series::expected("", truth);
    let Bounds { low, high } = ridge.gamma_range();
    let starts = [conventional_gamma(ridge), low, high].into_iter();
    let starts =
        starts.filter_map(|gamma| ridge.slide(truth, gamma)).chain([truth.clone()]).map(|mut start| {
            start.set_length(pinned, Some(0.0));
            let score = score(&data, cfs(&start));
            (start, score)
        });
    let best = starts.min_by(|first, second| first.1.total_cmp(&second.1));
    descend(&data, best.expect("the truth itself is a start"))
}

/// Lowers the score by a compass search over γ and the survivals round the cycle. The fitter would not do,
/// since it cannot hold the pinned edge still.
fn descend(data: &Series, (mut network, mut least): (Network, f64)) -> (Network, f64) {
    let ring = network.cycles().swap_remove(0).edges;
    let mut step = FIRST_STEP;
    for _ in 0..MOST_SWEEPS {
        let before = least;
        for (place, change) in (0..=ring.len()).flat_map(|place| [(place, step), (place, -step)]) {
            let mut trial = network.clone();
            // The place after the last edge stands for γ.
            match ring.get(place) {
                Some(&edge) => {
                    let survival = libm::exp(-network.length(edge).unwrap_or(0.0)) + change;
                    trial
                        .set_length(edge, Some(libm::log(survival.clamp(libm::exp(-MAX_LENGTH), 1.0)).abs()));
                }
                None => {
                    trial.set_gamma(ring[0], (network.gamma(ring[0]).unwrap_or(0.5) + change).clamp(0.0, 1.0))
                }
            }
            let score = score(data, cfs(&trial));
            if score < least {
                (network, least) = (trial, score);
            }
        }
        step *= if least < before { 1.0 } else { SHRINKAGE };
        if step < LAST_STEP || least < PERFECT_FIT {
            break;
        }
    }
    (network, least.max(0.0))
}
