//! The memory that the machine has to give.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// Half of the memory of the machine, the container or the process, and at most three quarters of what is free.
pub fn default_memory_limit() -> u64 {
    const WHEN_UNKNOWN: u64 = 2 << 30;
    const AT_LEAST: u64 = 64 << 20;
    let Ok(mut system) = System::new() else { return WHEN_UNKNOWN };
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    if system.total_memory() == 0 {
        return WHEN_UNKNOWN;
    }
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        let only = ProcessesToUpdate::Some(&[pid]);
        system.refresh_processes_specifics(only, false, ProcessRefreshKind::nothing());
        system.process(pid)?.cgroup_limits()
    });
    let groups = [own_group, system.cgroup_limits()].into_iter().flatten();
    let total = groups.map(|it| it.total_memory).fold(system.total_memory(), u64::min);
    (total.min(address_space()) / 2).min((system.available_memory() / 4 * 3).max(AT_LEAST))
}

/// What `ulimit -v` allows.
pub(crate) fn address_space() -> u64 {
    #[cfg(target_os = "linux")]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return limit;
    }
    u64::MAX
}
