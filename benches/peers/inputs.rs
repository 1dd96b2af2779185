//! Where the inputs come from, and where the generated ones go.

use std::fs;
use std::path::Path;

use crate::Result;

/// Each workload of a job in `../shared/bench`: its name, its path without an ending, and the
/// right answer. Says so if the folder is absent.
pub fn shared(job: &str) -> Option<Vec<(String, String, String)>> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/bench");
    let Ok(expected) = fs::read_to_string(format!("{folder}/expected.tsv")) else {
        println!("skipped: ../shared/bench is absent");
        return None;
    };
    let workload = |line: &str| {
        let (name, answer) = line.strip_prefix(job)?.strip_prefix('\t')?.split_once('\t')?;
        Some((name.into(), format!("{folder}/{job}/{name}"), answer.into()))
    };
    Some(expected.lines().filter_map(workload).collect())
}

/// Writes a file under `target`, and gives its path.
pub fn written(name: &str, contents: impl AsRef<[u8]>) -> Result<String> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    fs::create_dir_all(&folder)?;
    let path = folder.join(name);
    fs::write(&path, contents)?;
    // Otherwise the disk would be busy with it during the measurements.
    fs::File::open(&path)?.sync_all()?;
    Ok(path.display().to_string())
}
