//! The options that several commands share.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use dve_check::Settings;
use dve_model::{DataMode, Overflow};
use dve_semantics::Overrides;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Args)]
pub(crate) struct SearchOptions {
    /// Replace an input: NAME=VALUE or NAME=LO..HI
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    inputs: Vec<String>,
    /// What a store outside a variable's type does [default: as the file says, or error]
    #[arg(long, value_name = "MODE", value_parser = PossibleValuesParser::new(["error", "wrap"]).map(overflow))]
    overflow: Option<Overflow>,
    /// How the values of inputs are held
    #[arg(long, value_name = "MODE", default_value_t, value_parser = data_modes())]
    pub(crate) data: DataMode,
    /// Threads to search with [default: one for each core]
    #[arg(long, value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    threads: Option<usize>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Give up at this much memory, like 512M or 4G [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = dve_check::parse_size, allow_hyphen_values = true)]
    memory: Option<u64>,
    /// How results are printed
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: Format,
}

impl SearchOptions {
    pub(crate) fn overrides(&self) -> Overrides {
        Overrides { inputs: self.inputs.clone(), overflow: self.overflow, ..Overrides::default() }
    }

    pub(crate) fn settings(&self) -> Settings {
        let &SearchOptions { data, threads, timeout, memory, .. } = self;
        Settings { data, threads, timeout, memory, ..Settings::default() }
    }
}

fn overflow(name: String) -> Overflow {
    if name == "wrap" { Overflow::Wrap } else { Overflow::Error }
}

fn data_modes() -> impl TypedValueParser<Value = DataMode> {
    PossibleValuesParser::new(DataMode::ALL.iter().map(|mode| mode.as_str()))
        .try_map(|name| name.parse())
}

fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=256).contains(count));
    count.ok_or_else(|| "expected a number from 1 to 256; leave it out to use every core".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    seconds
        .filter(|it| !it.is_zero())
        .ok_or_else(|| "expected a plain number of seconds above 0, like 90".into())
}
