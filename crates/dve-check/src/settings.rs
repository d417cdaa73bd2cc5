//! How a search is run. None of this changes a verdict, only whether one is reached.

use std::num::NonZero;
use std::time::Duration;

use dve_model::DataMode;
use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub data: DataMode,
    /// All cores by default.
    pub threads: Option<usize>,
    pub timeout: Option<Duration>,
    /// In bytes; [`default_memory_limit`] by default.
    pub memory: Option<u64>,
    /// Whether to search to the end in any case, and report [`dve_model::Facts`].
    pub facts: bool,
    /// Whether to go on after the verdicts, and report [`dve_model::FailingInputs`].
    pub all_inputs: bool,
}

/// More threads than this would only cost memory.
const MAX_THREADS: usize = 256;
/// Expressions and formulas are walked by recursion, to a depth that the front end bounds.
pub(crate) const STACK_BYTES: usize = 32 << 20;
/// The addresses that a thread takes up: its stack, and a heap of its own.
const THREAD_BYTES: u64 = STACK_BYTES as u64 + (64 << 20);

impl Settings {
    /// Under `ulimit -v`, threads may take a quarter of the addresses.
    pub(crate) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let fitting = (address_space() / 4 / THREAD_BYTES).clamp(1, MAX_THREADS as u64);
        self.threads.unwrap_or_else(cores).clamp(1, fitting as usize)
    }
}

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
fn address_space() -> u64 {
    #[cfg(target_os = "linux")]
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return limit;
    }
    u64::MAX
}

const UNITS: [char; 4] = ['K', 'M', 'G', 'T'];

/// Reads a number of bytes, written like `512M`, `4G` or `1.5GiB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let bare = upper.strip_suffix("IB").or_else(|| upper.strip_suffix('B')).unwrap_or(&upper);
    let power = UNITS.iter().position(|&unit| bare.ends_with(unit)).map_or(0, |at| at + 1);
    let number = bare[..bare.len() - power.min(1)].trim().parse::<f64>().ok();
    let bytes = number.map(|number| number * 1024_f64.powi(power as i32));
    match bytes {
        Some(bytes) if bytes.is_finite() && bytes >= 1.0 => Ok(bytes as u64),
        _ => Err(format!("`{text}` is not a size; write one like 512M or 4G")),
    }
}

/// `512 MiB`, `1.5 GiB`.
pub fn show_size(bytes: u64) -> String {
    match (bytes.max(1).ilog2() as usize / 10).min(UNITS.len()) {
        0 => format!("{bytes} bytes"),
        power => {
            let number = bytes as f64 / 1024_f64.powi(power as i32);
            format!("{} {}iB", (number * 10.0).round() / 10.0, UNITS[power - 1])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_shown() {
        for (text, bytes) in [("512M", 512 << 20), ("4g", 4 << 30), ("1.5GiB", 3 << 29), ("9", 9)] {
            assert_eq!(parse_size(text), Ok(bytes));
            assert_eq!(parse_size(&show_size(bytes).replace("bytes", "")), Ok(bytes));
        }
        for text in ["", "G", "0", "-1M", "lots", "inf", "4X", "é"] {
            assert!(parse_size(text).unwrap_err().contains("not a size"), "{text}");
        }
    }
}
