//! The verifier process: an [`Order`] comes in as one line of JSON, and each event goes out as one.

use std::io::{self, Write};

use dve_check::Cancel;
use dve_ide::Subject;
use dve_model::{Event, InputChoice};
use dve_semantics::{Overrides, Sources};
use serde::{Deserialize, Serialize};

use crate::settings::SearchSettings;

/// The argument with which the server starts its own binary.
pub const VERIFIER_SUBCOMMAND: &str = "lsp-verifier";

/// The child lowers the texts again, and so comes to the same job as the server.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Order {
    model: String,
    ltl: Option<String>,
    /// Each as `NAME=VALUE`.
    inputs: Vec<String>,
    pub(super) settings: SearchSettings,
    pub(super) focus: Option<Focus>,
}

/// Just one check, for just some inputs.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Focus {
    pub(crate) check: usize,
    pub(crate) inputs: InputChoice,
}

impl Order {
    pub(super) fn with_focus(self, focus: Focus) -> Order {
        Order { focus: Some(focus), ..self }
    }

    pub(super) fn new(subject: &Subject, settings: SearchSettings) -> Order {
        let Sources { model, ltl, overrides } = Sources::clone(&subject.sources);
        Order { model, ltl, inputs: overrides.inputs, settings, focus: None }
    }
}

/// Carries out one order from standard input, and ends at once if that input closes.
pub fn run_verifier() -> io::Result<()> {
    // Threads inherit this, so it comes first. A refusal costs only responsiveness.
    #[cfg(unix)]
    let _ = rustix::process::nice(10);

    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let order: Order = serde_json::from_str(&line)?;
    std::thread::spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    });

    let Order { model, ltl, inputs, settings, focus } = order;
    let sources = Sources { model, ltl, overrides: Overrides { inputs, ..Overrides::default() } };
    let lowered = dve_semantics::compile(&sources).lowered;
    let mut job = lowered.ok_or_else(|| io::Error::other("the model has errors"))?.job;
    if let Some(Focus { check, inputs }) = &focus {
        job.checks = job.checks.get(*check).cloned().into_iter().collect();
        job.model.choose(inputs);
    }
    let (facts, all_inputs) = (focus.is_none(), focus.is_none());
    let SearchSettings { data, timeout, memory, threads } = settings;
    let settings = dve_check::Settings { data, threads, timeout, memory, facts, all_inputs };
    let cancel = Cancel::default();
    let mut sent = Ok(());
    dve_check::check(&job, &settings, &cancel, &mut |event| {
        if let Err(error) = send(&event) {
            sent = Err(error);
            cancel.cancel();
        }
    });
    sent
}

fn send(event: &Event) -> io::Result<()> {
    io::stdout().write_all((serde_json::to_string(event)? + "\n").as_bytes())
}
