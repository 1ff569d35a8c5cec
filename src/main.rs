//! The `neyman` command.

mod cli;

fn main() -> std::process::ExitCode {
    (cli::run(std::env::args_os()) as u8).into()
}
