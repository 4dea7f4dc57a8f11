//! What quartets can tell about a cycle, which depends on its size and on the taxa at its ports.

use serde::Serialize;

use crate::network::{Cycle, HalfEdge, Outline};
use crate::quartets::Taxon;

/// The shapes of Solís-Lemus and Ané (2016). "Several" means two or more taxa or individuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Shape {
    /// Undetectable.
    TwoCycle,
    /// Some port has one taxon: undetectable, or not identifiable.
    BadTriangle,
    /// Several behind all three ports: detectable, with one parameter too many.
    GoodTriangle,
    /// A diamond on four taxa in all: any of them could be the hybrid.
    FourTaxa,
    /// Several only opposite the hybrid: γ has a range.
    #[serde(rename = "bad_diamond_1")]
    BadDiamondI,
    /// Several only below the hybrid: one parameter too many.
    #[serde(rename = "bad_diamond_2")]
    BadDiamondII,
    GoodDiamond,
    /// Five or more ports.
    LargeCycle,
}

impl Shape {
    /// `doubled` are the species of which the data have two individuals in some set.
    pub fn of(cycle: &Cycle, outline: &Outline, doubled: &[Taxon]) -> Self {
        Self::from_ports(cycle.ports.iter().copied(), outline, doubled)
    }

    /// From the ports in order round the cycle, starting below the hybrid.
    pub fn from_ports(ports: impl Iterator<Item = HalfEdge>, outline: &Outline, doubled: &[Taxon]) -> Self {
        let (mut several, mut size) = ([false; 5], 0);
        for port in ports.take(5) {
            let taxa = outline.taxa(outline.span(port));
            several[size] = taxa.len() > 1 || doubled.contains(&taxa[0]);
            size += 1;
        }
        match several[..size] {
            [_, _] => Self::TwoCycle,
            [true, true, true] => Self::GoodTriangle,
            [_, _, _] => Self::BadTriangle,
            [false, false, false, false] => Self::FourTaxa,
            [false, false, true, false] => Self::BadDiamondI,
            [true, false, false, false] => Self::BadDiamondII,
            [_, _, _, _] => Self::GoodDiamond,
            _ => Self::LargeCycle,
        }
    }

    /// Whether the search may visit it.
    pub fn is_searchable(self) -> bool {
        !matches!(self, Self::TwoCycle | Self::BadTriangle)
    }

    pub fn is_identifiable(self) -> bool {
        matches!(self, Self::GoodDiamond | Self::LargeCycle)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::TwoCycle => "2-cycle",
            Self::BadTriangle => "bad triangle",
            Self::GoodTriangle => "good triangle",
            Self::FourTaxa => "diamond on four taxa",
            Self::BadDiamondI => "bad diamond I",
            Self::BadDiamondII => "bad diamond II",
            Self::GoodDiamond => "good diamond",
            Self::LargeCycle => "large cycle",
        }
    }

    /// How far the direction and γ can be trusted.
    pub fn caveat(self) -> &'static str {
        match self {
            Self::TwoCycle => "Quartets cannot detect it: a tree has the same CFs.",
            Self::BadTriangle => "Quartets cannot tell its direction or γ, and may not detect it at all.",
            Self::GoodTriangle => {
                "Its direction is weakly supported, and γ trades off against the lengths around it."
            }
            Self::FourTaxa => "Its direction is unknown: with four taxa, any of them could be the hybrid.",
            Self::BadDiamondI => "Its direction needs many genes, and γ is known only within a range.",
            Self::BadDiamondII => {
                "Its direction needs many genes, and γ trades off against the lengths around it."
            }
            Self::GoodDiamond => {
                "If it is real, its direction and γ are identifiable; the direction needs many genes."
            }
            Self::LargeCycle => "If it is real, its direction and γ are identifiable.",
        }
    }
}
