//! The other ranks on this host, whose cores are idle while rank 0 works alone. Only Linux tells of them.

#[cfg(target_os = "linux")]
pub(crate) use self::linux::with_their_cores;

#[cfg(not(target_os = "linux"))]
pub(crate) fn with_their_cores<T>(_ranks: usize, work: impl FnOnce(usize) -> T) -> T {
    work(1)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::os::unix::process::parent_id;

    use rustix::process::Pid;
    use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

    use crate::finally::Finally;

    /// The processes of this program that its launcher has started, this one included.
    fn siblings() -> Vec<Pid> {
        let program = |process: &str| fs::read_link(format!("/proc/{process}/exe")).ok();
        let threads = fs::read_dir(format!("/proc/{}/task", parent_id())).into_iter().flatten();
        let lists =
            threads.filter_map(|own| fs::read_to_string(own.ok()?.path().join("children")).ok());
        let (children, own) = (Vec::from_iter(lists).join(" "), program("self"));
        let same =
            children.split_whitespace().filter(|child| own.is_some() && program(child) == own);
        same.filter_map(|child| Pid::from_raw(child.parse().ok()?)).collect()
    }

    /// Tells `work` how many of a run's `ranks` are on this host. Meanwhile this thread, and those that it starts,
    /// may run wherever any of them may, and nowhere else.
    pub(crate) fn with_their_cores<T>(ranks: usize, work: impl FnOnce(usize) -> T) -> T {
        // More siblings than ranks cannot all belong to this run.
        let here = (ranks > 1).then(siblings).filter(|here| (2..=ranks).contains(&here.len()));
        let Some((here, own)) = here.zip(sched_getaffinity(None).ok()) else { return work(1) };
        let mut all = own;
        for theirs in here.iter().filter_map(|&rank| sched_getaffinity(Some(rank)).ok()) {
            (0..CpuSet::MAX_CPU).filter(|&cpu| theirs.is_set(cpu)).for_each(|cpu| all.set(cpu));
        }
        // Where the system refuses, the thread keeps its own cores, and its team counts only those.
        _ = sched_setaffinity(None, &all);
        let _restore = Finally(|| _ = sched_setaffinity(None, &own));
        work(here.len())
    }
}
