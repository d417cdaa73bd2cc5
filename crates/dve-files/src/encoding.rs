//! Tells how a file was encoded.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::TextFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Utf8,
    Utf16Le,
    Utf16Be,
    /// Any code page of one byte a character. Code is ASCII in all of them, so reading each as
    /// Windows-1252 can only make a comment look odd, and writing it back restores its bytes.
    CodePage,
}

impl Form {
    fn mark(self) -> &'static [u8] {
        match self {
            Form::Utf8 | Form::CodePage => b"\xef\xbb\xbf",
            Form::Utf16Le => b"\xff\xfe",
            Form::Utf16Be => b"\xfe\xff",
        }
    }

    /// Without a mark, UTF-16 gives itself away by the zero half of each ASCII character.
    fn of(bytes: &[u8]) -> Form {
        let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        match [Form::Utf16Le, Form::Utf16Be].into_iter().find(|it| bytes.starts_with(it.mark())) {
            Some(marked) => marked,
            None if zeros(1) > bytes.len() / 4 => Form::Utf16Le,
            None if zeros(0) > bytes.len() / 4 => Form::Utf16Be,
            None if std::str::from_utf8(bytes).is_ok() => Form::Utf8,
            None => Form::CodePage,
        }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<TextFile, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is in UTF-32; save it as UTF-8".into());
    }
    let form = Form::of(bytes);
    let body = bytes.strip_prefix(form.mark());
    let encoding = Encoding { form, has_mark: body.is_some() };
    let decoder = match form {
        Form::Utf8 => encoding_rs::UTF_8,
        Form::Utf16Le => UTF_16LE,
        Form::Utf16Be => UTF_16BE,
        Form::CodePage => WINDOWS_1252,
    };
    let text = decoder.decode_without_bom_handling_and_without_replacement(body.unwrap_or(bytes));
    let text = match text {
        Some(text) if !is_binary(&text) => text,
        None if encoding.has_mark => {
            return Err("it is marked as UTF-16, but is damaged or binary".into());
        }
        _ => return Err("it is a binary file, not text".into()),
    };
    // Zeros are what a crash leaves in place of lost text, so not even a comment may hold one.
    if let Some((before, _)) = text.split_once('\0') {
        let line = 1 + before.replace("\r\n", "\n").matches(['\r', '\n']).count();
        return Err(format!("line {line} has a NUL character (U+0000); remove it"));
    }
    Ok(TextFile { text: text.into_owned(), encoding })
}

fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| *byte < b' ' && !byte.is_ascii_whitespace()).count();
    controls > 4 + text.len() / 20
}

impl Encoding {
    pub(crate) fn encode(self, text: &str) -> Result<Vec<u8>, &'static str> {
        let mut bytes = if self.has_mark { self.form.mark().to_vec() } else { Vec::new() };
        match self.form {
            Form::Utf8 => bytes.extend(text.as_bytes()),
            Form::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Form::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Form::CodePage => match WINDOWS_1252.encode(text) {
                (encoded, _, false) => bytes.extend(encoded.iter()),
                _ => return Err("its code page lacks a character of the new text"),
            },
        }
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_is_read_in_each_form_and_written_back_the_same() {
        let text = "byte x; // žluťoučký 🐎\r\nsystem async;";
        for form in [Form::Utf8, Form::Utf16Le, Form::Utf16Be] {
            for has_mark in [false, true] {
                let encoding = Encoding { form, has_mark };
                let file = decode(&encoding.encode(text).unwrap()).unwrap();
                assert_eq!(file, TextFile { text: text.into(), encoding });
            }
        }
    }

    #[test]
    fn every_byte_of_a_code_page_survives() {
        let bytes: Vec<u8> = b"byte x; // ".iter().copied().chain(0x80..=0xff).collect();
        let file = decode(&bytes).unwrap();
        assert!(file.text.starts_with("byte x; // "));
        assert_eq!(file.encoding.encode(&file.text).unwrap(), bytes);
    }

    #[test]
    fn a_stray_zero_in_text_is_refused_with_its_line() {
        let error = decode(b"byte x;\r\nbyte y;\rbyte z;\n// padded\0\nsystem async;").unwrap_err();
        assert_eq!(error, "line 4 has a NUL character (U+0000); remove it");
    }

    #[test]
    fn binary_files_are_refused() {
        let noise: Vec<u8> = (1..=255).collect();
        for bytes in
            [b"\x7fELF\x02\x01\x01\0\0\0\0\0".as_slice(), &noise, &[0; 64], b"\xff\xfea\0b"]
        {
            assert!(decode(bytes).unwrap_err().contains("binary"), "{bytes:?}");
        }
    }
}
