//! The lengths of edges in a figure that is drawn to scale.

/// How long to draw edges whose lengths may be unknown, or too short to see.
#[derive(Clone, Copy)]
pub struct Ruler {
    /// The pixels in one coalescent unit.
    pub unit: f64,
    /// The pixels for an edge whose length is unknown.
    pub unknown: f64,
    /// No edge has fewer pixels than this.
    pub shortest: f64,
}

/// An edge's length on the page, in pixels.
pub struct Measured {
    pub length: f64,
    /// Whether its true length is unknown, or too short to draw.
    pub off_scale: bool,
}

impl Ruler {
    /// The unit at which a path of this many coalescent units fills the room, if it has any length.
    pub fn unit_to_fit(path: f64, room: f64) -> Option<f64> {
        (path > 1e-6).then(|| room / path)
    }

    /// How an edge of this many coalescent units is drawn, if its marks take `needed` pixels.
    pub fn measure(self, length: Option<f64>, needed: f64) -> Measured {
        let shortest = self.shortest.max(needed);
        match length.map(|length| length * self.unit) {
            Some(drawn) => Measured { length: drawn.max(shortest), off_scale: drawn < shortest },
            None => Measured { length: self.unknown.max(shortest), off_scale: true },
        }
    }
}
