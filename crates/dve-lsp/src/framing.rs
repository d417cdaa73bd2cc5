//! The base protocol: JSON messages behind `Content-Length` headers.
//!
//! tower-lsp's own reader gives up at the first malformed message. This one reports it and goes on.

use std::io;

use serde_json::Value;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite, AsyncWriteExt};

/// The next message, or what is wrong with it. `None` once the input has closed.
pub(crate) async fn read(input: &mut (impl AsyncBufRead + Unpin)) -> Option<Result<Value, String>> {
    const HEADER: &str = "content-length:";
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).await.ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // The header may follow the remains of a message that had no length.
        if let Some((_, value)) = line.rsplit_once(HEADER) {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else {
        return Some(Err("the message has no valid Content-Length header".into()));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).await.ok().filter(|&read| read as u64 == length)?;
    Some(parse(&body))
}

pub(crate) async fn write(output: &mut (impl AsyncWrite + Unpin), body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).await?;
    output.flush().await
}

/// Editors can hold text that is not Unicode. To drop such an edit would leave the server with other
/// text than the user's, so the broken characters are replaced instead.
fn parse(body: &[u8]) -> Result<Value, String> {
    let body = String::from_utf8_lossy(body);
    serde_json::from_str(&body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&body)))
        .map_err(|error| format!("the message is not JSON: {error}"))
}

fn without_lone_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut repaired = String::new();
    while let Some(at) = json.find('\\') {
        repaired += &json[..at];
        json = &json[at..];
        let (length, is_lone) = match unit(json) {
            Some(0xD800..0xDC00) if matches!(unit(&json[6..]), Some(0xDC00..0xE000)) => (12, false),
            Some(0xD800..0xE000) => (6, true),
            _ => (if json.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        repaired += if is_lone { "\\ufffd" } else { &json[..length] };
        json = &json[length..];
    }
    repaired + json
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let text = parse(br#""\ud83d\ude00 \ud83d \\ud83d \ude00""#).unwrap();
        assert_eq!(text, "😀 \u{fffd} \\ud83d \u{fffd}");
    }
}
