//! The base protocol of LSP and DAP: JSON messages behind a `Content-Length` header.
//!
//! A malformed message is reported, and the next one is read as if nothing had happened.

mod json;

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// Each message, or what is wrong with it, until the input closes.
pub fn messages(mut input: impl BufRead) -> impl Iterator<Item = Result<Value, String>> {
    std::iter::from_fn(move || read(&mut input))
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let header = read_header(input)?;
    let Some(length) = field(&header, "content-length:").and_then(|it| it.parse().ok()) else {
        return Some(Err("the message has no valid Content-Length header".into()));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(match field(&header, "charset=") {
        None | Some("utf-8" | "utf8") => json::parse(&body),
        Some(other) => Err(format!("the message is in {other}, and only UTF-8 is allowed")),
    })
}

/// In lower case, up to the first empty line after one that is not.
fn read_header(input: &mut impl BufRead) -> Option<String> {
    let mut header = Vec::new();
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        if !line.trim_ascii().is_empty() {
            header.append(&mut line);
        } else if !header.is_empty() {
            return Some(String::from_utf8_lossy(&header).to_ascii_lowercase());
        }
    }
}

/// It need not start a line: a header may follow the remains of a message that had no length.
fn field<'h>(header: &'h str, name: &str) -> Option<&'h str> {
    let value = header.rsplit_once(name)?.1.split([';', '\n']).next()?;
    Some(value.trim().trim_matches('"'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_all(input: &str) -> Vec<String> {
        messages(input.as_bytes())
            .map(|it| it.map_or_else(|why| why, |it| it.to_string()))
            .collect()
    }

    #[test]
    fn fields_come_in_any_order_and_case() {
        for header in [
            "Content-Length: 4\r\n\r\n",
            "\r\ncontent-length:4\n\n",
            "Content-Type: application/vscode-jsonrpc; charset=utf8\r\nContent-Length: 4\r\n\r\n",
            "Content-Length: 4\r\nContent-Type: a/b; charset=\"UTF-8\"; c=d\r\nOther: 1\r\n\r\n",
        ] {
            assert_eq!(read_all(&format!("{header}\"é\"").repeat(2)), ["\"é\"", "\"é\""]);
        }
    }

    #[test]
    fn a_bad_header_costs_only_its_own_message() {
        for (header, why) in [
            ("Content-Length: -2", "no valid Content-Length"),
            ("Content-Type: text/plain", "no valid Content-Length"),
            ("Content-Length: 2\r\nContent-Type: a/b; charset=UTF-16", "is in utf-16"),
        ] {
            let read = read_all(&format!("{header}\r\n\r\n{{}}Content-Length: 1\r\n\r\n7"));
            assert!(read[0].contains(why), "{read:?}");
            assert_eq!(read[1..], ["7"]);
        }
    }

    #[test]
    fn a_message_that_is_cut_off_is_none() {
        assert_eq!(read_all("Content-Length: 99999999999999\r\n\r\n12"), [""; 0]);
    }
}
