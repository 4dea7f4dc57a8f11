//! Gene trees, and the counting of their quartets.
