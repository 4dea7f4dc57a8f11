//! The command line's entry point.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    quartweave::cli::main()
}

/// A browser has no command line, but `--all-targets` builds this for it too.
#[cfg(target_arch = "wasm32")]
fn main() {}
