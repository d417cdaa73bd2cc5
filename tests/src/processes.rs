//! Looks at the processes that a test has started, through Linux's `/proc`.
#![cfg(target_os = "linux")]

use std::fs;

/// The parent of a process that has not ended.
fn parent(process: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|state| !matches!(*state, "Z" | "X"))?;
    fields.next()?.parse().ok()
}

pub fn is_running(process: u32) -> bool {
    parent(process).is_some()
}

pub fn children(process: u32) -> Vec<u32> {
    let entries = fs::read_dir("/proc").expect("Linux has /proc").flatten();
    let all = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    all.filter(|&it| parent(it) == Some(process)).collect()
}
