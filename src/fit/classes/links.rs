//! The parts of the classes' paths. The words are defined, with a picture, in [the module above](super).

use std::ops::Range;

use crate::fit::sums::Pair;

/// A link's number. A parent's is less than its children's.
pub type LinkId = usize;

/// The link that stands for no factor, and is every root's parent.
pub const NO_LINK: LinkId = 0;

/// A link that is a cut edge, so that its value is simply one of the parameters.
#[derive(Clone, Copy, Debug)]
pub struct CutEdge {
    pub link: LinkId,
    pub parameter: usize,
}

/// A place where two lineages part, when the other two are somewhere above.
#[derive(Clone, Copy, Debug)]
pub struct End {
    /// The taxa that the two lineages come from.
    pub pair: Pair,
    /// The link for parting here, which is [`NO_LINK`] unless a blob makes that a factor of P.
    pub own: LinkId,
    /// The lowest link on its way up: its own, or else that of the cut edge above.
    pub link: LinkId,
}

/// The classes between some near ends and one other end.
#[derive(Clone, Debug)]
pub struct Row {
    /// The near ends.
    pub ends: Range<usize>,
    /// The class of each near end.
    pub classes: Range<usize>,
    /// The other end, unless that pair parts at the apex itself.
    pub other: Option<usize>,
    pub apex: LinkId,
    /// The other end's lowest link.
    pub other_link: LinkId,
    /// The first link on the near ends' way up that their paths do not take, having reached the apex.
    pub above_near: LinkId,
    /// The first such link on the other end's way up.
    pub above_other: LinkId,
}

impl Row {
    /// Let S(link) be a sum over the links from that one up to its root. The sum along a class's path is then S
    /// at its near end's link, plus S at each of these links times its sign.
    #[inline(always)]
    pub fn signed_links(&self) -> [(LinkId, f64); 4] {
        [(self.apex, 1.0), (self.other_link, 1.0), (self.above_near, -1.0), (self.above_other, -1.0)]
    }
}

/// One step of the pass from the leaves up that gives every class's P. Each end carries the product of the links
/// that it has climbed so far.
#[derive(Clone, Debug)]
pub enum PathStep {
    /// These ends climb through one more link.
    Climb { ends: Range<usize>, link: LinkId },
    /// The ends of this row have reached its apex, so the products for its classes are complete.
    Meet { row: usize },
}
