//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use neyman::{Error, Format};
use tempfile::NamedTempFile;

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
        let Some(given) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self { path: None });
        };
        if is_stream(given) {
            return Ok(Self {
                path: Some(given.to_owned()),
            });
        }
        let path = given.canonicalize().unwrap_or_else(|_| given.to_owned());
        if inputs
            .iter()
            .any(|input| input.canonicalize().is_ok_and(|input| input == path))
        {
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

/// A device, a pipe or an open descriptor, which must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
        .iter()
        .any(|name| path.starts_with(name));
    is_descriptor || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A temporary file in the same folder, so that renaming it over the target is atomic.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    tempfile::Builder::new()
        .prefix(".neyman-")
        .make_in(folder, |draft| File::create_new(draft))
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
