//! The memory that this process may have, so that work too large for it is refused before the system
//! kills it. Only Linux tells.

use std::fs;
use std::path::Path;

/// glibc reserves this much address space for each further thread, up to eight for each core.
const ARENA: u64 = 64 << 20;

/// The number that follows `key` at the start of a line.
fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The tightest limit of the control groups in `membership` and of those around them.
fn group_limit(membership: &str, mount: &Path) -> Option<u64> {
    let limits = membership.lines().filter_map(|line| {
        let (controller, path) = line.split_once(':')?.1.split_once(":/")?;
        let file = match controller {
            "" => "memory.max",
            "memory" => "memory.limit_in_bytes",
            _ => return None,
        };
        let limit = |group| field(&read(mount.join(controller).join(group).join(file)), "");
        Path::new(path).ancestors().filter_map(limit).min()
    });
    limits.min()
}

/// "850 MB", "1.2 GB".
pub fn amount(bytes: u64) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..1e3 => format!("{megabytes:.0} MB"),
        megabytes => format!("{:.1} GB", megabytes / 1e3),
    }
}

/// The bytes that this process holds.
pub fn resident() -> Option<u64> {
    field(&read("/proc/self/status"), "RssAnon:").map(|kilobytes| 1024 * kilobytes)
}

/// Says what is needed and what is allowed, if this process cannot take `more` bytes while the other
/// processes of the run on its host take `beside`. What unrelated programs use is not counted, since
/// they may yet give it back.
pub fn shortage(more: u64, beside: u64) -> Option<String> {
    shortage_on(1, more, beside).map(|figures| format!("at least {figures}"))
}

/// The same for work on this number of `threads`, with no word on how sure the need is.
pub fn shortage_on(threads: usize, more: u64, beside: u64) -> Option<String> {
    let [status, machine, limits] =
        ["self/status", "meminfo", "self/limits"].map(|name| read(format!("/proc/{name}")));
    let bytes = |text, key| field(text, key).map(|kilobytes| 1024 * kilobytes);
    let (resident, swap) = (resident()? + beside, bytes(&machine, "SwapFree:")?);
    let group = group_limit(&read("/proc/self/cgroup"), "/sys/fs/cgroup".as_ref());
    let cores = std::thread::available_parallelism().map_or(1, usize::from) as u64;
    let arenas = (threads as u64 - 1).min(8 * cores) * ARENA;
    let bounds = [
        (
            bytes(&status, "VmSize:")? + arenas,
            field(&limits, "Max address space"),
            "ulimit -v allows",
        ),
        (bytes(&status, "VmData:")?, field(&limits, "Max data size"), "ulimit -d allows"),
        (resident, group.map(|limit| limit.saturating_add(swap)), "the job or container may have"),
        (resident, bytes(&machine, "MemTotal:").map(|total| total + swap), "the machine has"),
    ];
    bounds.into_iter().find_map(|(used, limit, whose)| {
        let need = used.saturating_add(more);
        let limit = limit.filter(|&limit| need > limit)?;
        Some(format!("{} of memory, and {whose} {}", amount(need), amount(limit)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_holds_in_either_version() {
        let mount = tempfile::tempdir().unwrap();
        let limit = |membership| group_limit(membership, mount.path());
        for (file, text) in [
            ("job/memory.max", "500\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "900\n"),
            ("memory/job/memory.limit_in_bytes", "700\n"),
        ] {
            fs::create_dir_all(mount.path().join(file).parent().unwrap()).unwrap();
            fs::write(mount.path().join(file), text).unwrap();
        }
        assert_eq!(limit("0::/job/step\n"), Some(500));
        assert_eq!(limit("4:memory:/job/step\n3:cpu:/job\n0::/\n"), Some(700));
        assert_eq!([limit("4:memory:/unseen\n"), limit("0::/\n")], [Some(900), None]);
    }
}
