//! A *stage* is all that a lesson shows at one setting of its knobs: networks, CFs, readings and perhaps a
//! chart.

use std::rc::Rc;

use super::Chart;
use crate::figure::{Options, Scene, Style};
use crate::model::{Expected, Rank, Rho, jacobian_rank};
use crate::network::{HalfEdge, Network, Node};
use crate::quartets::{Cfs, Quartets, Taxa, Taxon, sort_set};

/// A network to be drawn, with its caption.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawing {
    pub caption: String,
    pub network: Rc<Network>,
    /// The same edges with values that do not change, by which it is laid out.
    pub mould: Rc<Network>,
    pub options: Options,
    /// The key of each knob, with each edge to highlight as it moves.
    pub knobs: Vec<(&'static str, HalfEdge)>,
}

impl Drawing {
    pub fn new(caption: impl Into<String>, network: Network) -> Self {
        let (network, options) = (
            Rc::new(network),
            Options {
                style: Style { show_caveats: false, label_size: 18.0, ..Style::default() },
                has_key: false,
                ..Options::default()
            },
        );
        Self { caption: caption.into(), mould: network.clone(), network, options, knobs: Vec::new() }
    }

    pub fn with_lengths(mut self) -> Self {
        self.options.style.show_lengths = true;
        self
    }
}

/// The CFs of every set, from one source.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub name: &'static str,
    pub cfs: Vec<Cfs>,
}

impl Series {
    pub fn expected(name: &'static str, network: &Network) -> Self {
        let expected = Expected::new(network, Rho::INDEPENDENT);
        Self { name, cfs: network.taxa().sets().map(|set| expected.cfs(set)).collect() }
    }

    /// The table must have every set.
    pub fn observed(name: &'static str, table: &Quartets) -> Self {
        Self { name, cfs: table.sets.iter().map(|set| set.cfs).collect() }
    }

    /// The largest difference in any CF.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self.cfs.iter().flatten().zip(other.cfs.iter().flatten());
        pairs.map(|(ours, theirs)| (ours - theirs).abs()).fold(0.0, f64::max)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub taxa: Taxa,
    pub drawings: Vec<Drawing>,
    /// Up to three sources of CFs, to be compared.
    pub series: Vec<Series>,
    /// The quartets whose CFs are the bars, each as `ab|cd`. With none, they are those of the chosen set.
    pub quartets: Vec<[Taxon; 4]>,
    /// Whether the first series is a mixture of the other two, and so lies on the line between them.
    pub is_mixture: bool,
    /// The numbers and facts to show, each after its name.
    pub readings: Vec<(&'static str, String)>,
    /// What can be known of each cycle of the first drawing, with the number of its colour.
    pub verdicts: Vec<(usize, String)>,
    /// The hybrids there whose γ changes no CF, once the rank has been read.
    pub(super) idle_hybrids: Vec<Node>,
    pub chart: Option<Chart>,
    /// One gene inside the species' history, with its caption.
    pub gene: Option<(String, Rc<Scene>)>,
    /// What to call this step, if it is one of several.
    pub step: String,
}

impl Stage {
    /// There must be a drawing, and all must be on the same taxa.
    pub fn new(drawings: Vec<Drawing>, series: Vec<Series>) -> Self {
        Self {
            taxa: drawings[0].network.taxa().clone(),
            drawings,
            series,
            quartets: Vec::new(),
            is_mixture: false,
            readings: Vec::new(),
            verdicts: Vec::new(),
            idle_hybrids: Vec::new(),
            chart: None,
            gene: None,
            step: String::new(),
        }
    }

    /// Adds a reading.
    pub fn read(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.readings.push((name, value.into()));
        self
    }

    /// Adds a reading of how far the second series is from the first.
    pub fn read_distance(self, name: &'static str) -> Self {
        let distance = self.series[0].distance(&self.series[1]);
        self.read(name, format!("{distance:.9}"))
    }

    /// Adds a reading of the rank of the Jacobian of the first drawing's network. Every γ counts as a parameter, even one
    /// that changes no CF.
    pub fn read_rank(self) -> Self {
        let Rank { rank, parameters, idle_hybrids } = jacobian_rank(&self.drawings[0].network);
        let parameters = parameters + idle_hybrids.len();
        Self { idle_hybrids, ..self }
            .read("Parameters that the CFs determine", format!("{rank} of {parameters}"))
    }

    pub fn reading(&self, name: &str) -> Option<&str> {
        self.readings.iter().find(|(ours, _)| *ours == name).map(|(_, value)| value.as_str())
    }

    pub fn set_count(&self) -> usize {
        self.series[0].cfs.len()
    }

    /// The three quartets of a set, in the order of its CFs.
    pub fn quartets_of(&self, set: usize) -> [[Taxon; 4]; 3] {
        let [a, b, c, d] = self.taxa.sets().nth(set).unwrap_or([0, 1, 2, 3]);
        [[a, b, c, d], [a, c, b, d], [a, d, b, c]]
    }

    /// A quartet's CF in each series.
    pub fn cfs_of(&self, quartet: [Taxon; 4]) -> Vec<f64> {
        let (sorted, is_ours) = sort_set(quartet, [true, false, false]);
        let set = self.taxa.sets().position(|set| set == sorted).unwrap_or(0);
        let place = is_ours.iter().position(|&is_ours| is_ours).unwrap_or(0);
        self.series.iter().map(|series| series.cfs[set][place]).collect()
    }

    /// A quartet as it is written for the reader, such as `AB | CD`.
    pub fn spell(&self, quartet: [Taxon; 4]) -> String {
        let [a, b, c, d] = quartet.map(|taxon| self.taxa.name(taxon));
        let comma = if self.taxa.names().iter().all(|name| name.len() == 1) { "" } else { ", " };
        format!("{a}{comma}{b} | {c}{comma}{d}")
    }
}
