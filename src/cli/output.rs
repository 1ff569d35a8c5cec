//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use neyman::{Error, Format};
use same_file::Handle;
use tempfile::NamedTempFile;

/// The most symbolic links that are followed in a row.
const LINKS: usize = 40;
/// The exit code of a command that a signal ended.
const INTERRUPTED: i32 = 130;

const STANDARD_OUTPUT: [&str; 4] = ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/// The latest temporary file, which an interrupt must remove.
static DRAFT: Mutex<Option<PathBuf>> = Mutex::new(None);

pub struct Destination {
    /// Where a symbolic link leads, so that the link survives. `None` is standard output.
    path: Option<PathBuf>,
}

fn failure(path: &Path, cause: &io::Error) -> Error {
    // The cause's own text may name a temporary file, which means nothing to the user.
    Error::Usage(format!("cannot write {}: {}", path.display(), cause.kind()))
}

impl Destination {
    /// Fails now, before a long job, if the file is one of the `inputs` or cannot be written.
    pub fn new(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self, Error> {
        let Some(given) = path.filter(|path| !is_among(path, &STANDARD_OUTPUT)) else {
            return Ok(Self { path: None });
        };
        if is_stream(given) {
            return Ok(Self {
                path: Some(given.to_owned()),
            });
        }
        // A link is followed even if nothing is at its end yet.
        let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let path = std::iter::successors(Some(given.to_owned()), next)
            .take(LINKS)
            .last()
            .unwrap_or_default();
        let is_read = |input: &PathBuf| match input.as_os_str() == "-" {
            true => Handle::stdin()
                .is_ok_and(|input| Handle::from_path(&path).is_ok_and(|own| own == input)),
            false => input.is_file() && same_file::is_same_file(input, &path).unwrap_or(false),
        };
        if path.is_symlink() {
            return Err(Error::Usage(format!(
                "cannot write {}: its links run in a circle",
                given.display()
            )));
        }
        if inputs.iter().any(is_read) {
            return Err(Error::Usage(format!(
                "{} is one of the inputs; write the output to another file",
                given.display()
            )));
        }
        if path.is_dir() {
            return Err(failure(given, &ErrorKind::IsADirectory.into()));
        }
        draft_beside(&path).map_err(|cause| failure(given, &cause))?;
        Ok(Self { path: Some(path) })
    }

    pub fn is_standard_output(&self) -> bool {
        self.path.is_none()
    }

    pub fn is_screen(&self) -> bool {
        self.is_standard_output() && io::stdout().is_terminal()
    }

    pub fn write(&self, text: &str) -> Result<(), Error> {
        self.stream(|out| out.write_all(text.as_bytes()).map_err(Error::Output))
    }

    pub fn stream(
        &self,
        produce: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let buffered = |out: &mut (dyn Write + Send)| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            match produce(&mut out).and_then(|()| out.flush().map_err(Error::Output)) {
                // The reader has seen all that it wants.
                Err(Error::Output(cause)) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
                result => result,
            }
        };
        let Some(path) = &self.path else {
            return buffered(&mut io::stdout());
        };
        let failed = |cause: io::Error| failure(path, &cause);
        // Opening it again would write at a place of its own, over what is already there.
        if is_among(path, &["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"]) {
            return buffered(&mut io::stderr());
        }
        if is_stream(path) {
            return buffered(&mut File::options().append(true).open(path).map_err(failed)?);
        }
        let mut draft = draft_beside(path).map_err(failed)?;
        buffered(draft.as_file_mut())?;
        if let Ok(old) = fs::metadata(path) {
            draft
                .as_file()
                .set_permissions(old.permissions())
                .map_err(failed)?;
        }
        draft.as_file().sync_all().map_err(failed)?;
        draft
            .persist(path)
            .map(drop)
            .map_err(|refused| failed(refused.error))
    }
}

fn is_among(path: &Path, names: &[&str]) -> bool {
    names.iter().any(|name| path == Path::new(name))
}

/// A device, a pipe or an open descriptor, which must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|name| path.starts_with(name));
    is_descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Whether writing there would replace something other than an empty file or a JUnit report.
pub fn holds_other_than_junit(path: &Path) -> bool {
    if is_stream(path) || !path.exists() || is_among(path, &STANDARD_OUTPUT) {
        return false;
    }
    let mut bytes = Vec::new();
    let is_read = File::open(path)
        .and_then(|file| file.take(200).read_to_end(&mut bytes))
        .is_ok();
    let start = String::from_utf8_lossy(&bytes);
    !(is_read && (start.is_empty() || start.starts_with("<?xml") && start.contains("<testsuite")))
}

/// A temporary file in the same folder, so that renaming it over the target is atomic.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // Only the first call sets the handler. Without one, an interrupt merely leaves the draft behind.
    let _ = ctrlc::set_handler(|| {
        let latest = DRAFT.lock().unwrap_or_else(PoisonError::into_inner);
        let _ = latest.as_ref().map(fs::remove_file);
        std::process::exit(INTERRUPTED);
    });
    let mut latest = DRAFT.lock().unwrap_or_else(PoisonError::into_inner);
    let draft = tempfile::Builder::new()
        .prefix(".neyman-")
        .make_in(folder, |draft| File::create_new(draft))?;
    *latest = Some(draft.path().to_owned());
    Ok(draft)
}

/// The format that was asked for, or else the one of `allowed` that the file's extension names.
pub fn format(asked: Option<Format>, path: Option<&Path>, allowed: &[Format]) -> Format {
    let named = path.and_then(Path::extension).and_then(|extension| {
        match extension.to_ascii_lowercase().to_str()? {
            "json" => Some(Format::Json),
            "xml" => Some(Format::Junit),
            "md" => Some(Format::Markdown),
            "html" | "htm" => Some(Format::Html),
            "csv" => Some(Format::Csv),
            "tex" => Some(Format::Latex),
            _ => None,
        }
    });
    asked
        .or(named.filter(|named| allowed.contains(named)))
        .unwrap_or_default()
}

/// Writes to standard error, where a failure to write has nowhere to be reported.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
