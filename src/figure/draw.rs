//! From a network to its figure, in one call.

use super::{Layout, Options, Scene, rooted, semi_directed};
use crate::network::Network;

impl Layout {
    pub fn of(network: &Network, options: &Options) -> Self {
        match options.root {
            Some(root) => rooted::layout(network, root, options),
            None => semi_directed::layout(network, options),
        }
    }
}

impl Scene {
    pub fn of(network: &Network, options: &Options) -> Self {
        Self::on(&Layout::of(network, options), network, options)
    }
}
