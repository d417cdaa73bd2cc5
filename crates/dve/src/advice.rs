//! What to say when the files that were named are not the ones that were meant.

use std::path::Path;

use crate::project::Notice;

/// What was probably meant by a model that cannot be read.
pub(crate) fn for_unreadable(notice: &Notice) -> Option<String> {
    let path = Path::new(&notice.file);
    let completed = path.with_added_extension("dve");
    if notice.code != "unreadable-file" {
        None
    } else if completed.is_file() {
        Some(format!("Did you mean `{}`?", completed.display()))
    } else if path.is_dir() {
        Some(format!("Name a file in it, such as `{}`", first_model_in(path)?))
    } else {
        None
    }
}

fn first_model_in(folder: &Path) -> Option<String> {
    let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    Some(paths.filter(|it| dve_files::is_model(it)).min()?.display().to_string())
}
