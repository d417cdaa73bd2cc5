//! The memory that the machine has to give.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// Half of the memory of the machine, the container or the process, and at most three quarters of what is free.
pub fn default_memory_limit() -> u64 {
    const WHEN_UNKNOWN: u64 = 2 << 30;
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
    let caps = groups.map(|it| it.total_memory).chain([address_space()]);
    share(system.total_memory(), caps, system.available_memory())
}

fn share(total: u64, caps: impl IntoIterator<Item = u64>, free: u64) -> u64 {
    const AT_LEAST: u64 = 64 << 20;
    (caps.into_iter().fold(total, u64::min) / 2).min((free / 4 * 3).max(AT_LEAST))
}

/// What `ulimit -v` allows.
pub(crate) fn address_space() -> u64 {
    #[cfg(target_os = "linux")]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return limit;
    }
    u64::MAX
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_follows_the_tightest_cap_and_leaves_room() {
        const MIB: u64 = 1 << 20;
        let machine = 16_000 * MIB;
        assert_eq!(share(machine, [u64::MAX], machine), 8000 * MIB);
        assert_eq!(share(machine, [4000 * MIB, 1000 * MIB, u64::MAX], machine), 500 * MIB);
        assert_eq!(share(machine, [], 4000 * MIB), 3000 * MIB);
        assert_eq!(share(machine, [], 0), 64 * MIB);
        assert_eq!(share(machine, [100 * MIB], 0), 50 * MIB);
    }
}
