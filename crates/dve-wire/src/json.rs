//! Reads JSON whose strings may not be Unicode.
//!
//! Editors can hold such text. To drop the edit would leave the server with other text than the
//! user's, so each broken character is replaced by one of the same width, which keeps every column.

use serde_json::Value;

/// One byte and one UTF-16 unit, and an error anywhere in a model but in a comment.
const BROKEN_BYTE: &str = "\x7f";

pub(crate) fn parse(body: &[u8]) -> Result<Value, String> {
    let mut text = String::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        text += chunk.valid();
        text += &BROKEN_BYTE.repeat(chunk.invalid().len());
    }
    serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)))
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

    #[test]
    fn broken_bytes_keep_their_width() {
        assert_eq!(parse(b"\"caf\xe9 \xe2\x82 \xc3\xa9\"").unwrap(), "caf\x7f \x7f\x7f é");
    }
}
