//! What both front ends call.

pub mod export;
pub mod input;
