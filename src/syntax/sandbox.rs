//! `--sandbox`: which files a script that is not trusted may name.

use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostic, Fallible};

/// The one folder that may be read, with its links resolved. Nothing may be written.
#[derive(Clone, Debug)]
pub struct Sandbox(Option<PathBuf>);

fn resolved(path: &Path) -> Option<PathBuf> {
    Path::new(".").join(path).canonicalize().ok()
}

impl Sandbox {
    pub fn of(folder: &Path) -> Self {
        Self(resolved(folder))
    }

    /// A file that is missing is judged by its folder, so that the answer tells nothing of what
    /// exists outside.
    pub fn allow_reading(&self, path: &Path) -> Fallible<()> {
        let exists = |path: &&Path| Path::new(".").join(path).symlink_metadata().is_ok();
        let place = path.ancestors().find(exists).and_then(resolved);
        if place.zip(self.0.as_ref()).is_some_and(|(place, folder)| place.starts_with(folder)) {
            return Ok(());
        }
        Err(Diagnostic::unplaced(format!("`{}` is outside the script's folder", path.display()))
            .note("with `--sandbox`, a script reads only inside its own folder, and links are followed"))
    }

    pub fn refusal_to_write(writer: &str) -> Diagnostic {
        Diagnostic::unplaced(format!("`{writer}` is not allowed with `--sandbox`"))
            .help("only the file that `-o` names is written")
    }
}
