//! What goes on around a long search: a line of progress, and Ctrl-C.

use dve_check::Cancel;
use dve_model::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

/// The first Ctrl-C ends the search, so that what is known gets printed. The second ends the process.
pub(crate) fn cancel_on_interrupt() -> Cancel {
    const INTERRUPTED: i32 = 130;
    let cancel = Cancel::default();
    let handled = cancel.clone();
    // Without a handler Ctrl-C still ends the process, as it does by default.
    let _ = ctrlc::set_handler(move || match handled.is_cancelled() {
        true => std::process::exit(INTERRUPTED),
        false => handled.cancel(),
    });
    cancel
}

/// Shown on standard error, and only if that is a terminal.
pub(crate) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub(crate) fn new() -> ProgressLine {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        ProgressLine(ProgressBar::new_spinner().with_style(style.expect("the template is valid")))
    }

    pub(crate) fn show(&self, progress: &Progress) {
        self.0.set_message(format!(
            "{}: {} states",
            progress.activity,
            HumanCount(progress.states)
        ));
        self.0.enable_steady_tick(std::time::Duration::from_millis(120));
    }

    /// Takes the line off the screen while `print` runs.
    pub(crate) fn around<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.0.message().is_empty() { print() } else { self.0.suspend(print) }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
