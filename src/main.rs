//! The `neyman` command.

mod cli;

fn main() -> std::process::ExitCode {
    // The default hook has already printed the panic's message.
    let status = std::panic::catch_unwind(cli::run).unwrap_or(neyman::Status::Internal);
    (status as u8).into()
}
