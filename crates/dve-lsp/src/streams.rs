//! The connection to the client. Each direction has a thread, so neither waits for a handler.

use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::sync::oneshot;

/// How long a client that has stopped reading may hold up the exit.
const FLUSH_TIME: Duration = Duration::from_secs(1);

pub(crate) struct Streams {
    input: UnboundedReceiver<Result<Value, String>>,
    pub(crate) output: Output,
    /// Its sender is dropped when nothing more will be written.
    written: oneshot::Receiver<()>,
}

/// Messages on their way out. `None` ends the stream.
#[derive(Clone)]
pub(crate) struct Output(mpsc::Sender<Option<String>>);

impl Output {
    pub(crate) fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            _ = self.0.send(Some(body));
        }
    }
}

impl Streams {
    pub(crate) fn start(
        reader: impl Read + Send + 'static,
        mut writer: impl Write + Send + 'static,
    ) -> io::Result<Streams> {
        let (read, input) = unbounded_channel();
        thread::Builder::new().spawn(move || {
            dve_wire::messages(BufReader::new(reader)).try_for_each(|it| read.send(it).ok())
        })?;
        let ((output, queue), (writing, written)) = (mpsc::channel(), oneshot::channel());
        thread::Builder::new().spawn(move || {
            let _writing = writing;
            let mut bodies = queue.iter().map_while(|body: Option<String>| body);
            bodies.try_for_each(|body| dve_wire::write(&mut writer, &body))
        })?;
        Ok(Streams { input, output: Output(output), written })
    }

    /// The next message, or what is wrong with it. `None` once either direction has closed.
    pub(crate) async fn receive(&mut self) -> Option<Result<Value, String>> {
        tokio::select! {
            biased;
            message = self.input.recv() => message,
            _ = &mut self.written => None,
        }
    }

    /// Writes what has been sent so far.
    pub(crate) async fn close(self) {
        _ = self.output.0.send(None);
        if !self.written.is_terminated() {
            _ = tokio::time::timeout(FLUSH_TIME, self.written).await;
        }
    }
}
