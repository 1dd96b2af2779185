//! Which files are searched, and in which order.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::arguments::Options;

pub struct Input {
    /// `None` is standard input.
    pub path: Option<PathBuf>,
    pub is_one_of_several: bool,
}

impl Input {
    pub fn name(&self) -> &[u8] {
        self.path.as_ref().map_or(b"(standard input)", |path| path.as_os_str().as_encoded_bytes())
    }
}

/// An input, or a place that could not be listed.
type Listed = Result<Input, (PathBuf, io::Error)>;

pub fn list(options: &Options) -> Box<dyn Iterator<Item = Listed> + '_> {
    let one = |path: Option<PathBuf>| -> Box<dyn Iterator<Item = Listed>> {
        Box::new([Ok(Input { path, is_one_of_several: options.files.len() > 1 })].into_iter())
    };
    match (&options.files[..], options.recurses) {
        ([], false) => one(None),
        ([], true) => Box::new(files_in(None)),
        (paths, recurses) => Box::new(paths.iter().flat_map(move |path| match path {
            _ if path == Path::new("-") => one(None),
            _ if recurses && path.is_dir() => Box::new(files_in(Some(path))),
            _ => one(Some(path.clone())),
        })),
    }
}

/// The ordinary files below a folder, or else the current one, without links, pipes or devices.
fn files_in(folder: Option<&Path>) -> impl Iterator<Item = Listed> + use<> {
    let is_current = folder.is_none();
    let walk = WalkDir::new(folder.unwrap_or(Path::new("."))).sort_by_file_name();
    walk.into_iter().filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_file() => {
            let path = entry.path();
            let path = path.strip_prefix(".").ok().filter(|_| is_current).unwrap_or(path);
            Some(Ok(Input { path: Some(path.into()), is_one_of_several: true }))
        }
        Ok(_) => None,
        Err(error) => {
            let path = error.path().map(PathBuf::from).unwrap_or_default();
            Some(Err((path, error.into_io_error()?)))
        }
    })
}
