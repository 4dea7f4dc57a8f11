//! How much more memory this process may take, so that it starts no more threads than there is room for.

use std::fs;
use std::path::Path;

/// In bytes, under the tightest of `ulimit -v`, a cluster job's control group, and the machine itself.
/// Only Linux tells.
pub fn available() -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let [limits, status, machine, groups] = ["self/limits", "self/status", "meminfo", "self/cgroup"]
        .map(|name| read(&Path::new("/proc").join(name)));
    let left = |limit: u64, used: &str| limit.saturating_sub(1024 * number_after(&status, used).unwrap_or(0));
    let own_group = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let of_groups = Path::new(own_group).ancestors().filter_map(|group| {
        read(&Path::new("/sys/fs/cgroup").join(group).join("memory.max")).trim().parse().ok()
    });
    (of_groups.map(|limit| left(limit, "VmRSS:")))
        .chain(number_after(&limits, "Max address space").map(|limit| left(limit, "VmSize:")))
        .chain(number_after(&machine, "MemAvailable:").map(|kilobytes| 1024 * kilobytes))
        .min()
}

/// The number that follows a label at the start of some line.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse().ok())
}
