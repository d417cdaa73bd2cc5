//! Models and `.ltl` files on disk: the one place where bytes become text and text becomes bytes.
//!
//! A file that is read and written back unchanged keeps every byte.

mod encoding;
mod lines;

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

pub use encoding::Encoding;
pub use lines::{ColumnUnit, Lines};

/// The front end has a lower limit on the text. This one leaves room for UTF-16, and ends endless input.
const MAX_BYTES: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextFile {
    /// Without a byte-order mark, and with its line ends as they were.
    pub text: String,
    pub encoding: Encoding,
}

/// An error names the file and the cause.
pub fn read(path: &Path) -> io::Result<TextFile> {
    let read = || {
        if path.is_dir() {
            return Err(io::Error::other("it is a folder, not a file"));
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_BYTES {
            let cause = format!("it is too large; the limit is {} MiB", MAX_BYTES >> 20);
            return Err(io::Error::other(cause));
        }
        encoding::decode(&bytes).map_err(io::Error::other)
    };
    read().map_err(|error| explained("read", path, &error))
}

/// Replaces the file in one step, so that it is never half written. It keeps its permissions, and a
/// symbolic link keeps pointing to it.
pub fn replace(path: &Path, text: &str, encoding: Encoding) -> io::Result<()> {
    let replace = || {
        let bytes = encoding.encode(text).map_err(io::Error::other)?;
        let target = fs::canonicalize(path)?;
        let permissions = fs::metadata(&target)?.permissions();
        if permissions.readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let mut file = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
        file.write_all(&bytes)?;
        file.as_file().set_permissions(permissions)?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(io::Error::from)
    };
    replace().map_err(|error| explained("write", path, &error))
}

fn explained(action: &str, path: &Path, error: &io::Error) -> io::Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    };
    io::Error::new(error.kind(), format!("cannot {action} `{}`: {cause}", path.display()))
}

pub fn is_model(path: &Path) -> bool {
    has_extension(path, "dve")
}

pub fn is_ltl(path: &Path) -> bool {
    has_extension(path, "ltl")
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// The `.ltl` file of a model, if it has one.
pub fn ltl_beside(model: &Path) -> Option<PathBuf> {
    beside(model, "ltl")
}

/// The model of an `.ltl` file, if it has one.
pub fn model_beside(ltl: &Path) -> Option<PathBuf> {
    beside(ltl, "dve")
}

/// Looks for the extension in any case, beside the path and then beside what it links to.
fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spelling = |capitals: u32| -> String {
        let letter = |(at, it): (usize, char)| {
            if capitals >> at & 1 == 1 { it.to_ascii_uppercase() } else { it }
        };
        extension.chars().enumerate().map(letter).collect()
    };
    let near = |path: &Path| {
        let mut candidates = (0..1 << extension.len()).map(|it| path.with_extension(spelling(it)));
        // A broken link counts, so that its properties are not dropped in silence.
        candidates.find(|it| it != path && it.symlink_metadata().is_ok())
    };
    near(path).or_else(|| near(&fs::canonicalize(path).ok().filter(|_| path.is_symlink())?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn partners_are_found_in_any_case() {
        let folder = tempfile::tempdir().unwrap();
        let (model, ltl) = (folder.path().join("é m.1.DVE"), folder.path().join("é m.1.Ltl"));
        fs::write(&model, "").unwrap();
        assert_eq!(ltl_beside(&model), None);
        fs::write(&ltl, "").unwrap();
        let same = |a: Option<PathBuf>, b: &Path| {
            fs::canonicalize(a.unwrap()).unwrap() == fs::canonicalize(b).unwrap()
        };
        assert!(same(ltl_beside(&model), &ltl));
        assert!(same(model_beside(&ltl), &model));
    }

    #[cfg(unix)]
    #[test]
    fn replacing_keeps_links_and_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [model, ltl, link] =
            ["m.dve", "m.ltl", "link.dve"].map(|name| folder.path().join(name));
        fs::write(&model, b"// \xe9").unwrap();
        fs::write(&ltl, "").unwrap();
        fs::set_permissions(&model, fs::Permissions::from_mode(0o664)).unwrap();
        symlink(&model, &link).unwrap();
        assert_eq!(ltl_beside(&link), Some(fs::canonicalize(&ltl).unwrap()));

        let file = read(&link).unwrap();
        replace(&link, &format!("{}\n", file.text), file.encoding).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&model).unwrap(), b"// \xe9\n");
        assert_eq!(fs::metadata(&model).unwrap().permissions().mode() & 0o777, 0o664);
    }
}
