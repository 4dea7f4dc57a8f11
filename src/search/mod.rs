//! The search among topologies.
