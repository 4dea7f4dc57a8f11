//! Layouts and plots as plain geometry, and their SVG.
