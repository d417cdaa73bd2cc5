//! The settings under `dve`, read one by one so that a wrong one spoils no other.

use std::collections::BTreeMap;
use std::time::Duration;

use dve_ide::HintSettings;
use dve_model::DataMode;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub(crate) verify_on_open: bool,
    pub(crate) verify_on_save: bool,
    pub(crate) search: SearchSettings,
    /// The value or range for each name, as `-D` takes it.
    pub(crate) inputs: BTreeMap<String, String>,
    pub(crate) disabled_lints: Vec<String>,
    pub(crate) hints: HintSettings,
}

/// How a job is searched. `None` is no time limit, the default memory limit, and all cores.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SearchSettings {
    pub(crate) data: DataMode,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory: Option<u64>,
    pub(crate) threads: Option<usize>,
}

impl Default for Settings {
    fn default() -> Settings {
        let timeout = Some(Duration::from_secs(60));
        Settings {
            verify_on_open: true,
            verify_on_save: true,
            search: SearchSettings { data: DataMode::Auto, timeout, memory: None, threads: None },
            inputs: BTreeMap::new(),
            disabled_lints: Vec::new(),
            hints: HintSettings::default(),
        }
    }
}

impl Settings {
    /// Takes over what `section` sets, and says what is wrong with the rest.
    pub(crate) fn read(&mut self, section: &Value) -> Vec<String> {
        let mut reader = Reader { section, problems: Vec::new() };
        reader.read("verifyOnOpen", &mut self.verify_on_open, Ok);
        reader.read("verifyOnSave", &mut self.verify_on_save, Ok);
        reader.read("data", &mut self.search.data, |mode: String| mode.parse());
        reader.read("timeout", &mut self.search.timeout, |seconds: f64| {
            let time = Duration::try_from_secs_f64(seconds);
            let time = time.map_err(|_| format!("{seconds} is no number of seconds"))?;
            Ok(Some(time).filter(|time| !time.is_zero()))
        });
        reader.read("memory", &mut self.search.memory, |size: String| {
            (!size.is_empty()).then(|| dve_check::parse_size(&size)).transpose()
        });
        reader.read("threads", &mut self.search.threads, |count: usize| {
            Ok(Some(count).filter(|&count| count > 0))
        });
        reader.read("inputs", &mut self.inputs, |inputs: BTreeMap<String, Value>| {
            let text =
                |value: Value| value.as_str().map_or_else(|| value.to_string(), String::from);
            Ok(inputs.into_iter().map(|(name, value)| (name, text(value))).collect())
        });
        reader.read("disabledLints", &mut self.disabled_lints, Ok);
        reader.read("hints.constants", &mut self.hints.constants, Ok);
        reader.read("hints.inputs", &mut self.hints.inputs, Ok);
        reader.read("hints.sourceStates", &mut self.hints.source_states, Ok);
        reader.read("hints.stepValues", &mut self.hints.step_values, Ok);
        reader.problems
    }
}

struct Reader<'a> {
    section: &'a Value,
    problems: Vec<String>,
}

impl Reader<'_> {
    fn read<Raw: DeserializeOwned, T>(
        &mut self,
        name: &str,
        setting: &mut T,
        convert: impl FnOnce(Raw) -> Result<T, String>,
    ) {
        let value = name.split('.').fold(self.section, |value, part| &value[part]);
        let raw = match Raw::deserialize(value) {
            _ if value.is_null() => return,
            // Lua cannot tell an empty map from an empty list.
            Err(_) if value.as_array().is_some_and(Vec::is_empty) => return,
            raw => raw.map_err(|error| error.to_string()),
        };
        match raw.and_then(convert) {
            Ok(value) => *setting = value,
            Err(why) => self.problems.push(format!("the setting `dve.{name}` is ignored: {why}")),
        }
    }
}
