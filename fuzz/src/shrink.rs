//! Shrinking a finding. Each candidate runs in a process of its own, since it may overflow the stack or hang.

use lf_fuzz::Target;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};

/// A run that takes longer is a hang.
const PATIENCE: Duration = Duration::from_secs(60);
/// Shrinking stops with what it has after so long.
const EFFORT: Duration = Duration::from_secs(300);

/// Writes the smallest input found on which `target` fails as it does on `input`, and the case that it stands for.
pub fn write_finding(target: Target, input: Vec<u8>, folder: &Path) -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    input.hash(&mut hasher);
    fs::create_dir_all(folder)?;
    let path = folder.join(format!("{}-{:08x}.input", target.name, hasher.finish() as u32));
    let Some(symptom) = replay(target, &input, &path, false)? else {
        fs::remove_file(&path)?;
        return Err(io::Error::other("the property holds on this input"));
    };
    let deadline = Instant::now() + EFFORT;
    let fails = |bytes: &[u8]| {
        Instant::now() < deadline
            && replay(target, bytes, &path, false).is_ok_and(|other| other == Some(symptom.clone()))
    };
    let smallest = shrink(input, fails);
    replay(target, &smallest, &path, true)?;
    println!("{symptom}\nshrunk to {} bytes: {}", smallest.len(), path.display());
    for case in ["lf", "elf"].map(|extension| path.with_extension(extension)).iter().filter(|case| case.exists()) {
        println!("the case: {}", case.display());
    }
    Ok(())
}

/// How the target fails, if it does: where it panics, or how else it ends.
fn replay(target: Target, input: &[u8], path: &Path, exhibit: bool) -> io::Result<Option<String>> {
    fs::write(path, input)?;
    let log = path.with_extension("log");
    let mut command = Command::new(std::env::current_exe()?);
    command.args(["replay", target.name]).arg(path).args(exhibit.then_some("--exhibit"));
    let mut child = command.stdout(Stdio::null()).stderr(fs::File::create(&log)?).spawn()?;
    let start = Instant::now();
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if start.elapsed() > PATIENCE => child.kill()?,
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    };
    let errors = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
    if status.success() {
        return fs::remove_file(log).map(|()| None);
    }
    let place = errors.lines().find_map(|line| line.find("panicked at").map(|start| line[start..].to_owned()));
    Ok(Some(place.unwrap_or_else(|| status.to_string())))
}

/// Cuts the end off, takes pieces out and sets them to zero, which is a generator's simplest decision, while it helps.
fn shrink(mut input: Vec<u8>, mut fails: impl FnMut(&[u8]) -> bool) -> Vec<u8> {
    loop {
        let before = input.clone();
        let halved = std::iter::successors(Some(input.len().max(16) / 2), |width| Some(width / 2));
        for width in halved.take_while(|&width| width > 4).chain([4, 3, 2, 1]) {
            let mut end = input.len();
            while end > 0 {
                let start = end.saturating_sub(width);
                let without = [&input[..start], &input[end..]].concat();
                let zeroed = [&input[..start], &vec![0; end - start], &input[end..]].concat();
                if let Some(smaller) = [without, zeroed].into_iter().find(|other| *other != input && fails(other)) {
                    input = smaller;
                }
                end = if width > 4 { start } else { (end - 1).min(input.len()) };
            }
        }
        if input == before {
            return input;
        }
    }
}
