//! The one place where files are read and written.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::automata::Budget;
use crate::syntax::diagnostic::{Diagnostic, Fallible, did_you_mean};

/// The text of a file, with `\n` for every line ending.
pub fn read_text(path: &Path, budget: &Budget) -> Fallible<String> {
    let name = format!("`{}`", path.display());
    let file = File::open(path).map_err(|error| cannot_read(&name, &cause(&error, path)))?;
    budget.reserve(file.metadata().map_or(0, |metadata| metadata.len() as usize), 1)?;
    read_all(file, &name, budget)
}

/// As `read_text`, from any stream. It reads in pieces, since a pipe may have no end.
pub fn read_all(mut stream: impl Read, name: &str, budget: &Budget) -> Fallible<String> {
    let failed = |error: io::Error| cannot_read(name, &cause(&error, Path::new("")));
    let mut bytes = Vec::new();
    while (&mut stream).take(1 << 22).read_to_end(&mut bytes).map_err(failed)? > 0 {
        budget.reserve(bytes.len(), 1)?;
    }
    decode(bytes).map_err(|cause| cannot_read(name, cause))
}

fn cannot_read(name: &str, cause: &str) -> Diagnostic {
    Diagnostic::unplaced(format!("cannot read {name}: {cause}"))
}

pub fn cause(error: &io::Error, path: &Path) -> String {
    match error.kind() {
        ErrorKind::NotFound => {
            let siblings = fs::read_dir(folder_of(path)).into_iter().flatten().flatten();
            let names = siblings.map(|entry| entry.file_name().to_string_lossy().into_owned());
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            format!(
                "there is no such file{}",
                did_you_mean(&name, names.collect::<std::collections::BTreeSet<_>>())
            )
        }
        ErrorKind::IsADirectory => "it is a folder".into(),
        ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string(),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and else Windows-1252.
fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let text = match marked {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or("it is not text, or its encoding is damaged")?
            .into_owned(),
        None => String::from_utf8(bytes).or_else(|error| {
            // Good UTF-8 signs beside bad bytes mean damage, not an older encoding.
            let bytes = error.as_bytes();
            let (lossy, _) = UTF_8.decode_without_bom_handling(bytes);
            if lossy.chars().any(|c| !c.is_ascii() && c != char::REPLACEMENT_CHARACTER) {
                return Err("it mixes UTF-8 with another encoding; save it again as UTF-8");
            }
            Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
        })?,
    };
    if text.contains('\0') {
        return Err("it is not a text file");
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// Replaces the file in one step, so that a failure leaves the old one whole.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Fallible<()> {
    let write = || -> io::Result<()> {
        // Write through a link, and keep the permissions of the file that is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.prefix(".fa-").tempfile_in(folder_of(&target))?;
        if let Ok(old) = fs::metadata(&target) {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| {
        let cause = match error.kind() {
            ErrorKind::NotFound => "its folder does not exist".into(),
            _ => cause(&error, path),
        };
        Diagnostic::unplaced(format!("cannot write `{}`: {cause}", path.display()))
    })
}
