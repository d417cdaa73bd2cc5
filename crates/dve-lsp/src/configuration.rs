//! Gets the settings from the client, which may give them at the start, push them or wait to be asked.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::request::{RegisterCapability, WorkspaceConfiguration};
use tower_lsp::lsp_types::*;

use crate::server::{Server, State};
use crate::settings::Settings;

const SECTION: &str = "dve";

/// How long searches wait for settings that the client is slow to give.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(crate) struct Configuration {
    pub(crate) settings: Arc<Settings>,
    /// Grows whenever the settings change.
    pub(crate) revision: u64,
    initial_options: Value,
    /// Counts pushes and pulls. Only the latest is heeded.
    round: u64,
    /// What the user has already been told is wrong.
    problems: Vec<String>,
}

impl Server {
    pub(crate) fn set_initial_options(&self, mut options: Value) {
        let mut state = self.state();
        state.configuration.initial_options =
            options.get_mut(SECTION).map(Value::take).unwrap_or(options);
        self.configure(&mut state, &Value::Null);
    }

    /// Asks to be told of changes that the client would otherwise keep to itself.
    pub(crate) fn register(&self) {
        let support = self.support();
        let watchers = json!({"watchers": [{"globPattern": "**/*.{dve,ltl}"}]});
        let wanted = [
            (
                support.registers_configuration(),
                "didChangeConfiguration",
                json!({"section": SECTION}),
            ),
            (support.registers_watchers(), "didChangeWatchedFiles", watchers),
        ];
        let registrations: Vec<_> = (wanted.into_iter().filter(|(is_supported, ..)| *is_supported))
            .map(|(_, name, options)| Registration {
                id: name.into(),
                method: format!("workspace/{name}"),
                register_options: Some(options),
            })
            .collect();
        if !registrations.is_empty() {
            self.ask::<RegisterCapability>(RegistrationParams { registrations });
        }
    }

    pub(crate) async fn change_configuration(self: &Arc<Self>, settings: Value) {
        if settings[SECTION].is_null() && self.support().configuration() {
            return self.pull_configuration();
        }
        {
            let mut state = self.state();
            state.configuration.round += 1;
            self.configure(&mut state, &settings[SECTION]);
        }
        self.resume_searches().await;
    }

    /// Asks for the settings. Searches wait for the answer.
    pub(crate) fn pull_configuration(self: &Arc<Self>) {
        if !self.support().configuration() {
            return;
        }
        let mut state = self.state();
        state.configuration.round += 1;
        state.searches.pause();
        let (server, round) = (self.clone(), state.configuration.round);
        let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
        let mut asked =
            self.ask::<WorkspaceConfiguration>(ConfigurationParams { items: vec![item] });
        tokio::spawn(async move {
            let is_latest = || server.state().configuration.round == round;
            let answer = match tokio::time::timeout(PATIENCE, &mut asked).await {
                Ok(answer) => answer,
                Err(_) => {
                    if is_latest() {
                        server.resume_searches().await;
                    }
                    asked.await
                }
            };
            {
                let mut state = server.state();
                if state.configuration.round != round {
                    return;
                }
                if let Ok(Ok(sections)) = answer {
                    server.configure(&mut state, sections.first().unwrap_or(&Value::Null));
                }
            }
            server.resume_searches().await;
        });
    }

    fn configure(&self, state: &mut State, section: &Value) {
        let configuration = &mut state.configuration;
        let mut settings = Settings::default();
        let problems =
            [settings.read(&configuration.initial_options), settings.read(section)].concat();
        for problem in problems.iter().filter(|it| !configuration.problems.contains(it)) {
            self.tell(MessageType::WARNING, problem.clone());
        }
        configuration.problems = problems;
        if settings != *configuration.settings {
            state.host.set_inputs(&settings.inputs);
            configuration.settings = Arc::new(settings);
            configuration.revision += 1;
            self.documents.all().iter().for_each(|document| self.touch(state, document.file));
        }
    }
}
